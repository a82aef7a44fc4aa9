//! Midpoint and radius in each lane (docs/theory/double-precision.md, "Midpoint and radius").
//!
//! A lane is invalid if its radius is infinite or NaN, which every formula here passes on. The
//! midpoint of a valid lane is finite.

use crate::interval::double::{
    elementary::{self, ATAN_ERROR, EXP_ERROR, EXP_GREATEST, LOG_ERROR, SIN_COS_ERROR, SIN_COS_GREATEST},
    pack::{Pack, UNIT, pow2},
    register::Register,
};

/// Added to each rounded radius. It covers underflow, and keeps radii out of the slow subnormal range.
const RADIUS_FLOOR: f64 = pow2(-1000);

/// One enclosure `mid ± radius` in each lane.
#[derive(Clone, Copy)]
pub(super) struct Balls<R> {
    pub mid: Pack<R>,
    pub radius: Pack<R>,
}

impl<R: Register> Balls<R> {
    #[inline(always)]
    pub fn splat(mid: f64, radius: f64) -> Self {
        Self { mid: mid.into(), radius: radius.into() }
    }

    #[inline(always)]
    pub fn load(mids: &[f64], radii: &[f64]) -> Self {
        Self { mid: Pack(R::load(mids)), radius: Pack(R::load(radii)) }
    }

    /// From a radius that was itself computed with up to 12 roundings.
    #[inline(always)]
    fn rounded(mid: Pack<R>, radius: Pack<R>) -> Self {
        Self { mid, radius: radius * (1.0 + 16.0 * UNIT) + RADIUS_FLOOR }
    }

    /// From the spread that the operands' radii cause, and the relative error of `mid`.
    #[inline(always)]
    fn with_error(mid: Pack<R>, spread: Pack<R>, error: f64) -> Self {
        Self::rounded(mid, spread + mid.abs() * error)
    }

    /// `self` where `a < b`, and `otherwise` elsewhere, NaN included.
    #[inline(always)]
    pub fn where_below(self, a: Pack<R>, b: Pack<R>, otherwise: Self) -> Self {
        Self {
            mid: a.if_below(b, self.mid, otherwise.mid),
            radius: a.if_below(b, self.radius, otherwise.radius),
        }
    }

    /// `self` where `a < b`, and invalid elsewhere.
    #[inline(always)]
    fn valid_where_below(self, a: Pack<R>, b: Pack<R>) -> Self {
        Self { mid: self.mid, radius: a.if_below(b, self.radius, f64::INFINITY) }
    }

    /// `0 ± bound`, invalid where `self` is.
    #[inline(always)]
    fn whole_range(self, bound: f64) -> Self {
        Self { mid: 0.0.into(), radius: self.radius * 0.0 + bound }
    }

    #[inline(always)]
    pub fn neg(self) -> Self {
        Self { mid: -self.mid, radius: self.radius }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { mid: self.mid.abs(), radius: self.radius }
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        Self::with_error(self.mid + other.mid, self.radius + other.radius, UNIT)
    }

    #[inline(always)]
    fn product_spread(self, other: Self) -> Pack<R> {
        self.radius * (other.mid.abs() + other.radius) + self.mid.abs() * other.radius
    }

    #[inline(always)]
    pub fn mul(self, other: Self) -> Self {
        Self::with_error(self.mid * other.mid, self.product_spread(other), UNIT)
    }

    #[inline(always)]
    pub fn div(self, other: Self) -> Self {
        let least = other.mid.abs() - other.radius;
        let quotient = self.mid / other.mid;
        // A small divisor would magnify an underflow of the product below past the radius floor.
        let underflow = self.mid.abs().min(f64::MIN_POSITIVE);
        let spread = (self.radius + quotient.abs() * other.radius + underflow) / least;
        Self::with_error(quotient, spread, UNIT).valid_where_below(0.0.into(), least)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let root = self.mid.sqrt();
        // A negative lower end makes the spread NaN.
        Self::with_error(root, self.radius / (root + (self.mid - self.radius).sqrt()), UNIT)
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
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

    #[inline(always)]
    pub fn log(self) -> Self {
        let least = self.mid - self.radius;
        Self::with_error(elementary::log(self.mid), self.radius / least, LOG_ERROR)
            .valid_where_below(0.0.into(), least)
    }

    #[inline(always)]
    pub fn sin(self) -> Self {
        let at = elementary::sin_cos(self.mid);
        self.wave(at.sin, at.cos, at.slack)
    }

    #[inline(always)]
    pub fn cos(self) -> Self {
        let at = elementary::sin_cos(self.mid);
        self.wave(at.cos, at.sin, at.slack)
    }

    /// A sine or cosine from its value and slope at the midpoint.
    #[inline(always)]
    fn wave(self, value: Pack<R>, slope: Pack<R>, slack: Pack<R>) -> Self {
        let steepest = (slope.abs() + slack + self.radius).min(1.0);
        let near = Self::with_error(value, self.radius * steepest + slack, SIN_COS_ERROR);
        let radius = self.mid.abs().if_above(SIN_COS_GREATEST, 1.0, near.radius);
        near.where_below(radius, 1.0.into(), self.whole_range(1.0))
    }

    #[inline(always)]
    pub fn atan(self) -> Self {
        const ABOVE_HALF_PI: f64 = std::f64::consts::FRAC_PI_2.next_up();
        let least = (self.mid.abs() - self.radius).max(0.0);
        let spread = self.radius / (least * least + 1.0);
        let near = Self::with_error(elementary::atan(self.mid), spread, ATAN_ERROR);
        near.where_below(near.radius, ABOVE_HALF_PI.into(), self.whole_range(ABOVE_HALF_PI))
    }

    #[inline(always)]
    pub fn within_half(self) -> Self {
        let size = self.mid.abs();
        // Taking the larger from 1/2 is exact wherever the comparison is close.
        let room = Pack::from(0.5) - size.max(self.radius);
        Self { mid: self.mid, radius: room.if_below(size.min(self.radius), f64::INFINITY, self.radius) }
    }

    #[inline(always)]
    pub fn tighter(self, other: Self) -> Self {
        other.where_below(other.radius, self.radius.min(f64::INFINITY), self)
    }
}

/// A compensated sum of products in each lane, whose error does not grow with the number of terms.
#[derive(Clone, Copy)]
pub(super) struct ProductSum<R> {
    sum: Pack<R>,
    /// The sum of what the additions to `sum` lost.
    lost: Pack<R>,
    radius: Pack<R>,
}

impl<R: Register> ProductSum<R> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { sum: 0.0.into(), lost: 0.0.into(), radius: 0.0.into() }
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: Balls<R>, b: Balls<R>) {
        let product = a.mid * b.mid;
        // Knuth's TwoSum gives the rounding error of the addition exactly.
        let sum = self.sum + product;
        let taken = sum - self.sum;
        self.lost = self.lost + ((self.sum - (sum - taken)) + (product - taken));
        self.sum = sum;
        self.radius = self.radius + (a.product_spread(b) + (product.abs() + self.lost.abs()) * UNIT);
    }

    /// The enclosure after at most `terms` products.
    #[inline(always)]
    pub fn total(self, terms: usize) -> Balls<R> {
        Balls::with_error(self.sum + self.lost, self.radius * (1.0 + terms as f64 * f64::EPSILON), UNIT)
    }
}
