//! Midpoint and radius in each lane (docs/theory/double-precision.md, "Midpoint and radius").

use super::format::{Enclosures, two_sum};
use crate::interval::double::{
    elementary::{self, ATAN_ERROR, EXP_ERROR, EXP_GREATEST, LOG_ERROR, SIN_COS_ERROR, SIN_COS_GREATEST},
    pack::{Pack, UNIT, pow2},
    register::Register,
};

/// Added to each rounded radius. It covers underflow, and keeps radii out of the slow subnormal range.
pub(super) const RADIUS_FLOOR: f64 = pow2(-1000);

/// One enclosure `mid ± radius` in each lane.
#[derive(Clone, Copy)]
pub(super) struct Balls<R> {
    pub mid: Pack<R>,
    pub radius: Pack<R>,
}

impl<R: Register> Balls<R> {
    /// From a radius that was itself computed with up to 12 roundings.
    #[cfg_attr(optimised, inline(always))]
    pub fn rounded(mid: Pack<R>, radius: Pack<R>) -> Self {
        Self { mid, radius: radius * (1.0 + 16.0 * UNIT) + RADIUS_FLOOR }
    }

    /// From the spread that the operands' radii cause, and the relative error of `mid`.
    #[cfg_attr(optimised, inline(always))]
    fn with_error(mid: Pack<R>, spread: Pack<R>, error: f64) -> Self {
        Self::rounded(mid, spread + mid.abs() * error)
    }

    /// `0 ± bound`, invalid where `self` is.
    #[cfg_attr(optimised, inline(always))]
    fn whole_range(self, bound: f64) -> Self {
        Self { mid: 0.0.into(), radius: self.radius * 0.0 + bound }
    }

    #[cfg_attr(optimised, inline(always))]
    fn product_spread(self, other: Self) -> Pack<R> {
        self.radius * (other.mid.abs() + other.radius) + self.mid.abs() * other.radius
    }

    /// A sine or cosine from its value and slope at the midpoint.
    #[cfg_attr(optimised, inline(always))]
    fn wave(self, value: Pack<R>, slope: Pack<R>, slack: Pack<R>) -> Self {
        let steepest = (slope.abs() + slack + self.radius).min(1.0);
        let near = Self::with_error(value, self.radius * steepest + slack, SIN_COS_ERROR);
        let radius = self.mid.abs().if_above(SIN_COS_GREATEST, 1.0, near.radius);
        near.where_below(radius, 1.0.into(), self.whole_range(1.0))
    }
}

impl<R: Register> Enclosures<R, 2> for Balls<R> {
    type Sum = ProductSum<R>;

    #[cfg_attr(optimised, inline(always))]
    fn from_parts([mid, radius]: [Pack<R>; 2]) -> Self {
        Self { mid, radius }
    }

    #[cfg_attr(optimised, inline(always))]
    fn parts(self) -> [Pack<R>; 2] {
        [self.mid, self.radius]
    }

    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        Self { mid: -self.mid, radius: self.radius }
    }

    #[cfg_attr(optimised, inline(always))]
    fn abs(self) -> Self {
        Self { mid: self.mid.abs(), radius: self.radius }
    }

    #[cfg_attr(optimised, inline(always))]
    fn add(self, other: Self) -> Self {
        Self::with_error(self.mid + other.mid, self.radius + other.radius, UNIT)
    }

    #[cfg_attr(optimised, inline(always))]
    fn mul(self, other: Self) -> Self {
        Self::with_error(self.mid * other.mid, self.product_spread(other), UNIT)
    }

    #[cfg_attr(optimised, inline(always))]
    fn div(self, other: Self) -> Self {
        let least = other.mid.abs() - other.radius;
        let quotient = self.mid / other.mid;
        // A small divisor would magnify an underflow of the product below past the radius floor.
        let underflow = self.mid.abs().min(f64::MIN_POSITIVE);
        let spread = (self.radius + quotient.abs() * other.radius + underflow) / least;
        Self::with_error(quotient, spread, UNIT).valid_where_below(0.0.into(), least)
    }

    /// With one division, unless a lane is wide.
    #[cfg_attr(optimised, inline(always))]
    fn recip(self) -> Self {
        const NARROW: f64 = pow2(-20);
        let inverse = Pack::from(1.0) / self.mid;
        // r/(|a|(|a| - r)) = |1/a|·t/(1 - t) for t = r/|a|.
        let share = self.radius * inverse.abs();
        let narrow = Self::rounded(inverse, inverse.abs() * (share * (1.0 + 2.0 * NARROW) + UNIT));
        if share.any_above(NARROW) {
            Self::exact(1.0).div(self).where_below(NARROW.into(), share, narrow)
        } else {
            narrow
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn sqrt(self) -> Self {
        let root = self.mid.sqrt();
        // A negative lower end makes the spread NaN.
        Self::with_error(root, self.radius / (root + (self.mid - self.radius).sqrt()), UNIT)
    }

    #[cfg_attr(optimised, inline(always))]
    fn exp(self) -> Self {
        const WIDE: f64 = 0.5;
        // Below -700 the whole of a narrow ball maps under the radius floor.
        let value = self.mid.if_below(-700.0, 0.0, elementary::exp(self.mid));
        // e^r - 1 ≤ r + r² for r ≤ 1. The maximum only spares the square an underflow.
        let growth = self.radius * (self.radius.max(UNIT) + 1.0);
        let mut result = Self::rounded(value, value * (growth + EXP_ERROR));
        let top = (self.mid + self.radius).rounded_up();
        if self.radius.any_above(WIDE) {
            let half = elementary::exp(top) * 0.5;
            result =
                Self::rounded(half, half * (1.0 + 8.0 * UNIT)).where_below(WIDE.into(), self.radius, result);
        }
        result.valid_where_below(top + self.radius * 0.0, EXP_GREATEST.into())
    }

    #[cfg_attr(optimised, inline(always))]
    fn log(self) -> Self {
        let least = self.mid - self.radius;
        Self::with_error(elementary::log(self.mid), self.radius / least, LOG_ERROR)
            .valid_where_below(0.0.into(), least)
    }

    #[cfg_attr(optimised, inline(always))]
    fn sin(self) -> Self {
        let at = elementary::sin_cos(self.mid);
        self.wave(at.sin, at.cos, at.slack)
    }

    #[cfg_attr(optimised, inline(always))]
    fn cos(self) -> Self {
        let at = elementary::sin_cos(self.mid);
        self.wave(at.cos, at.sin, at.slack)
    }

    #[cfg_attr(optimised, inline(always))]
    fn atan(self) -> Self {
        const ABOVE_HALF_PI: f64 = std::f64::consts::FRAC_PI_2.next_up();
        let least = (self.mid.abs() - self.radius).max(0.0);
        let spread = self.radius / (least * least + 1.0);
        let near = Self::with_error(elementary::atan(self.mid), spread, ATAN_ERROR);
        near.where_below(near.radius, ABOVE_HALF_PI.into(), self.whole_range(ABOVE_HALF_PI))
    }

    #[cfg_attr(optimised, inline(always))]
    fn within_half(self) -> Self {
        let size = self.mid.abs();
        // Taking the larger from 1/2 is exact wherever the comparison is close.
        let room = Pack::from(0.5) - size.max(self.radius);
        Self { mid: self.mid, radius: room.if_below(size.min(self.radius), f64::INFINITY, self.radius) }
    }

    #[cfg_attr(optimised, inline(always))]
    fn empty_sum() -> ProductSum<R> {
        ProductSum { sum: 0.0.into(), lost: 0.0.into(), radius: 0.0.into() }
    }

    #[cfg_attr(optimised, inline(always))]
    fn add_product(total: &mut ProductSum<R>, a: Self, b: Self) {
        let product = a.mid * b.mid;
        let (sum, lost) = two_sum(total.sum, product);
        let lost = total.lost + lost;
        let radius = total.radius + (a.product_spread(b) + (product.abs() + lost.abs()) * UNIT);
        *total = ProductSum { sum, lost, radius };
    }

    #[cfg_attr(optimised, inline(always))]
    fn total(total: ProductSum<R>, terms: usize) -> Self {
        Self::with_error(total.sum + total.lost, total.radius * (1.0 + terms as f64 * f64::EPSILON), UNIT)
    }
}

/// A compensated sum of products in each lane.
#[derive(Clone, Copy)]
pub(super) struct ProductSum<R> {
    sum: Pack<R>,
    /// The sum of what the additions to `sum` lost.
    lost: Pack<R>,
    radius: Pack<R>,
}
