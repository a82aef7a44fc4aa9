//! Awkward operands, and the exact comparisons that judge results.

use std::cmp::Ordering;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};
use rug::float::{Constant, Round};
use rug::integer::Order;
use rug::{Float, Integer};

use crate::interval::{Ball, Mag};

/// An MPFR function that overwrites its argument.
pub type Function = fn(&mut Float, Round) -> Ordering;

pub fn run<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let rng_seed = RngSeed::Fixed(1788);
    let config =
        Config { cases, rng_seed, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    if let Err(failure) = TestRunner::new(config).run(&strategy, test) {
        panic!("{failure}");
    }
}

/// Limbs that provoke long carries as well as random ones.
pub fn limb() -> impl Strategy<Value = u64> {
    prop_oneof![5 => any::<u64>(), 1 => Just(0), 1 => Just(u64::MAX), 1 => (0..64).prop_map(|bit| 1u64 << bit)]
}

fn exponent() -> impl Strategy<Value = i32> {
    const EDGE: i32 = (1 << 30) - 1;
    prop_oneof![
        12 => -4..6,
        6 => -70..70,
        3 => -600..600,
        1 => -1080..-1015,
        1 => 1018..1027,
        1 => -5000..5000,
        1 => (prop::sample::select(vec![-EDGE, -EDGE / 2, -EDGE / 4, EDGE / 4, EDGE / 2, EDGE - 8]), 0..8)
            .prop_map(|(edge, offset)| edge + offset),
    ]
}

/// Numbers of `bits` bits, of every size, and close to where functions change their method.
pub fn number(bits: u32) -> impl Strategy<Value = Float> {
    let fraction = prop::collection::vec(limb(), bits.div_ceil(64) as usize).prop_map(move |limbs| {
        let value = Float::with_val(bits, Integer::from_digits(&limbs, Order::Lsf));
        let exponent = value.get_exp().unwrap_or(0);
        value >> exponent
    });
    (0..16, fraction, exponent(), 0..bits + 8, -300..300i32, any::<bool>()).prop_map(
        move |(kind, fraction, exponent, depth, count, negative)| {
            let multiple = |constant| Float::with_val(bits, Float::with_val(2 * bits, constant) * count / 4);
            let size = match kind {
                0 => Float::with_val(bits, count % 3),
                1 => Float::with_val(bits, count) / 256,
                2 => Float::with_val(bits, 0.5) << exponent,
                3 => 1 + (fraction >> depth) * count.signum(),
                4 => multiple(Constant::Pi),
                5 => multiple(Constant::Log2),
                6 => fraction * count * 3,
                _ => fraction << exponent,
            };
            if negative { -size } else { size }
        },
    )
}

/// Exact, narrow and wide balls, and balls with an end at 0.
pub fn ball(bits: u32) -> impl Strategy<Value = Ball> {
    let mid = prop_oneof![6 => number(bits), 1 => number(bits + 70), 1 => number(20)];
    (mid, 0..12, 1.0..2.0, 0..i64::from(bits) + 10, exponent()).prop_map(
        move |(mid, kind, factor, depth, exponent)| {
            let size = Mag::from_float(&mid);
            let spread = size * Mag::from_f64(factor);
            let radius = match kind {
                0..6 => Mag::ZERO,
                6 => spread.mul_pow2(depth % 8 - i64::from(bits)),
                7 | 8 => spread.mul_pow2(-depth),
                9 => spread.mul_pow2(1 - depth % 12),
                10 => size,
                _ => Mag::pow2(exponent.into()),
            };
            Ball::new(mid, radius)
        },
    )
}

/// Two balls, often equal or nearly so up to sign.
pub fn ball_pair(bits: u32) -> impl Strategy<Value = (Ball, Ball)> {
    (ball(bits), ball(bits), 0..8, 0..bits + 70).prop_map(move |(a, b, kind, depth)| {
        let shift = a.mid().get_exp().unwrap_or(0) - b.mid().get_exp().unwrap_or(0);
        let offset = Float::with_val(bits, b.mid() << shift) >> depth;
        let b = match kind {
            0 => a.clone(),
            1 => Ball::new(offset + a.mid(), Mag::ZERO),
            2 => Ball::new(offset - a.mid(), a.radius()),
            3 => Ball::new(offset, Mag::ZERO),
            _ => b,
        };
        (a, b)
    })
}

/// The ends of a finite ball, rounded inward, and its midpoint.
pub fn points(ball: &Ball, bits: u32) -> Vec<Float> {
    let radius = ball.radius().to_float();
    let mut points = vec![Float::with_val(bits, ball.mid())];
    if !radius.is_zero() && Mag::from_float(&radius) == ball.radius() {
        points.push(Float::with_val_round(bits, ball.mid() - &radius, Round::Up).0);
        points.push(Float::with_val_round(bits, ball.mid() + &radius, Round::Down).0);
    }
    points
}

/// The result of `function` on `x`, rounded down and up.
pub fn bracket(x: &Float, function: impl Fn(&mut Float, Round) -> Ordering) -> [Float; 2] {
    [Round::Down, Round::Up].map(|round| {
        let mut value = x.clone();
        function(&mut value, round);
        value
    })
}

/// Whether the ball holds the bracketed number; never for a NaN or a ball that is not finite.
pub fn holds(ball: &Ball, [below, above]: &[Float; 2]) -> bool {
    let ball = ball.with_bits(below.prec().max(ball.bits()));
    let end = |end: Float, round| Float::with_val_round(below.prec(), end, round).0;
    ball.is_finite() && end(ball.lower(), Round::Down) <= *below && *above <= end(ball.upper(), Round::Up)
}

/// Whether the sine of this angle would take MPFR too long.
pub fn is_huge(angle: &Float) -> bool {
    angle.get_exp().is_some_and(|exponent| exponent > 10_000)
}
