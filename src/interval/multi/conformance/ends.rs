//! The checker for [`Real`].

use std::f64::consts::FRAC_PI_2;

use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use rug::float::{Constant, Round};
use rug::ops::{AddAssignRound, MulAssignRound, SubAssignRound};
use rug::{Float, Rational};

use super::samples::{Function, ball, bracket, holds, number, points, run};
use crate::interval::{Ball, Mag, Real};

const ORACLE_BITS: u32 = 448;

fn interval() -> impl Strategy<Value = (f64, f64)> {
    let end = || number(53).prop_map(|end| end.to_f64());
    (end(), end(), 0..4, 0..60).prop_map(|(a, b, kind, depth)| {
        let a = a.clamp(f64::MIN, f64::MAX);
        let b = match kind {
            0 => a,
            1 => a + 4.0 * 0.5f64.powi(depth / 8),
            2 => a + a * 0.5f64.powi(depth),
            _ => b,
        };
        (a.min(b), a.max(b))
    })
}

/// The ends, zero, and the first multiples of π/2 inside: every place where a function peaks.
fn samples((lower, upper): (f64, f64)) -> Vec<Float> {
    let (lower, upper) = (lower.max(f64::MIN), upper.min(f64::MAX));
    let turns = (0..5).map(|turn| ((lower / FRAC_PI_2).ceil() + f64::from(turn)) * FRAC_PI_2);
    let inside = [lower, upper, 0.0].into_iter().chain(turns).filter(|x| (lower..=upper).contains(x));
    inside.map(|x| Float::with_val(ORACLE_BITS, x)).collect()
}

fn contains<R: Real>(result: &R, truth: &[Float; 2]) -> bool {
    let ball = result.to_ball();
    result.lower() <= truth[0]
        && truth[1] <= result.upper()
        && truth.iter().any(|end| *end.as_abs() <= result.magnitude().to_float())
        && (!ball.is_finite() || holds(&ball, truth))
        && (!result.is_positive() || truth[1] > 0)
        && (!result.is_negative() || truth[0] < 0)
        && (!result.is_nonnegative() || truth[0] >= 0)
}

/// The result holds all truths. If `size` is given, the truths span the range, and the result may
/// exceed it by `2^-40` of that size and of its own.
fn judge<R: Real>(name: &str, result: &R, truths: &[[Float; 2]], size: Option<f64>) -> TestCaseResult {
    for truth in truths {
        prop_assert!(contains(result, truth), "{name}: {result:?} misses {truth:?}");
    }
    let lower = truths.iter().map(|truth| truth[0].to_f64()).fold(f64::INFINITY, f64::min);
    let upper = truths.iter().map(|truth| truth[1].to_f64()).fold(f64::NEG_INFINITY, f64::max);
    if let Some(size) = size.map(|size| size + lower.abs().max(upper.abs())).filter(|&size| size < 1e300) {
        let slack = size * 0.5f64.powi(40) + 1e-290;
        prop_assert!(
            lower - slack <= result.lower() && result.upper() <= upper + slack,
            "{name} is loose: {result:?}"
        );
    }
    Ok(())
}

fn check_unary<R: Real>(ends: (f64, f64)) -> TestCaseResult {
    let (a, xs, size) = (R::between(ends.0, ends.1), samples(ends), ends.0.abs().max(ends.1.abs()));
    prop_assert_eq!((a.lower(), a.upper(), a.is_bounded()), (ends.0, ends.1, size.is_finite()));
    prop_assert_eq!(
        (a.is_positive(), a.is_nonnegative(), a.is_negative()),
        (ends.0 > 0.0, ends.0 >= 0.0, ends.1 < 0.0)
    );
    prop_assert_eq!(a.recip().is_some(), !a.holds_zero());
    prop_assert_eq!((a.sqrt().is_some(), a.log().is_some()), (a.is_nonnegative(), a.is_positive()));
    prop_assert!([a.square(), a.abs(), a.exp()].iter().chain(&a.sqrt()).all(R::is_nonnegative));
    let (sin, cos) = a.sin_cos();
    prop_assert!(sin.magnitude().max(cos.magnitude()) <= Mag::ONE);
    let (relative, angle) = ((size < 1e300).then_some(0.0), (size < 1e5).then_some(1.0 + size));
    let cases: [(&str, Option<R>, Function, Option<f64>); 8] = [
        ("square", Some(a.square()), Float::square_round, relative),
        ("recip", a.recip(), Float::recip_round, relative),
        ("sqrt", a.sqrt(), Float::sqrt_round, relative),
        ("exp", Some(a.exp()), Float::exp_round, relative),
        ("log", a.log(), Float::ln_round, relative.filter(|_| ends.0 > 1e-300).and(Some(1.0))),
        ("sin", Some(sin), Float::sin_round, angle),
        ("cos", Some(cos), Float::cos_round, angle),
        ("atan", Some(a.atan()), Float::atan_round, relative),
    ];
    for (name, result, function, size) in cases {
        if let Some(result) = result {
            judge(name, &result, &xs.iter().map(|x| bracket(x, function)).collect::<Vec<_>>(), size)?;
        }
    }
    let exact =
        |change: fn(Float) -> Float| xs.iter().map(|x| [x, x].map(|x| change(x.clone()))).collect::<Vec<_>>();
    judge("neg", &a.neg(), &exact(|x| -x), relative)?;
    judge("abs", &a.abs(), &exact(Float::abs), relative)
}

fn check_binary<R: Real>(left: (f64, f64), right: (f64, f64)) -> TestCaseResult {
    let (a, b) = (R::between(left.0, left.1), R::between(right.0, right.1));
    let (xs, ys) = (samples(left), samples(right));
    let size = (a.is_bounded() && b.is_bounded()).then_some(0.0);
    let corners = |op: fn(&mut Float, &Float, Round) -> std::cmp::Ordering| {
        let pairs = xs.iter().take(2).flat_map(|x| ys.iter().take(2).map(move |y| (x, y)));
        pairs.map(|(x, y)| bracket(x, |x, round| op(x, y, round))).collect::<Vec<_>>()
    };
    judge("add", &a.add(&b), &corners(|x, y, round| x.add_assign_round(y, round)), size)?;
    judge("sub", &a.sub(&b), &corners(|x, y, round| x.sub_assign_round(y, round)), size)?;
    judge("mul", &a.mul(&b), &corners(|x, y, round| x.mul_assign_round(y, round)), size)?;
    judge("max", &a.max(&b), &corners(|x, y, round| x.max_round(y, round)), size)?;
    prop_assert!(a.abs().add(&b.abs()).is_nonnegative() && a.abs().mul(&b.abs()).is_nonnegative());
    prop_assert!(a.mul(&R::point(0.0)).magnitude() < Mag::pow2(-1000));
    let (hull, meet) = (a.hull(&b), a.hull(&b).meet(&a));
    prop_assert_eq!((hull.lower(), hull.upper()), (left.0.min(right.0), left.1.max(right.1)));
    prop_assert_eq!((meet.lower(), meet.upper()), left);
    Ok(())
}

/// Checks every operation on `cases` random intervals.
pub(crate) fn check_real<R: Real>(cases: u32) {
    let pi = [Round::Down, Round::Up].map(|round| Float::with_val_round(ORACLE_BITS, Constant::Pi, round).0);
    judge("pi", &R::pi(), &[pi], Some(0.0)).unwrap();
    let infinity = f64::INFINITY;
    for whole in
        [R::between(1.0, 0.0), R::point(f64::NAN), R::point(infinity), R::from_ball(&Ball::invalid())]
    {
        assert_eq!((whole.lower(), whole.upper()), (-infinity, infinity));
        assert!(!whole.to_ball().is_finite());
    }
    run(cases, interval(), check_unary::<R>);
    run(cases, (interval(), interval()), |(a, b)| check_binary::<R>(a, b));
    run(cases, (ball(100), any::<i64>(), 1..u64::MAX), |(ball, numerator, denominator)| {
        let truths: Vec<_> = points(&ball, ORACLE_BITS).into_iter().map(|x| [x.clone(), x]).collect();
        judge("from_ball", &R::from_ball(&ball), &truths, ball.is_finite().then_some(0.0))?;
        let ratio = Rational::from((numerator, denominator));
        let truth = [Round::Down, Round::Up].map(|round| Float::with_val_round(ORACLE_BITS, &ratio, round).0);
        judge("from_rational", &R::from_rational(&ratio), &[truth], Some(0.0))
    });
}
