//! The rules for closures, through the public interface.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::{Float, Rational};
use sincert::closure::{
    Assumed, Conditional, Direction, Error, Goal, Interval, Iterated, Point, Variant, indefinite, quadrature,
};

const BITS: u32 = 400;

fn unit() -> std::ops::Range<Interval> {
    0.into()..1.into()
}

fn assumed<const N: usize>(exponents: [f64; N], d: f64, k: f64) -> Assumed<N> {
    Assumed { exponents: exponents.map(Interval::from), d: d.into(), k: k.into() }
}

fn gamma(x: f64) -> Interval {
    let mid = Float::with_val(2 * BITS, x).gamma();
    let margin = Float::with_val(BITS, &mid >> BITS);
    Interval::from_ends(&(mid.clone() - &margin), &(mid + margin))
}

fn power(base: &Interval, exponent: f64) -> Interval {
    base.pow(&exponent.into())
}

fn assert_digits(result: &Conditional, exact: &Interval, digits: i32) {
    assert!(result.enclosure.contains(exact), "{} misses {exact:.40}", result.enclosure);
    assert_eq!(result.goal_met, Some(true));
    assert!(result.enclosure.radius() <= exact.abs().upper() * 10f64.powi(-digits));
}

fn example_1() -> (Iterated, Interval) {
    let root = Interval::from(2).with_bits(BITS).sqrt();
    let constants = Assumed { d: Interval::from(2).ln(), ..assumed([1.0, 1.0, 2.0, 1.0], 0.0, 16.6) };
    let exact =
        2 * (1 + &root) * (1 + &root).ln() - (&root + Interval::from(0.5)) * (1 + &root * 2).ln() - &root;
    (Iterated::new(0.into()..root, Direction::Increasing, constants), exact)
}

fn example_1_integrand(x: &Point, s: &Point) -> Interval {
    &s.x / (&x.x + (s.x.square() + 1) / 2)
}

#[test]
fn a_fixed_step_gives_the_theorems_sum_and_bounds() {
    let (integral, exact) = example_1();
    let goal = Goal::Step { step: Rational::from((1, 8)), digits: 30 };
    let result = integral.integrate(example_1_integrand, &goal).unwrap();
    let near = |found: &Float, expected: f64| (found.to_f64() / expected - 1.0).abs() < 1e-7;
    assert!(result.enclosure.contains(&exact));
    assert!(format!("{:.28}", result.sum).starts_with("[2.716908289740862124432100531e-1"));
    assert!(near(&(result.discretization + result.truncation), 1.0280777e-4));
    assert!(near(&result.closed_form.unwrap(), 2.1673401e-4));
    assert!(near(&result.relative_bound.unwrap(), 2.1673401e-4 / (0.271690829 - 2.1673401e-4)));
    assert_eq!((result.evaluations, result.goal_met), (21 * 36, None));

    let coarse = integral.integrate(example_1_integrand, &Goal::Step { step: 1.into(), digits: 10 }).unwrap();
    assert!(coarse.enclosure.contains(&exact) && coarse.relative_bound.is_none());
}

#[test]
fn both_variants_reach_a_goal() {
    let (integral, exact) = example_1();
    let [modified, original] = [Variant::Modified, Variant::Original].map(|variant| {
        integral.clone().variant(variant).integrate(example_1_integrand, &Goal::Digits(15)).unwrap()
    });
    assert_digits(&modified, &exact, 15);
    assert_digits(&original, &exact, 15);
    assert!(modified.closed_form.is_some() && original.closed_form.is_none());
    assert!(modified.evaluations < original.evaluations);
}

#[test]
fn product_type_takes_few_evaluations() {
    let integral = Iterated::new(unit(), Direction::Increasing, assumed([1.0, 1.0, 0.5, 3.0], 1.0, 1.63));
    let of_s = |s: &Point| s.to_end.square() / (&s.from_start * (1 + &s.to_end)).sqrt();
    let result = integral.integrate_product(|_| 1.into(), of_s, &Goal::Digits(100)).unwrap();
    assert_digits(&result, &Interval::ratio(2, 3, BITS), 100);
    assert!(result.evaluations < 1500);
}

#[test]
fn indefinite_integration_works_at_any_point() {
    let constants = assumed([0.5, 0.5], 1.4, 1.0);
    let at = |x: &Interval, goal: &Goal| {
        indefinite(|p| (&p.from_start * &p.to_end).sqrt().recip(), 0.into()..2.into(), x, &constants, goal)
    };
    for x in [1e-30, 0.25, 1.0, 1.999] {
        let x = Interval::from(x).with_bits(BITS);
        let result = at(&x, &Goal::Digits(20)).unwrap();
        assert_digits(&result, &(2 * (&x / (2 - &x)).sqrt().atan()), 20);
        assert!(result.closed_form.unwrap() >= result.discretization + result.truncation);
    }
    let goal = Goal::Absolute(1e-12);
    assert!(at(&0.into(), &goal).unwrap().enclosure.contains(&0.into()));
    assert!(at(&2.into(), &goal).unwrap().enclosure.contains(&Interval::pi(BITS)));
    assert!(matches!(at(&3.into(), &goal), Err(Error::Input(_))));

    let wide = at(&Interval::from_ends(&Float::with_val(53, 0.5), &Float::with_val(53, 1.5)), &goal).unwrap();
    assert!([1, 2].iter().all(|&thirds| wide.enclosure.contains(&(Interval::pi(BITS) * thirds / 3))));
    assert_eq!(wide.goal_met, Some(false));
}

#[test]
fn precision_rises_when_the_closure_cancels() {
    let large = Interval::from(1e40);
    let result =
        quadrature(|p| (&p.x + &large) - &large, unit(), &assumed([1.0; 2], 0.5, 2.0), &Goal::Digits(20));
    assert_digits(&result.unwrap(), &0.5.into(), 20);
}

#[test]
fn zero_meets_only_an_absolute_goal() {
    let odd = |goal| {
        quadrature(|p| p.x.clone(), (-1).into()..1.into(), &assumed([1.0; 2], 0.5, 2.0), &goal).unwrap()
    };
    let (relative, absolute) = (odd(Goal::Digits(10)), odd(Goal::Absolute(1e-25)));
    assert!(relative.enclosure.contains(&0.into()) && relative.relative_bound.is_none());
    assert_eq!((relative.goal_met, absolute.goal_met), (Some(false), Some(true)));
    assert!(absolute.enclosure.radius() <= 1e-25);
}

#[test]
fn a_node_that_refutes_the_constants_is_named() {
    let singular = |p: &Point| p.to_end.sqrt().recip();
    let goal = Goal::Digits(10);
    let square = Iterated::new(unit(), Direction::Increasing, assumed([1.0; 4], 1.0, 100.0));
    for error in [
        quadrature(singular, unit(), &assumed([1.0; 2], 1.0, 100.0), &goal).unwrap_err(),
        square.integrate(|_, s| singular(s), &goal).unwrap_err(),
        square.integrate_product(|_| 1.into(), singular, &goal).unwrap_err(),
    ] {
        assert!(error.to_string().contains("(b - "), "{error}");
        assert!(matches!(error, Error::FalseConstants { at } if at.last().unwrap().to_end.upper() < 1e-4));
    }
    let undefined = square.integrate_product(|x| (&x.x * 2 - 1).sqrt(), |_| 1.into(), &goal);
    assert!(matches!(undefined, Err(Error::NotFinite { at }) if at[0].x.lower() <= 0.5));
}

#[test]
fn bad_input_is_an_error() {
    let run =
        |range, constants: Assumed<2>, goal| quadrature(|_| 1.into(), range, &constants, &goal).unwrap_err();
    let good = || assumed([1.0; 2], 1.0, 1.0);
    for error in [
        run(1.into()..0.into(), good(), Goal::Digits(5)),
        run(0.into()..f64::INFINITY.into(), good(), Goal::Digits(5)),
        run(unit(), assumed([0.0, 1.0], 1.0, 1.0), Goal::Digits(5)),
        run(unit(), assumed([1.0; 2], 1.6, 1.0), Goal::Digits(5)),
        run(unit(), assumed([1.0; 2], 1.0, f64::NAN), Goal::Digits(5)),
        run(unit(), good(), Goal::Digits(0)),
        run(unit(), good(), Goal::Digits(u32::MAX)),
        run(unit(), good(), Goal::Absolute(0.0)),
        run(unit(), good(), Goal::Step { step: (-1).into(), digits: 5 }),
    ] {
        assert!(matches!(error, Error::Input(_)), "{error}");
    }
    let tiny = Goal::Step { step: Rational::from((1, 1_000_000_000)), digits: 5 };
    assert!(matches!(run(unit(), good(), tiny), Error::TooLarge));
}

#[cfg(has_inari)]
#[test]
fn intervals_convert_to_inari() {
    assert_eq!(inari::Interval::from(&Interval::pi(BITS)), inari::Interval::PI);
    assert!(inari::Interval::from(&Interval::from(0).recip()).is_entire());
}

/// Exponents with few binary digits, so that their sums are exact.
fn exponent() -> impl Strategy<Value = f64> {
    (1..48).prop_map(|sixteenths| f64::from(sixteenths) / 16.0)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// `x^(p-1) y^(q-1)` over the triangle `x + y < length`. μ < ν whenever p < min(q, 1).
    #[test]
    fn dirichlet_integrals_are_enclosed(
        p in exponent(),
        q in exponent(),
        length in prop_oneof![Just(1.0), 0.01..30.0],
        d in 0.5..1.5,
        digits in 3..40_u32,
        original: bool,
    ) {
        let exact = gamma(p) * gamma(q) / gamma(p + q + 1.0) * power(&Interval::from(length).with_bits(BITS), p + q);
        let integral = Iterated::new(0.into()..length.into(), Direction::Decreasing, assumed([p, 1.0, 1.0, q], d, 1.0))
            .variant(if original { Variant::Original } else { Variant::Modified });
        let (of_x, of_s) = (|x: &Point| power(&x.from_start, p - 1.0), |s: &Point| -power(&s.to_end, q - 1.0));
        assert_digits(&integral.integrate_product(of_x, of_s, &Goal::Digits(digits)).unwrap(), &exact, digits as i32);

        let goal = Goal::Step { step: Rational::from((1, 2 + digits / 8)), digits: 20 };
        let direct = integral.integrate(|x, s| of_x(x) * of_s(s), &goal).unwrap();
        prop_assert!(direct.enclosure.contains(&exact));
        prop_assert!(direct.sum.overlaps(&integral.integrate_product(of_x, of_s, &goal).unwrap().sum));
        prop_assert_eq!(direct.closed_form.is_some(), !original);
    }

    /// `x^(p-1) (1-x)^(r-1) y^(q-1)` over `0 < y < x < 1`.
    #[test]
    fn integrals_under_a_rising_line_are_enclosed(p in exponent(), q in exponent(), r in exponent()) {
        let exact = gamma(p + q) * gamma(r) / gamma(p + q + r) / Interval::from(q);
        let integral = Iterated::new(unit(), Direction::Increasing, assumed([p, r, q, 1.0], 1.2, 1.0));
        let of_x = |x: &Point| power(&x.from_start, p - 1.0) * power(&x.to_end, r - 1.0);
        let result = integral.integrate_product(of_x, |s| power(&s.from_start, q - 1.0), &Goal::Digits(20));
        assert_digits(&result.unwrap(), &exact, 20);
    }

    #[test]
    fn beta_integrals_are_enclosed(p in exponent(), q in exponent(), d in 0.3..1.55, digits in 1..80_u32) {
        let integrand = |x: &Point| power(&x.from_start, p - 1.0) * power(&x.to_end, q - 1.0);
        let result = quadrature(integrand, 7.into()..8.into(), &assumed([p, q], d, 1.0), &Goal::Digits(digits)).unwrap();
        assert_digits(&result, &(gamma(p) * gamma(q) / gamma(p + q)), digits as i32);
        prop_assert!(result.closed_form.is_some());
    }
}
