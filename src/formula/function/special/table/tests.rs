//! Tests the tables against FLINT's values at a higher precision.

use super::super::super::declaration::Declaration;
use super::super::call::{Aspect, Ratio, Special};
use super::super::list::Name;
use super::super::rough::Instance;
use super::cell::Cell;
use super::interpolant::{Design, REACH};
use super::kept::forget;
use crate::interval::{Arithmetic, Ball, Column, Lanes, Limbs, Mag, Mpfr};

/// Numbers in [0, 1), by a fixed linear congruence.
fn uniform() -> impl FnMut() -> f64 {
    let mut state = 1788_u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

fn ordered(name: Name, above: i32, below: i32) -> Special {
    Special { order: Some(Ratio(above, below)), ..name.special() }
}

/// Each function at two orders, and a sample of the other aspects.
fn functions() -> Vec<Special> {
    let kept = Name::ALL.iter().filter(|name| name.special().facts().definition.is_none());
    let mut all: Vec<_> = kept
        .flat_map(|&name| match name.special().facts().arity {
            1 => vec![name.special()],
            _ => vec![ordered(name, 2, 1), ordered(name, -1, 3)],
        })
        .collect();
    all.extend([
        Special { aspect: Aspect::Rest { centre: Ratio::ZERO, terms: 3 }, ..Name::Erf.special() },
        Special { aspect: Aspect::Rest { centre: Ratio(1, 1), terms: 1 }, ..Name::Gamma.special() },
        Special { aspect: Aspect::Slope, ..Name::AiryAi.special() },
        ordered(Name::BesselJ, 20, 1),
    ]);
    all
}

fn value(special: Special, x: f64, bits: u32) -> Option<Ball> {
    let instance = Instance::new(special, Ball::invalid)?;
    instance.on_ball([&Ball::from_f64(x, bits), &Ball::zero(2)]).map(|[re, _]| re)
}

/// The values at balls x ± radius. Those that the tables leave to FLINT are invalid.
fn tabulated<A: Arithmetic>(arith: &A, special: Special, points: &[f64], radius: f64) -> Vec<Ball> {
    // So many copies of a point are worth a polynomial.
    const COPIES: usize = 4;
    let (mut arguments, mut out): (A::Column, _) = Default::default();
    points.iter().flat_map(|&x| [x; COPIES]).for_each(|x| arith.push_f64(&mut arguments, x, radius));
    assert!(special.push_tabulated(arith, &mut out, arguments.all(), true, &|_| Ball::invalid()));
    assert_eq!(out.len(), COPIES * points.len());
    (0..points.len()).map(|index| arith.ball(&out, COPIES * index)).collect()
}

/// Returns how many entries were served.
fn assert_holds<A: Arithmetic>(arith: &A, special: Special, points: &[f64], radius: f64) -> usize {
    let found = tabulated(arith, special, points, radius);
    let served = || points.iter().zip(&found).filter(|pair| pair.1.is_finite());
    for (index, (&x, found)) in served().enumerate() {
        let x = if index % 2 == 0 { x + 0.99 * radius } else { x - 0.99 * radius };
        let expected = value(special, x, arith.bits() + 80);
        assert!(expected.is_some_and(|expected| found.contains(&expected)), "{special:?} at {x}: {found:?}");
    }
    served().count()
}

#[test]
fn each_function_is_enclosed() {
    let (mut next, limbs) = (uniform(), Limbs::new(120).unwrap());
    for special in functions() {
        let mut points = Vec::new();
        for [start, width] in [[0.13, 0.1], [-0.3, 0.04], [1.4, 0.5], [-6.8, 0.2], [9.0, 5.0]] {
            points.extend([(); 4].map(|()| start + width * next()));
        }
        let served = assert_holds(&Lanes::detect(), special, &points, 0.0);
        let is_analytic = points.iter().any(|&x| value(special, x, 53).is_some());
        assert!(served > 0 || !is_analytic, "{special:?}");
        assert_holds(&Lanes::detect(), special, &points, 1e-4);
        assert_holds(&limbs, special, &points[..4], 0.0);
    }
}

#[test]
fn ends_of_cells_and_tiny_arguments_are_enclosed() {
    let ends = [-8.0, -4.0, -1.0, -1e-30, 0.0, 1e-300, 1e-4, 0.5, 1.0, 2.0, 4.0, 32.0_f64];
    let points: Vec<f64> = ends.iter().flat_map(|&x| [x.next_down(), x, x, x.next_up()]).collect();
    for special in
        [Name::Erfc.special(), ordered(Name::BesselJ, 0, 1), Name::Si.special(), Name::Gamma.special()]
    {
        for radius in [0.0, 1e-9, 0.3] {
            let served = assert_holds(&Lanes::detect(), special, &points, radius);
            assert!(special.name != Name::BesselJ || radius > 0.1 || served == points.len());
            assert_holds(&Limbs::new(250).unwrap(), special, &points, radius);
        }
    }
}

/// Rounding in a column hides an error bound that is a little too small, so this looks at it exactly.
#[test]
fn interpolants_keep_their_error_bounds() {
    const BITS: u32 = 400;
    let mut next = uniform();
    for (special, place) in
        [(Name::Erf.special(), 1.0), (ordered(Name::BesselY, 1, 3), 20.0), (Name::Zeta.special(), 5.0)]
    {
        let (instance, cell) =
            (Instance::new(special, Ball::invalid).unwrap(), Cell::root_of(place).unwrap());
        let polynomial = Design::new(&instance, cell, 53).unwrap().interpolate(&instance, cell).unwrap();
        for t in
            [-REACH, REACH].into_iter().chain([(); 20].map(|()| (2048.0 * next()).floor() / 1024.0 - 1.0))
        {
            let horner = |sum: Ball, term| {
                sum * Ball::from_f64(t, BITS) + Ball::from_rational(&rug::Rational::from(term), BITS)
            };
            let found = polynomial.terms.iter().rfold(Ball::zero(BITS), horner).mul_pow2(polynomial.exponent);
            let expected = value(special, cell.centre() + t * cell.radius(), BITS).unwrap();
            assert!(found.widened(polynomial.error).contains(&expected), "{special:?} at {t}");
        }
    }
}

#[test]
fn small_values_keep_their_relative_accuracy() {
    let points: Vec<f64> = (1..400).map(|step| 1e-6 * 1.043_f64.powi(step)).collect();
    for special in [
        Name::Erf.special(),
        Name::Erfc.special(),
        ordered(Name::BesselI, 7, 1),
        ordered(Name::BesselK, 0, 1),
    ] {
        let found = tabulated(&Lanes::detect(), special, &points, 0.0);
        let served: Vec<_> = found.iter().filter(|value| value.is_finite()).collect();
        assert!(served.len() > 100, "{special:?}");
        for value in served {
            assert!(value.radius() <= value.magnitude() * Mag::pow2(-45), "{special:?}: {value:?}");
        }
    }
}

#[test]
fn what_is_kept_changes_no_bit() {
    let (special, points) = (ordered(Name::BesselJ, 1, 1), [0.3, 0.7, 5.0, 5.5, 6.0, 40.0]);
    let run = || format!("{:?}", tabulated(&Lanes::detect(), special, &points, 0.0));
    let first = run();
    tabulated(&Lanes::detect(), special, &[40.0; 100], 0.0);
    assert_eq!(first, run());
    forget();
    assert_eq!(first, std::thread::scope(|scope| scope.spawn(run).join().unwrap()));
}

#[test]
fn mpfr_takes_no_table() {
    let (arith, mut out) = (Mpfr::plain(64), Default::default());
    let x = arith.single(&Ball::from_f64(1.5, 64));
    assert!(!Name::Erf.special().push_tabulated(&arith, &mut out, x.all(), true, &|_| Ball::invalid()));
}
