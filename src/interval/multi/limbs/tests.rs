use proptest::prelude::*;
use rug::float::Constant;
use rug::integer::Order;
use rug::{Float, Integer};

use super::Limbs;
use super::fraction::Fraction;
use super::number::Number;
use super::tables::*;
use crate::interval::multi::conformance::check_arithmetic;
use crate::interval::multi::conformance::samples::{Function, bracket, holds, limb, number, run};
use crate::interval::multi::tests::REACH;
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag};

const BITS: u32 = 1400;

fn value<const W: usize>(fraction: &Fraction<W>) -> Float {
    Float::with_val(BITS, Integer::from_digits(&fraction.0, Order::Lsf)) >> (64 * W as u32)
}

#[test]
fn every_width_conforms() {
    for bits in [126, 190, 254, 318, 382, 510] {
        let limbs = Limbs::new(bits).unwrap();
        assert_eq!(limbs.bits(), bits);
        check_arithmetic(&limbs, REACH, 3000);
    }
    assert!(Limbs::new(511).is_none());
}

/// Part of the proof: the error bounds assume what this test shows.
#[test]
fn every_table_entry_is_within_two_units() {
    let check = |entry: &Entry, truth: Float| assert!((value(entry) - truth).abs() << 576u32 < 1.99);
    check(&LN_2, Float::with_val(BITS, Constant::Log2));
    check(&QUARTER_PI, Float::with_val(BITS, Constant::Pi) / 4);
    for (k, (inverse_factorial, reciprocal)) in (0..).zip(INVERSE_FACTORIALS.iter().zip(&RECIPROCALS)) {
        check(inverse_factorial, Float::with_val(BITS, Float::factorial(k)).recip());
        check(reciprocal, Float::with_val(BITS, k + 1).recip());
    }
    for (level, digit) in (0..LEVELS).flat_map(|level| (0..DIGITS).map(move |digit| (level, digit))) {
        let point = Float::with_val(BITS, digit) >> (DIGIT_BITS * (level + 1));
        check(&DECAYS[level][digit], (-point.clone()).exp());
        check(&ROTATIONS[level][digit][0], point.clone().cos());
        check(&ROTATIONS[level][digit][1], point.sin());
    }
}

#[test]
fn the_short_product_errs_as_stated() {
    run(5000, (prop::array::uniform5(limb()), prop::array::uniform5(limb())), |(a, b)| {
        let (a, b) = (Fraction(a), Fraction(b));
        let (product, guard) = a.mul_guarded(&b);
        let error = ((value(&a) * value(&b) - value(&product)) << 384u32) - guard;
        prop_assert!((0..=10).contains(&error));
        Ok(())
    });
}

/// Exact arguments leave no propagated radius for an error to hide in.
fn check_exact_arguments<const N: usize, const W: usize>() {
    type Case<const N: usize> = (fn(Number<N>) -> Option<Number<N>>, Function, bool);
    let cases: [Case<N>; 6] = [
        (Number::sqrt, Float::sqrt_round, true),
        (Number::exp::<W>, Float::exp_round, true),
        (Number::atan::<W>, Float::atan_round, true),
        (Number::sin::<W>, Float::sin_round, false),
        (Number::cos::<W>, Float::cos_round, false),
        (Number::log::<W>, Float::ln_round, false),
    ];
    let bits = 64 * N as u32;
    run(
        4000,
        number(bits)
            .prop_filter("modest", |x| x.is_normal() && *x.as_abs() < 1e8 && x.get_exp() > Some(-5000)),
        |x| {
            for (index, (fast, function, is_relative)) in cases.iter().enumerate() {
                let truth = bracket(&Float::with_val(2 * bits, &x), function);
                let result = fast(Number::from_ball(&Ball::new(x.clone(), Mag::ZERO)));
                prop_assert_eq!(result.is_none(), truth[0].is_nan(), "case {} at {}", index, x);
                if let Some(result) = result.map(Number::to_ball) {
                    let floor = if *is_relative || index == 3 && *x.as_abs() < 1 {
                        Mag::ZERO
                    } else {
                        Mag::pow2(-16)
                    };
                    prop_assert!(holds(&result, &truth), "case {index} at {x}");
                    prop_assert!(result.radius().mul_pow2(i64::from(bits) - 2) <= result.magnitude() + floor);
                }
            }
            Ok(())
        },
    );
}

#[test]
fn exact_arguments_give_full_accuracy_without_mpfr() {
    check_exact_arguments::<2, 3>();
    check_exact_arguments::<6, 7>();
    check_exact_arguments::<8, 9>();
}

#[test]
fn zero_stays_exact() {
    let limbs = Limbs::new(100).unwrap();
    let (zero, pi) = (limbs.single(&Ball::zero(64)), limbs.single(&Ball::pi(200)));
    let mut results = limbs.zip(Binary::Mul, zero.all(), pi.all());
    limbs.extend(&mut results, limbs.zip(Binary::Add, zero.all(), zero.all()).all());
    limbs.push_dot(&mut results, pi.all(), zero.all());
    assert!((0..3).all(|index| limbs.magnitude(&results, index).is_zero()));
}
