use proptest::prelude::*;
use rug::{Float, Rational};

use super::{Fast, Lanes, TwofoldLanes, lanes::LaneColumn};
use crate::interval::{
    Arithmetic, Ball, Binary, Column, Mag, Operand, Plane, PlaneStep, Real, Unary,
    conformance::{
        Reach, check_arithmetic, check_real,
        samples::{Function, ball_pair, bracket, holds, run},
    },
};

const REACH: Reach = Reach { exponent: 900, angle_exponent: 21 };
const ELEMENTARY: [Unary; 7] =
    [Unary::Recip, Unary::Sqrt, Unary::Exp, Unary::Log, Unary::Sin, Unary::Cos, Unary::Atan];

fn column(lanes: &Lanes, entries: impl IntoIterator<Item = (f64, f64)>) -> LaneColumn {
    let mut column = LaneColumn::default();
    entries.into_iter().for_each(|(mid, radius)| lanes.push_f64(&mut column, mid, radius));
    column
}

#[test]
fn fast_conforms() {
    check_real::<Fast>(6000);
}

#[test]
fn fast_keeps_exact_ends() {
    let ends = |x: Fast| (x.lower(), x.upper());
    let (zero, unit, tiny) = (Fast::point(0.0), Fast::between(0.0, 1.0), Fast::point(1e-200));
    let whole = Fast::between(f64::NEG_INFINITY, f64::INFINITY);
    for exact_zero in [tiny.sub(&tiny), zero.mul(&whole), zero.sin_cos().0, zero.atan(), zero.square()] {
        assert_eq!(ends(exact_zero), (0.0, 0.0));
    }
    for from_zero in [unit.mul(&unit), tiny.mul(&tiny), tiny.square(), whole.exp(), unit.sin_cos().0] {
        assert!(from_zero.lower() == 0.0 && from_zero.upper() > 0.0, "{from_zero:?}");
    }
    assert_eq!(ends(zero.exp()), (1.0, 1.0));
    assert_eq!(Fast::point(1.0).log().map(ends), Some((0.0, 0.0)));
    assert_eq!(ends(Fast::point(f64::MAX).add(&Fast::point(f64::MAX))).1, f64::INFINITY);
}

#[test]
fn fast_encloses_small_fractions() {
    run(2000, (-1000..1000, 1..1000u32), |(numerator, denominator)| {
        let ratio = Rational::from((numerator, denominator));
        let (fast, is_dyadic) = (Fast::from_rational(&ratio), ratio.denom().is_power_of_two());
        prop_assert!(fast.lower() <= ratio && ratio <= fast.upper());
        prop_assert_eq!(fast.lower() == fast.upper(), is_dyadic);
        Ok(())
    });
}

#[test]
fn lanes_conform_at_each_width() {
    Lanes::each_width().chain([Lanes::detect()]).for_each(|lanes| check_arithmetic(&lanes, REACH, 3000));
}

#[cfg(has_inari)]
#[test]
fn inari_conforms() {
    check_arithmetic(&super::Inari, REACH, 3000);
}

#[test]
fn twofold_lanes_conform_at_each_width() {
    TwofoldLanes::each_width().for_each(|lanes| check_arithmetic(&lanes, REACH, 3000));
}

fn results<const N: usize>(
    lanes: impl Arithmetic<Column = LaneColumn<N>>,
    pairs: &[(Ball, Ball)],
) -> Vec<Option<[f64; N]>> {
    let (mut a, mut b, mut out) = <(LaneColumn<N>, LaneColumn<N>, LaneColumn<N>)>::default();
    for (left, right) in pairs {
        lanes.push(&mut a, left);
        lanes.push(&mut b, right);
    }
    for op in ELEMENTARY {
        lanes.extend(&mut out, lanes.map(op, a.all()).all());
    }
    for op in [Binary::Add, Binary::Mul, Binary::Div, Binary::Tighter] {
        lanes.extend(&mut out, lanes.zip(op, a.all(), b.all()).all());
    }
    let (sines, angles) = (lanes.map(Unary::Sin, a.all()), lanes.map(Unary::Atan, b.all()));
    lanes.push_dot(&mut out, sines.all(), angles.all());
    // A plane with every kind of operand, beside the same sum row by row.
    let steps = [
        PlaneStep::Binary(Binary::Add, Operand::Row(sines.all()), Operand::PerRow(angles.all())),
        PlaneStep::Unary(Unary::Cos, Operand::Result(0)),
    ];
    let window = |_| angles.all();
    for kernel in [None, Some(&window as _)] {
        let (weights, factor) = (sines.all(), Operand::Result(1));
        let plane = Plane { steps: &steps, factor, row_weights: angles.all(), weights, kernel };
        lanes.push_plane(&mut out, &plane, &mut LaneColumn::default());
        let weights =
            if kernel.is_some() { lanes.zip(Binary::Mul, weights, angles.all()) } else { sines.clone() };
        let (mut rows, mut plain) = <(LaneColumn<N>, LaneColumn<N>)>::default();
        for row in 0..pairs.len() {
            let factor =
                lanes.map(Unary::Cos, lanes.zip(Binary::Add, sines.all(), angles.all().at(row)).all());
            lanes.push_dot(&mut rows, factor.all(), weights.all());
        }
        lanes.push_dot(&mut plain, rows.all(), angles.all());
        let (fused, plain) = (lanes.ball(&out, out.len() - 1), lanes.ball(&plain, 0));
        assert!(fused.overlaps(&plain) && fused.is_finite() == plain.is_finite());
        assert!(fused.radius() <= plain.radius().mul_pow2(3) && plain.radius() <= fused.radius().mul_pow2(3));
    }
    (0..out.len()).map(|index| out.entry(index)).collect()
}

#[test]
fn a_plane_with_long_rows_is_summed_one_row_at_a_time() {
    for len in [193, 257] {
        let ball = |index: i64| Ball::from_i64(index, 106).div_i64(77);
        let pairs: Vec<_> = (0..len).map(|index| (ball(index), ball(index * index))).collect();
        assert!(results(Lanes::detect(), &pairs).last().unwrap().is_some());
        assert!(results(TwofoldLanes::detect(), &pairs).last().unwrap().is_some());
    }
}

#[test]
fn all_widths_give_the_same_bits() {
    run(200, prop::collection::vec(ball_pair(106), 0..30), |pairs| {
        let expected = (results(Lanes::detect(), &pairs), results(TwofoldLanes::detect(), &pairs));
        prop_assert!(Lanes::each_width().all(|lanes| results(lanes, &pairs) == expected.0));
        prop_assert!(TwofoldLanes::each_width().all(|lanes| results(lanes, &pairs) == expected.1));
        Ok(())
    });
}

/// At a point no radius of the operand can hide an error in the function's own bound.
#[test]
fn twofold_functions_hold_their_values_at_points_and_lose_few_bits() {
    let functions: [(Unary, Function); 7] = [
        (Unary::Recip, Float::recip_round),
        (Unary::Sqrt, Float::sqrt_round),
        (Unary::Exp, Float::exp_round),
        (Unary::Log, Float::ln_round),
        (Unary::Sin, Float::sin_round),
        (Unary::Cos, Float::cos_round),
        (Unary::Atan, Float::atan_round),
    ];
    let lanes = TwofoldLanes::detect();
    run(6000, (prop_oneof![0.001..3.0, 0.001..500.0], -0.99..0.99), |(high, share): (f64, f64)| {
        let x = Float::with_val(400, high) + high * share * f64::EPSILON / 4.0;
        let column = lanes.single(&Ball::new(x.clone(), Mag::ZERO));
        for (op, function) in functions {
            let (value, truth) = (lanes.ball(&lanes.map(op, column.all()), 0), bracket(&x, function));
            let is_relative = matches!(op, Unary::Recip | Unary::Sqrt | Unary::Exp | Unary::Atan);
            let size = if is_relative { value.magnitude() } else { value.magnitude().max(Mag::ONE) };
            prop_assert!(holds(&value, &truth), "{op:?} {x}");
            prop_assert!(value.radius() <= size.mul_pow2(-101), "{op:?} {x}: {value:?}");
        }
        Ok(())
    });
}

#[test]
fn lanes_lose_at_most_four_units_of_roundoff_at_a_point() {
    let lanes = Lanes::detect();
    let points = column(&lanes, [1e-200, 1e-9, 0.3, 0.999, 1.5, 31.0, 600.0].map(|x| (x, 0.0)));
    for op in ELEMENTARY {
        let results = lanes.map(op, points.all());
        for index in 0..results.len() {
            let [mid, radius] = results.entry(index).unwrap();
            assert!(radius <= 2.0 * f64::EPSILON * mid.abs(), "{op:?}: {mid} ± {radius}");
        }
    }
}

#[test]
fn a_long_dot_product_keeps_its_digits() {
    let lanes = Lanes::detect();
    let terms = || (1..=5003).map(|n| (1.0 / f64::from(n), 0.0));
    let (a, mut out) = (column(&lanes, terms()), LaneColumn::default());
    lanes.push_dot(&mut out, a.all(), a.all());
    let truth = terms().fold(Float::new(300), |sum, (x, _)| sum + Float::with_val(300, x).square());
    let [mid, radius] = out.entry(0).unwrap();
    assert!((truth - mid).abs() <= radius && radius <= 2.6 * f64::EPSILON * mid);
}

#[test]
fn exp_takes_any_negative_ball() {
    for lanes in Lanes::each_width() {
        let balls = column(&lanes, [(-1e300, 1e285), (f64::MIN, 1e300), (-745.0, 0.0), (-1e6, 999_200.0)]);
        let results = lanes.map(Unary::Exp, balls.all());
        for index in 0..results.len() {
            assert!(lanes.ball(&results, index).holds_zero());
            assert!(lanes.magnitude(&results, index) < Mag::pow2(-999));
        }
    }
}
