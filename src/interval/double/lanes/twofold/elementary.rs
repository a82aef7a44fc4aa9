//! Elementary functions: the value at the midpoint, in this same ball arithmetic, plus a bound on the slope.
//!
//! A lane that is wide or out of range gets the enclosure of the 53-bit balls.

use std::f64::consts::{FRAC_2_PI, LOG2_E};

use super::field::Twofold;
use super::series::{LN_2_TAIL, QUARTER_TURN_TAIL};
use crate::interval::double::elementary::{self, LN_2, QUARTER_TURN, ROUNDER, SIN_COS_GREATEST};
use crate::interval::double::lanes::format::{Enclosures, two_sum};
use crate::interval::double::pack::{Pack, pow2};
use crate::interval::double::register::Register;

/// Beyond this radius, the second double adds nothing.
const NARROW: f64 = pow2(-30);
const EXP_GREATEST: f64 = 700.0;

/// `fine` where `measure` is at most 1, else `coarse`. Where it is NaN, both must be invalid.
macro_rules! unless_above_one {
    ($measure:expr, $fine:expr, $coarse:expr) => {{
        let (measure, fine) = ($measure, $fine);
        if measure.any_above(1.0) {
            Self::from_coarse($coarse).where_below(1.0.into(), measure, fine)
        } else {
            fine
        }
    }};
}

impl<R: Register> Twofold<R> {
    /// The midpoint less `count·(head + tail)`, where taking `count·head` from its high part is exact.
    #[cfg_attr(optimised, inline(always))]
    fn reduced(self, count: Pack<R>, head: f64, tail: [f64; 2]) -> Self {
        Self::point(two_sum(self.high - count * head, self.low))
            .add(Self::constant(tail).mul(Self::exact(-count)))
    }

    /// Above 1 if the ball is wide, or the `size` larger than `greatest`, a power of two.
    #[cfg_attr(optimised, inline(always))]
    fn excess(self, size: Pack<R>, greatest: f64) -> Pack<R> {
        (size * greatest.recip()).max(self.radius * NARROW.recip())
    }

    /// At the midpoint, for one of at most [`EXP_GREATEST`] in size.
    #[cfg_attr(optimised, inline(always))]
    fn exp_of_midpoint(self) -> Self {
        let shifted = self.high * LOG2_E + ROUNDER;
        let value = self.reduced(shifted - ROUNDER, LN_2.head, LN_2_TAIL).series::<1>(0.0.into());
        let scale = shifted.add_bits(1023) << 52;
        Self::rounded((value.high * scale, value.low * scale), value.radius * scale)
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn exponential(self) -> Self {
        let value = self.exp_of_midpoint();
        // e^r - 1 ≤ r + r²
        let fine = value.widened((value.high + value.radius) * self.radius * (1.0 + NARROW));
        unless_above_one!(self.excess(self.high.abs() / EXP_GREATEST, 1.0), fine, self.coarse().exp())
    }

    /// With y near the logarithm and z = x·exp(-y) - 1, it is y + log(1 + z).
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn logarithm(self) -> Self {
        let guess = elementary::log(self.high);
        let near_one = Self::point((self.high, self.low)).mul(Self::exact(-guess).exp_of_midpoint());
        let z = near_one.add(Self::exact(-1.0));
        let half_square = z.mul(z).mul(Self::exact(-0.5));
        let (size, least) = (z.high.abs() + z.radius, Self::gap(self.high, self.radius));
        let fine =
            z.add(half_square).add(Self::exact(guess)).widened(size * size * size + self.radius / least);
        let fine = fine.valid_where_below(size, 0.25.into()).valid_where_below(0.0.into(), least);
        let excess = (guess.abs() / 660.0).max(self.radius * NARROW.recip() / self.high.abs());
        unless_above_one!(excess, fine, self.coarse().log())
    }

    /// `sin(midpoint + QUARTERS·π/2)`, for a midpoint of at most [`SIN_COS_GREATEST`] in size.
    #[cfg_attr(optimised, inline(always))]
    fn wave_of_midpoint<const QUARTERS: u64>(self) -> Self {
        let shifted = self.high * FRAC_2_PI + ROUNDER;
        let rest = self.reduced(shifted - ROUNDER, QUARTER_TURN.head, QUARTER_TURN_TAIL);
        // Bit 1 of the quadrant lands on the sign, and bit 0 on the only bit that 2.0 has set.
        let quadrant = shifted.add_bits(QUARTERS) << 62;
        let is_sine = (quadrant & 2.0) ^ 2.0;
        let series = rest.mul(rest).neg().series::<2>(is_sine);
        let value = series.mul(rest).where_below(0.0.into(), is_sine, series);
        Self { high: value.high ^ quadrant.sign(), low: value.low ^ quadrant.sign(), ..value }
    }

    #[cfg_attr(optimised, inline(always))]
    pub(super) fn wave<const QUARTERS: u64>(self) -> Self {
        // |cos' x| ≤ min(1, |x|)
        let slope = if QUARTERS == 0 { 1.0.into() } else { (self.high.abs() + self.radius).min(1.0) };
        let fine = self.wave_of_midpoint::<QUARTERS>().widened(self.radius * slope);
        let excess = self.excess(self.high.abs(), SIN_COS_GREATEST);
        unless_above_one!(excess, fine, if QUARTERS == 0 { self.coarse().sin() } else { self.coarse().cos() })
    }

    /// With y near the angle, the rest has the tangent (x·cos y - sin y)/(cos y + x·sin y).
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn arctangent(self) -> Self {
        let (x, guess) = (Self::point((self.high, self.low)), Self::exact(elementary::atan(self.high)));
        let (sin, cos) = (guess.wave_of_midpoint::<0>(), guess.wave_of_midpoint::<1>());
        let tangent = x.mul(cos).add(sin.neg()).div(x.mul(sin).add(cos));
        let (size, least) = (
            tangent.high.abs() + tangent.radius,
            Self::gap(self.high.abs(), self.radius).max(0.0).min(pow2(500)),
        );
        let fine = tangent.add(guess).widened(size * size * size + self.radius / (least * least + 1.0));
        let excess = self.radius / (self.high.abs() + 1.0) * NARROW.recip();
        unless_above_one!(excess, fine, self.coarse().atan())
    }
}
