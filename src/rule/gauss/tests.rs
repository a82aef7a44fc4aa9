use super::ladder::*;
use rug::{Float, Rational};

use super::refine::Legendre;
use super::rule::*;
use super::{guess, table};
use crate::budget::Budget;
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Mpfr};
use crate::rule::tests::{balls, for_each_arithmetic, threads};

/// Checks that every power below `min(2n, 80)` integrates exactly, and that the radii are small.
fn check_rule<A: Arithmetic>(arith: &A, n: usize) {
    let rule = nodes(arith, n, &Budget::default()).unwrap();
    assert_eq!((rule.points.len(), rule.weights.len()), (n, n));
    let points = balls(arith, &rule.points);
    assert!(points.windows(2).all(|pair| pair[0].upper() < pair[1].lower()));
    for entry in points.iter().chain(&balls(arith, &rule.weights)) {
        let allowed = entry.magnitude().mul_pow2(4 - i64::from(arith.bits()));
        assert!(entry.is_finite() && entry.radius() <= allowed, "n = {n}, {} bits: {entry:?}", arith.bits());
    }
    let mut terms = rule.weights.clone();
    for power in 0..(2 * n).min(80) {
        let sum = balls(arith, &terms).iter().fold(Ball::zero(2 * arith.bits()), |sum, term| sum + term);
        let exact = Ball::from_rational(&Rational::from((1, power + 1)), 4 * arith.bits());
        assert!(sum.overlaps(&exact), "n = {n}, power {power}");
        terms = arith.zip(Binary::Mul, terms.all(), rule.points.all());
    }
}

#[test]
fn rules_are_exact_on_polynomials() {
    for n in (1..=40).chain([63, 100, 128, 129, 257]) {
        for_each_arithmetic!(|arith| check_rule(arith, n));
    }
    check_rule(&Mpfr::new(3400), 101);
    check_rule(&Mpfr::new(64), 3001);
}

/// P_n(1 - 2t) and P_(n-1)(1 - 2t) by the three-term recurrence, with bits to spare.
fn legendre(n: usize, t: Float) -> (Ball, Ball) {
    let bits = t.prec() + 2 * n as u32 + 200;
    let one = Ball::from_i64(1, bits);
    let x = &one - Ball::new(t, Mag::ZERO).mul_pow2(1);
    (1..n as i64).fold((x.clone(), one), |(p, before), k| {
        (((&x * &p).mul_i64(2 * k + 1) - before.mul_i64(k)).div_i64(k + 1), p)
    })
}

#[test]
fn nodes_hold_a_sign_change_and_weights_the_true_value() {
    for (n, bits) in [(2, 53), (7, 64), (20, 20), (33, 128), (64, 384), (150, 200), (24, 2000)] {
        let coarse = left_half(n, bits, &Budget::default()).unwrap();
        let fine = left_half(n, 2 * bits + 64, &Budget::default()).unwrap();
        for (node, fine) in coarse.iter().zip(&fine) {
            assert!(node.point.contains(&fine.point) && node.mirrored.contains(&fine.mirrored));
            let ends = [fine.point.lower(), fine.point.upper()].map(|end| legendre(n, end));
            assert!((&ends[0].0 * &ends[1].0).is_negative(), "n = {n}");
            let before = ends[0].1.hull(&ends[1].1).mul_i64(n as i64);
            let weight = (&fine.point * &fine.mirrored).mul_pow2(2) / before.square();
            assert!(node.weight.contains(&weight), "n = {n}");
        }
    }
}

#[test]
fn the_table_holds_the_nearest_doubles() {
    let mut count = 0;
    for n in ladder().take_while(|&n| n <= table::LAST_DEGREE) {
        let proved = left_half(n, 128, &Budget::default()).unwrap();
        for (entry, node) in tabulated(n, 53).unwrap().iter().zip(&proved) {
            assert_eq!(*entry, [node.point.lower().to_f64(), node.weight.lower().to_f64()], "n = {n}");
            assert_eq!(*entry, [node.point.upper().to_f64(), node.weight.upper().to_f64()], "n = {n}");
            count += 1;
        }
    }
    assert_eq!(count, table::LEFT_HALVES.len());
}

#[test]
fn poor_or_repeated_guesses_prove_nothing() {
    let legendre = Legendre::new(10, 100, &Budget::default()).unwrap();
    let mut guesses = guess::roots(10, &Budget::default()).unwrap();
    assert!(legendre.separates(&guesses));
    assert!(legendre.nodes_near([guesses[0] / 2 + guesses[1] / 2].into_iter()).is_none());
    let rough = legendre.nodes_near([guesses[2] + (1 << 44)].into_iter()).unwrap();
    assert!(rough[0].weight.overlaps(&left_half(10, 300, &Budget::default()).unwrap()[2].weight));
    guesses[1] = guesses[0] - 1;
    assert!(!legendre.separates(&guesses));
}

#[test]
fn threads_do_not_change_the_rule() {
    let arith = Mpfr::new(1100);
    let [one, two] = [1, 2].map(|count| balls(&arith, &nodes(&arith, 120, &threads(count)).unwrap().weights));
    assert!(one.iter().zip(&two).all(|(a, b)| a.mid() == b.mid() && a.radius() == b.radius()));
}

#[test]
fn the_error_bound_holds_and_is_nearly_attained() {
    assert!((error(2.0, 3).to_f64() * 15.0 * 3.0 * 16.0 / 32.0 - 1.0).abs() < 1e-14);
    for (rho, n) in [(1.0, 5), (0.5, 5), (f64::NAN, 5), (f64::INFINITY, 5), (2.0, 0)] {
        assert!(!error(rho, n).is_finite());
    }
    // T_2n(2t-1) is at most (ρ^2n + ρ^-2n)/2 on the ellipse, and its integral is 1/(1 - 4n²).
    let arith = Mpfr::new(100);
    for n in 1..12 {
        let rule = nodes(&arith, n, &Budget::default()).unwrap();
        let [points, weights] = [&rule.points, &rule.weights].map(|column| balls(&arith, column));
        let chebyshev = |t: &Ball| (2.0 * n as f64 * (2.0 * t.mid().to_f64() - 1.0).acos()).cos();
        let sum: f64 = points.iter().zip(&weights).map(|(t, w)| w.mid().to_f64() * chebyshev(t)).sum();
        let observed = (sum - 1.0 / (1.0 - 4.0 * (n * n) as f64)).abs();
        let bound = error(8.0, n).to_f64() * (2.0 * n as f64 * 8f64.ln()).cosh();
        assert!(observed <= bound && bound < 2.0 * observed, "n = {n}");
    }
}

#[test]
fn the_ladder_has_small_steps() {
    for n in 1..5000 {
        let degree = degree_at_least(n);
        assert!(n <= degree && 8 * degree <= 9 * n && degree_at_least(degree) == degree);
    }
}
