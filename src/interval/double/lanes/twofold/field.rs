//! Sums, products, quotients and roots. Each radius collects the roundings that the operation really made.

use crate::interval::double::lanes::balls::{Balls, RADIUS_FLOOR};
use crate::interval::double::lanes::format::{Enclosures, two_sum};
use crate::interval::double::pack::{Pack, UNIT, pow2};
use crate::interval::double::register::Register;

/// `high + low ± radius` in each lane, with `|low| ≤ 2·UNIT·|high|`.
#[derive(Clone, Copy)]
pub(in crate::interval::double::lanes) struct Twofold<R> {
    pub(super) high: Pack<R>,
    pub(super) low: Pack<R>,
    pub(super) radius: Pack<R>,
}

/// The sum is `high + middle + low`, of which only the last is rounded.
#[derive(Clone, Copy)]
pub(in crate::interval::double::lanes) struct ProductSum<R> {
    high: Pack<R>,
    middle: Pack<R>,
    low: Pack<R>,
    radius: Pack<R>,
}

impl<R: Register> Twofold<R> {
    /// From a normalized pair, and a radius that was itself computed with up to 28 roundings.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn rounded((high, low): (Pack<R>, Pack<R>), radius: Pack<R>) -> Self {
        // The low part is not finite if the high part has overflowed.
        Self { high, low, radius: radius * (1.0 + 32.0 * UNIT) + (low * 0.0 + RADIUS_FLOOR) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn point((high, low): (Pack<R>, Pack<R>)) -> Self {
        Self { high, low, radius: 0.0.into() }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn widened(self, error: Pack<R>) -> Self {
        Self::rounded((self.high, self.low), self.radius + error)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn coarse(self) -> Balls<R> {
        Balls::rounded(self.high, self.radius + self.low.abs())
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn from_coarse(balls: Balls<R>) -> Self {
        Self { high: balls.mid, low: 0.0.into(), radius: balls.radius }
    }

    /// At most the least modulus, but for one rounding. Positive only if 0 is excluded.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn gap(size: Pack<R>, radius: Pack<R>) -> Pack<R> {
        size.mul_add(1.0 - 4.0 * UNIT, -radius)
    }

    /// The product as a pair that is not yet normalized, and its radius.
    #[cfg_attr(optimised, inline(always))]
    fn product(self, other: Self) -> [Pack<R>; 3] {
        let high = self.high * other.high;
        let partial = self.high.mul_add(other.low, self.high.mul_add(other.high, -high));
        let low = self.low.mul_add(other.high, partial);
        let error = (partial.abs() + low.abs()).mul_add(UNIT, (self.low * other.low).abs());
        let spread = self.high.abs().mul_add(other.radius, error);
        [high, low, self.radius.mul_add(other.high.abs() + other.radius, spread)]
    }
}

/// Dekker's exact sum, for `|large| ≥ |small|`.
#[cfg_attr(optimised, inline(always))]
pub(super) fn quick_two_sum<R: Register>(large: Pack<R>, small: Pack<R>) -> (Pack<R>, Pack<R>) {
    let sum = large + small;
    (sum, small - (sum - large))
}

impl<R: Register> Enclosures<R, 3> for Twofold<R> {
    type Sum = ProductSum<R>;

    #[cfg_attr(optimised, inline(always))]
    fn from_parts([high, low, radius]: [Pack<R>; 3]) -> Self {
        Self { high, low, radius }
    }

    #[cfg_attr(optimised, inline(always))]
    fn parts(self) -> [Pack<R>; 3] {
        [self.high, self.low, self.radius]
    }

    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, ..self }
    }

    #[cfg_attr(optimised, inline(always))]
    fn abs(self) -> Self {
        Self { high: self.high.abs(), low: self.low ^ self.high.sign(), ..self }
    }

    #[cfg_attr(optimised, inline(always))]
    fn add(self, other: Self) -> Self {
        let ((high, lost), lows) = (two_sum(self.high, other.high), self.low + other.low);
        let low = lost + lows;
        Self::rounded(two_sum(high, low), (lows.abs() + low.abs()) * UNIT + (self.radius + other.radius))
    }

    #[cfg_attr(optimised, inline(always))]
    fn mul(self, other: Self) -> Self {
        let [high, low, radius] = self.product(other);
        Self::rounded(quick_two_sum(high, low), radius)
    }

    #[cfg_attr(optimised, inline(always))]
    fn div(self, other: Self) -> Self {
        let high = self.high / other.high;
        let partial = (-high).mul_add(other.high, self.high) + self.low;
        let rest = (-high).mul_add(other.low, partial);
        let (low, least) = (rest / other.high, Self::gap(other.high.abs(), other.radius));
        // A small divisor would magnify an underflow in these past the radius floor.
        let underflow = (self.high.abs() * 16.0).min(f64::MIN_POSITIVE);
        let error = (partial.abs() + rest.abs()).mul_add(UNIT, (low * other.low).abs() + underflow);
        let spread = high.abs().mul_add(other.radius, self.radius + error) / least;
        Self::rounded(two_sum(high, low), low.abs().mul_add(UNIT, spread))
            .valid_where_below(pow2(-1000).into(), least)
    }

    #[cfg_attr(optimised, inline(always))]
    fn sqrt(self) -> Self {
        let (high, least) = (self.high.sqrt(), Self::gap(self.high, self.radius));
        let low = ((-high).mul_add(high, self.high) + self.low) / (high + high);
        let spread = (self.radius + pow2(-1020)) / (high + least.sqrt());
        Self::rounded(quick_two_sum(high, low), low.abs().mul_add(3.25 * UNIT, spread))
            .valid_where_below(pow2(-960).into(), least)
    }

    #[cfg_attr(optimised, inline(always))]
    fn exp(self) -> Self {
        self.exponential()
    }

    #[cfg_attr(optimised, inline(always))]
    fn log(self) -> Self {
        self.logarithm()
    }

    #[cfg_attr(optimised, inline(always))]
    fn sin(self) -> Self {
        self.wave::<0>()
    }

    #[cfg_attr(optimised, inline(always))]
    fn cos(self) -> Self {
        self.wave::<1>()
    }

    #[cfg_attr(optimised, inline(always))]
    fn atan(self) -> Self {
        self.arctangent()
    }

    #[cfg_attr(optimised, inline(always))]
    fn within_half(self) -> Self {
        self.valid_where_below(self.coarse().within_half().radius, f64::INFINITY.into())
    }

    #[cfg_attr(optimised, inline(always))]
    fn empty_sum() -> ProductSum<R> {
        let zero = Pack::from(0.0);
        ProductSum { high: zero, middle: zero, low: zero, radius: zero }
    }

    #[cfg_attr(optimised, inline(always))]
    fn add_product(sum: &mut ProductSum<R>, a: Self, b: Self) {
        let [high, low, radius] = a.product(b);
        let (high, carried) = two_sum(sum.high, high);
        let (small, first) = two_sum(carried, low);
        let (middle, second) = two_sum(sum.middle, small);
        let (lost, before) = (first + second, sum.radius + radius);
        let low = sum.low + lost;
        *sum = ProductSum { high, middle, low, radius: (lost.abs() + low.abs()).mul_add(UNIT, before) };
    }

    #[cfg_attr(optimised, inline(always))]
    fn total(sum: ProductSum<R>, terms: usize) -> Self {
        let (high, lost) = two_sum(sum.high, sum.middle);
        let low = lost + sum.low;
        let radius = sum.radius * (1.0 + 2.0 * terms as f64 * f64::EPSILON);
        Self::rounded(two_sum(high, low), low.abs().mul_add(UNIT, radius))
    }
}
