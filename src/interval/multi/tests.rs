//! Containment and tightness of the types built on MPFR.

use proptest::prelude::*;
use rug::float::Round;
use rug::ops::PowAssignRound;
use rug::{Float, Rational};

use super::conformance::samples::{Function, ball, ball_pair, bracket, holds, is_huge, points, run};
use super::conformance::{Reach, check_arithmetic, check_real};
use super::{Ball, Mag, Mpfr, Precise};
use crate::interval::Real;

pub(super) const REACH: Reach = Reach { exponent: 1 << 27, angle_exponent: 5000 };

#[test]
fn mpfr_conforms() {
    for (bits, cases) in [(32, 2000), (150, 2000), (1100, 300)] {
        check_arithmetic(&Mpfr::plain(bits), REACH, cases);
    }
    check_arithmetic(&Mpfr::new(800), REACH, 2000);
}

#[test]
fn precise_conforms() {
    check_real::<Precise>(2000);
}

#[test]
fn precise_keeps_its_bits_and_range() {
    let third = Precise::from_rational(&Rational::from((1, 3)));
    let (sin, cos) = third.sin_cos();
    let one = sin.square().add(&cos.square()).to_ball();
    assert!(one.contains(&Ball::from_i64(1, 8)) && one.radius() < Mag::pow2(-186));
    assert!(Precise::point(-1e6).exp().is_positive());
    assert!(Precise::point(-1e12).exp().is_nonnegative() && !Precise::point(1e12).exp().is_bounded());
    assert_eq!(Precise::point(1e8).exp().sin_cos().0.lower(), -1.0);
}

#[test]
fn a_wide_angle_at_a_crest_spreads_by_half_its_squared_radius() {
    let half_pi = Ball::pi(128) / Ball::from_i64(2, 128);
    let [zero, half_pi] = [Ball::zero(128), half_pi].map(|angle| angle.widened(Mag::pow2(-4)));
    for crest in [zero.cos(), zero.sin_cos().1, half_pi.sin(), half_pi.sin_cos().0] {
        assert!(crest.contains(&Ball::from_f64(0.0625, 128).cos()));
        assert!(crest.radius().to_f64() < 1.001 / 512.0);
    }
}

#[test]
fn mag_rounds_up_by_at_most_one_unit() {
    let mag =
        || (any::<f64>(), -1200..1200i64).prop_map(|(value, shift)| Mag::from_f64(value).mul_pow2(shift));
    run(5000, (mag(), mag(), 0..40u32), |(a, b, power)| {
        let (x, y) = (a.to_float(), b.to_float());
        prop_assert_eq!((a + b).to_float(), Float::with_val_round(53, &x + &y, Round::Up).0);
        prop_assert_eq!((a * b).to_float(), Float::with_val_round(53, &x * &y, Round::Up).0);
        prop_assert_eq!((a.partial_cmp(&b), a.to_f64()), (x.partial_cmp(&y), x.to_f64_round(Round::Up)));
        prop_assert!(b.is_zero() || a.over(b).to_float() >= Float::with_val_round(53, &x / &y, Round::Up).0);
        let long = Float::with_val(200, &x - &y);
        prop_assert_eq!(
            Mag::from_float(&long).to_float(),
            Float::with_val_round(53, long.abs_ref(), Round::Up).0
        );
        let exact = &bracket(&Float::with_val(2200, &x), |x, round| x.pow_assign_round(power, round))[1];
        let bound = a.powi(power.into()).to_float();
        prop_assert!(*exact <= bound && bound <= exact.clone() * (1.0 + 1e-13));
        Ok(())
    });
}

#[test]
fn mag_saturates() {
    let (tiny, huge) = (Mag::pow2(i64::MIN), Mag::pow2(1 << 59));
    assert!(!(tiny * tiny).is_zero() && !tiny.powi(u64::MAX).to_float().is_zero() && tiny.to_f64() > 0.0);
    assert!(huge.to_float().is_infinite() && !huge.powi(3).is_finite() && !Mag::pow2(i64::MAX).is_finite());
    assert!(!(Mag::ZERO * Mag::INFINITY).is_finite() && !Mag::from_f64(f64::NAN).is_finite());
    assert_eq!(Mag::from_f64(5e-324), Mag::pow2(-1074));
}

/// The operations that `Mpfr` does not reach.
#[test]
fn ball_functions_contain_the_truth() {
    type Case = (fn(&Ball) -> Ball, Function);
    let cases: [Case; 10] = [
        (Ball::sinh, Float::sinh_round),
        (Ball::cosh, Float::cosh_round),
        (|a| a.sin_cos().0, Float::sin_round),
        (|a| a.sin_cos().1, Float::cos_round),
        (|a| a.powi(5), |x, round| x.pow_assign_round(5, round)),
        (|a| a.powi(-6), |x, round| x.pow_assign_round(-6, round)),
        (|a| a.pow(&Ball::from_f64(-0.75, 8)), |x, round| x.pow_assign_round(-0.75, round)),
        (|a| a.mul_i64(-7), |x, round| rug::ops::MulAssignRound::mul_assign_round(x, -7, round)),
        (|a| a.div_i64(7), |x, round| rug::ops::DivAssignRound::div_assign_round(x, 7, round)),
        (|a| a.mul_pow2(-9), |x, round| rug::ops::DivAssignRound::div_assign_round(x, 512, round)),
    ];
    run(600, ball(80), |a| {
        let is_plain = a.radius().is_zero() && a.bits() >= 80 && *a.mid() > 1e-9 && *a.mid() < 1000;
        for (index, (enclose, function)) in cases.iter().enumerate() {
            let result = enclose(&a);
            for x in points(&a, 300).iter().filter(|x| !is_huge(x) && x.get_exp() > Some(-10_000)) {
                prop_assert!(!result.is_finite() || holds(&result, &bracket(x, function)), "case {index}");
            }
            prop_assert!(
                !is_plain || result.is_finite() && result.radius().mul_pow2(75) <= result.magnitude()
            );
        }
        Ok(())
    });
}

#[test]
fn ball_comparisons_agree_with_rationals() {
    let ends = |ball: &Ball| {
        let (mid, radius) =
            (ball.mid().to_rational().unwrap(), ball.radius().to_float().to_rational().unwrap());
        (mid.clone() - &radius, mid + radius)
    };
    let is_modest = |ball: &Ball| {
        [Mag::from_float(ball.mid()), ball.radius()]
            .iter()
            .all(|size| size.is_zero() || size.log2().abs() < 6000.0)
    };
    run(3000, ball_pair(80).prop_filter("modest", |(a, b)| is_modest(a) && is_modest(b)), |(a, b)| {
        let (x, y, hull) = (ends(&a), ends(&b), ends(&a.hull(&b)));
        prop_assert_eq!((a.is_positive(), a.is_negative()), (x.0 > 0, x.1 < 0));
        prop_assert!(a.lower() <= x.0 && x.1 <= a.upper() && a.contains(&a));
        prop_assert!(a.least_magnitude() <= x.0.clone().max(-x.1.clone()).max(Rational::new()));
        prop_assert!(!a.contains(&b) || x.0 <= y.0 && y.1 <= x.1);
        prop_assert!(a.overlaps(&b) || x.1 < y.0 || y.1 < x.0);
        prop_assert!(hull.0 <= x.0.min(y.0) && x.1.max(y.1) <= hull.1);
        Ok(())
    });
    assert!(!Ball::pi(64).overlaps(&Ball::from_i64(3, 64)));
}

#[test]
fn ball_survives_the_ends_of_the_range() {
    let one = Ball::from_i64(1, 64);
    assert!(!one.mul_pow2(i64::MAX).is_finite());
    let tiny = one.mul_pow2(i64::MIN);
    assert!(tiny.is_finite() && tiny.holds_zero() && tiny.upper() > 0);
    assert_eq!(one.mul_pow2(1 << 29).sin().radius(), Mag::ONE);
    assert_eq!((rug::float::exp_min(), rug::float::exp_max()), (1 - (1 << 30), (1 << 30) - 1));
}
