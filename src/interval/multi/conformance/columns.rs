//! The checker for [`Arithmetic`].

use std::cmp::Ordering;

use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, DivAssignRound, MulAssignRound, NegAssign, SubAssignRound};

use super::samples::{Function, ball, ball_pair, bracket, holds, is_huge, points, run};
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Unary};

/// Where results must be valid and tight. Containment is demanded everywhere.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// Operands and results between `2^-exponent` and `2^exponent`.
    pub exponent: i64,
    /// Arguments of sine and cosine up to `2^angle_exponent`.
    pub angle_exponent: i64,
}

/// A radius may exceed the first-order estimate of the error by 2 to this power.
const SLACK: i64 = 6;

fn exact(value: &mut Float, change: fn(&mut Float)) -> Ordering {
    change(value);
    Ordering::Equal
}

const UNARY: [(Unary, Function); 11] = [
    (Unary::Neg, |x, _| exact(x, Float::neg_assign)),
    (Unary::Abs, |x, _| exact(x, Float::abs_mut)),
    (Unary::Square, Float::square_round),
    (Unary::Recip, Float::recip_round),
    (Unary::Sqrt, Float::sqrt_round),
    (Unary::Exp, Float::exp_round),
    (Unary::Log, Float::ln_round),
    (Unary::Sin, Float::sin_round),
    (Unary::Cos, Float::cos_round),
    (Unary::Atan, Float::atan_round),
    (Unary::WithinHalf, |_, _| Ordering::Equal),
];

struct Checker<'a, A> {
    arithmetic: &'a A,
    reach: Reach,
}

/// Checks every operation on `cases` random operands, in columns of mixed lengths.
pub(crate) fn check_arithmetic<A: Arithmetic>(arithmetic: &A, reach: Reach, cases: u32) {
    let (checker, bits) = (Checker { arithmetic, reach }, arithmetic.bits());
    checker.failures();
    run(cases / 10, prop::collection::vec(ball(bits), 0..20), |balls| checker.unary(&balls));
    run(cases / 10, prop::collection::vec(ball_pair(bits), 0..20), |pairs| {
        let (a, b): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        checker.binary(&a, &b)?;
        if a.len() == 3 {
            checker.binary(&a[..1], &b)?;
            checker.binary(&a, &b[..1])?;
        }
        let ordinary = |(a, b): &(Ball, Ball)| checker.is_ordinary(a) && checker.is_ordinary(b);
        let (c, d): (Vec<_>, Vec<_>) = a.iter().cloned().zip(b.iter().cloned()).filter(ordinary).unzip();
        checker.dot(&a, &b).and(checker.dot(&c, &d))
    });
}

impl<A: Arithmetic> Checker<'_, A> {
    fn oracle_bits(&self) -> u32 {
        2 * self.arithmetic.bits() + 200
    }

    /// The balls after one entry of padding, so that spans do not start at 0.
    fn column(&self, balls: &[Ball]) -> A::Column {
        let mut column = self.arithmetic.single(&Ball::invalid());
        balls.iter().for_each(|ball| self.arithmetic.push(&mut column, ball));
        column
    }

    fn in_reach(&self, size: Mag) -> bool {
        Mag::pow2(-self.reach.exponent) <= size && size <= Mag::pow2(self.reach.exponent)
    }

    fn is_ordinary(&self, ball: &Ball) -> bool {
        let size = ball.magnitude();
        size.is_zero() || self.in_reach(size) && ball.radius().mul_pow2(12) <= size
    }

    /// The radius, and one rounding.
    fn noise(&self, ball: &Ball) -> Mag {
        ball.radius() + ball.magnitude().mul_pow2(-i64::from(self.arithmetic.bits()))
    }

    /// Whether the radius is near `error`; a result below the reach need only be valid and tiny.
    fn is_tight(&self, result: &Ball, size: Mag, error: Mag) -> bool {
        let rounding = size.mul_pow2(-i64::from(self.arithmetic.bits()));
        let floor = if self.in_reach(rounding) { Mag::ZERO } else { Mag::pow2(-self.reach.exponent) };
        size > Mag::pow2(self.reach.exponent) || result.radius() <= (error + rounding + floor).mul_pow2(SLACK)
    }

    fn entry(&self, column: &A::Column, index: usize, truths: &[[Float; 2]]) -> Result<Ball, String> {
        let (result, magnitude) =
            (self.arithmetic.ball(column, index), self.arithmetic.magnitude(column, index));
        let is_bounded = |truth: &[Float; 2]| truth.iter().any(|end| *end.as_abs() <= magnitude.to_float());
        match truths.iter().find(|truth| !holds(&result, truth) || !is_bounded(truth)) {
            Some(truth) if result.is_finite() => Err(format!("{result:?} ≤ {magnitude:?} misses {truth:?}")),
            _ => Ok(result),
        }
    }

    fn unary(&self, balls: &[Ball]) -> TestCaseResult {
        let (column, mut out) = (self.column(balls), A::Column::default());
        for (op, function) in UNARY {
            self.arithmetic.unary(op, &mut out, column.all().part(1, balls.len()));
            prop_assert_eq!(out.len(), balls.len());
            for (index, a) in balls.iter().enumerate() {
                let is_periodic = matches!(op, Unary::Sin | Unary::Cos);
                let mut points = points(a, self.oracle_bits());
                points.retain(|x| !(is_periodic && is_huge(x)));
                if a.holds_zero() {
                    points.push(Float::new(self.oracle_bits()));
                }
                let truths: Vec<_> = points.iter().map(|x| bracket(x, function)).collect();
                let result = self.entry(&out, index, &truths);
                let result = result.map_err(|miss| TestCaseError::fail(format!("{op:?} {a:?}: {miss}")))?;
                let beyond_half = op == Unary::WithinHalf && points.iter().any(|x| *x.as_abs() > 0.5);
                prop_assert!(!result.is_finite() || a.is_finite() && !beyond_half, "{op:?} {a:?} is valid");
                if self.is_ordinary(a) && !truths.is_empty() {
                    let size = Mag::from_float(&truths[0][1]);
                    let tight = self
                        .slope(op, a, size)
                        .is_none_or(|slope| self.is_tight(&result, size, slope * self.noise(a)));
                    prop_assert!(tight, "{op:?} {a:?} is loose: {result:?}");
                }
            }
        }
        Ok(())
    }

    /// About the derivative at a narrow ball, or nothing where no tight result is due.
    fn slope(&self, op: Unary, a: &Ball, result: Mag) -> Option<Mag> {
        let (size, is_narrow) = (a.magnitude(), self.noise(a) <= Mag::pow2(-10));
        match op {
            Unary::Neg | Unary::Abs => Some(Mag::ONE),
            Unary::WithinHalf => (size < Mag::from_f64(0.499)).then_some(Mag::ONE),
            Unary::Square => Some(size),
            Unary::Recip => (!a.holds_zero()).then(|| result.over(size)),
            Unary::Sqrt => a.is_positive().then(|| result.over(size)),
            Unary::Log => a.is_positive().then(|| Mag::ONE.over(size)),
            Unary::Exp => (is_narrow || a.upper() < -self.reach.exponent).then_some(result),
            Unary::Sin | Unary::Cos => {
                (is_narrow && size <= Mag::pow2(self.reach.angle_exponent)).then_some(Mag::ONE)
            }
            Unary::Atan => Some(Mag::ONE.min(Mag::ONE.over(size))),
        }
    }

    fn binary(&self, left: &[Ball], right: &[Ball]) -> TestCaseResult {
        let (columns, mut out) = ([self.column(left), self.column(right)], A::Column::default());
        for op in [Binary::Add, Binary::Sub, Binary::Mul, Binary::Div] {
            let spans = (columns[0].all().part(1, left.len()), columns[1].all().part(1, right.len()));
            self.arithmetic.binary(op, &mut out, spans.0, spans.1);
            prop_assert_eq!(out.len(), left.len().max(right.len()));
            for index in 0..out.len() {
                let (a, b) = (&left[index % left.len()], &right[index % right.len()]);
                let truths = self.corners(op, a, b);
                let result = self.entry(&out, index, &truths);
                let result =
                    result.map_err(|miss| TestCaseError::fail(format!("{op:?} {a:?} {b:?}: {miss}")))?;
                let is_defined = a.is_finite() && b.is_finite() && !(op == Binary::Div && b.holds_zero());
                prop_assert!(is_defined || !result.is_finite(), "{op:?} {a:?} {b:?} is valid");
                if is_defined && self.is_ordinary(a) && self.is_ordinary(b) {
                    let size = Mag::from_float(&truths[0][1]);
                    let error = match op {
                        Binary::Mul => self.noise(a) * b.magnitude() + self.noise(b) * a.magnitude(),
                        Binary::Div => (self.noise(a) + self.noise(b) * size).over(b.magnitude()),
                        _ => self.noise(a) + self.noise(b),
                    };
                    prop_assert!(
                        self.is_tight(&result, size, error),
                        "{op:?} {a:?} {b:?} is loose: {result:?}"
                    );
                }
            }
        }
        Ok(())
    }

    fn corners(&self, op: Binary, a: &Ball, b: &Ball) -> Vec<[Float; 2]> {
        let (xs, ys) = (points(a, self.oracle_bits()), points(b, self.oracle_bits()));
        let corner = |x, y: &Float| {
            bracket(x, |x, round| match op {
                Binary::Add => x.add_assign_round(y, round),
                Binary::Sub => x.sub_assign_round(y, round),
                Binary::Div => x.div_assign_round(y, round),
                _ => x.mul_assign_round(y, round),
            })
        };
        xs.iter().flat_map(|x| ys.iter().map(move |y| corner(x, y))).collect()
    }

    fn dot(&self, left: &[Ball], right: &[Ball]) -> TestCaseResult {
        let (a, b, mut out) = (self.column(left), self.column(right), self.column(&[]));
        self.arithmetic.push_dot(&mut out, a.all().part(1, left.len()), b.all().part(1, left.len()));
        prop_assert_eq!(out.len(), 2);
        // The least and the greatest sum, each rounded toward the other.
        let mut sums = [Float::new(self.oracle_bits()), Float::new(self.oracle_bits())];
        let (mut size, mut error, mut is_ordinary) = (Mag::ZERO, Mag::ZERO, true);
        for (a, b) in left.iter().zip(right) {
            let corners = self.corners(Binary::Mul, a, b);
            let least = corners.iter().map(|corner| &corner[1]).min_by(|x, y| x.total_cmp(y)).unwrap();
            let greatest = corners.iter().map(|corner| &corner[0]).max_by(|x, y| x.total_cmp(y)).unwrap();
            sums[0].add_assign_round(least, Round::Up);
            sums[1].add_assign_round(greatest, Round::Down);
            size = size + a.magnitude() * b.magnitude();
            error = error + self.noise(a) * b.magnitude() + self.noise(b) * a.magnitude();
            is_ordinary &= self.is_ordinary(a) && self.is_ordinary(b);
        }
        let result = self.arithmetic.ball(&out, 1).with_bits(self.oracle_bits());
        prop_assert!(!result.is_finite() || left.iter().chain(right).all(Ball::is_finite));
        prop_assert!(
            !result.is_finite() || result.lower() <= sums[0] && sums[1] <= result.upper(),
            "dot: {result:?}"
        );
        prop_assert!(!is_ordinary || self.is_tight(&result, size, error), "dot is loose: {result:?}");
        Ok(())
    }

    /// The rules for invalid entries, `Tighter`, `push_f64` and `extend`.
    fn failures(&self) {
        let (arithmetic, mut column, mut copy) =
            (self.arithmetic, A::Column::default(), A::Column::default());
        let inputs =
            [(f64::NAN, 0.0), (1.0, f64::INFINITY), (3.0, 0.5), (3.0, 1e-3), (-1e12, 1.0), (1e12, 0.0)];
        inputs.iter().for_each(|&(mid, radius)| arithmetic.push_f64(&mut column, mid, radius));
        arithmetic.extend(&mut copy, column.all());
        let at = |index| copy.all().at(index);
        let is_valid = |column: A::Column| {
            assert_eq!(arithmetic.magnitude(&column, 0).is_finite(), arithmetic.ball(&column, 0).is_finite());
            arithmetic.ball(&column, 0).is_finite()
        };
        let zero = arithmetic.single(&Ball::zero(53));
        for invalid in [at(0), at(1)] {
            assert!(UNARY.iter().all(|&(op, _)| !is_valid(arithmetic.map(op, invalid))));
            assert!(!is_valid(arithmetic.zip(Binary::Mul, invalid, zero.all())));
            assert!(!is_valid(arithmetic.zip(Binary::Div, zero.all(), invalid)));
            assert!(!is_valid(arithmetic.zip(Binary::Tighter, invalid, at(0))));
        }
        for (a, b) in [(0, 3), (3, 0), (1, 3), (2, 3), (3, 2)] {
            let tighter = arithmetic.ball(&arithmetic.zip(Binary::Tighter, at(a), at(b)), 0);
            assert!(tighter.radius() < Mag::from_f64(2e-3));
            assert!(tighter.contains(&Ball::from_f64(3.0, 53).widened(Mag::from_f64(1e-3))));
        }
        let tiny = arithmetic.ball(&arithmetic.map(Unary::Exp, at(4)), 0);
        assert!(
            tiny.holds_zero()
                && !tiny.radius().is_zero()
                && tiny.magnitude() < Mag::pow2(-self.reach.exponent)
        );
        assert!(!is_valid(arithmetic.map(Unary::Exp, at(5))));
    }
}
