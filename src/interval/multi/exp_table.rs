//! The exponential, the sine and the cosine at hundreds of digits and more, for callers that need many of them.
//!
//! Table entries take the leading bits of the reduced argument, eight each, and a Taylor series the
//! rest (docs/theory/multiprecision.md, "The tabulated exponential").

use std::f64::consts::{FRAC_2_PI, LOG2_E};
use std::sync::OnceLock;

use rug::float::Constant;
use rug::{Assign, Float, Integer};

use super::{Ball, Mag};

const LEVELS: usize = 8;
/// A rotation costs three products, and its series gains twice the bits.
const ROTATION_LEVELS: usize = 4;
const DIGITS: usize = 256;
/// The entries come from one seed by up to 64 squarings, each of which loses a bit.
const GUARD_BITS: u32 = 80;

/// `exp(±digit / DIGITS^(level + 1))`. An entry is made when first used, always in the same way,
/// so results do not depend on the order of calls.
#[derive(Debug)]
pub(super) struct ExpTable {
    bits: u32,
    ln_2: Ball,
    entries: Vec<OnceLock<Box<Ball>>>,
    half_pi: Ball,
    /// The cosine and the sine of the same numbers.
    rotations: Vec<OnceLock<Box<[Ball; 2]>>>,
}

impl ExpTable {
    pub fn new(bits: u32) -> Self {
        let bits = bits + GUARD_BITS;
        let ln_2 = Ball::build(bits, |ball| ball.set_rounded(Constant::Log2, Mag::ZERO));
        let (half_pi, rotations) =
            (Ball::pi(bits).mul_pow2(-1), vec![OnceLock::new(); ROTATION_LEVELS * DIGITS]);
        Self { bits, ln_2, entries: vec![OnceLock::new(); 2 * LEVELS * DIGITS], half_pi, rotations }
    }

    /// The digit is not 0.
    fn entry(&self, sign: i64, level: usize, digit: usize) -> &Ball {
        self.entries[(2 * level + usize::from(sign < 0)) * DIGITS + digit].get_or_init(|| {
            let lowest_bit = 1 << digit.trailing_zeros();
            Box::new(match digit {
                1 if level == LEVELS - 1 => Ball::from_i64(sign, self.bits).mul_pow2(-64).exp(),
                1 => self.entry(sign, level + 1, DIGITS / 2).square(),
                _ if digit == lowest_bit => self.entry(sign, level, digit / 2).square(),
                _ => self.entry(sign, level, digit - lowest_bit) * self.entry(sign, level, lowest_bit),
            })
        })
    }

    /// Fails for an argument that is 0, wide or huge.
    pub fn exp(&self, x: &Ball) -> Option<Ball> {
        if !x.has_small_radius() || x.mid().get_exp()? > 28 {
            return None;
        }
        // exp(x) = 2^k · exp(t). Rounding k toward 0 leaves a small argument small.
        let k = (x.mid().to_f64() * LOG2_E) as i64;
        let t = (x - self.ln_2.mul_i64(k)).widened(Mag::pow2(-i64::from(self.bits)));
        let scaled = (t.mid().clone() << self.bits).to_integer()?;
        let sign = if scaled < 0 { -1 } else { 1 };
        let (size, rest_bits) = (scaled.abs(), self.bits - 64);
        let digits = Integer::from(&size >> rest_bits).to_u64()?.to_be_bytes();
        let mut value = self.taylor(size.keep_bits(rest_bits) * sign, |k| k + 1);
        let mut spare = Ball::zero(self.bits);
        for (level, digit) in digits.into_iter().enumerate().filter(|&(_, digit)| digit != 0) {
            spare.set_mul(&value, self.entry(sign, level, digit.into()));
            std::mem::swap(&mut value, &mut spare);
        }
        Some(value.widened(value.magnitude() * t.exp_spread()).mul_pow2(k))
    }

    /// The digit is not 0.
    fn rotation(&self, level: usize, digit: usize) -> &[Ball; 2] {
        self.rotations[level * DIGITS + digit].get_or_init(|| {
            let lowest_bit = 1 << digit.trailing_zeros();
            let doubled = |half| rotate(half, half);
            Box::new(match digit {
                1 if level == ROTATION_LEVELS - 1 => {
                    let (sin, cos) = Ball::from_i64(1, self.bits).mul_pow2(-32).sin_cos();
                    [cos, sin]
                }
                1 => doubled(self.rotation(level + 1, DIGITS / 2)),
                _ if digit == lowest_bit => doubled(self.rotation(level, digit / 2)),
                _ => rotate(self.rotation(level, digit - lowest_bit), self.rotation(level, lowest_bit)),
            })
        })
    }

    /// `sin(x + quarters·π/2)`. Fails for an argument that is tiny, wide or huge.
    pub fn sin(&self, x: &Ball, quarters: i64) -> Option<Ball> {
        if x.radius() > Mag::pow2(-i64::from(self.bits / 2)) || !(-32..=28).contains(&x.mid().get_exp()?) {
            return None;
        }
        let turns = (x.mid().to_f64() * FRAC_2_PI).round() as i64;
        let t = (x - self.half_pi.mul_i64(turns)).widened(Mag::pow2(-i64::from(self.bits)));
        let scaled = (t.mid().clone() << self.bits).to_integer()?;
        let (is_negative, size, rest_bits) = (scaled < 0, scaled.abs(), self.bits - 32);
        let digits = Integer::from(&size >> rest_bits).to_u32()?.to_be_bytes();
        let rest = size.keep_bits(rest_bits);
        let square = Integer::from(rest.square_ref()) >> self.bits;
        let ratio =
            self.taylor(-square, |k| (2 * k + 2) * (2 * k + 3)).widened(Mag::pow2(-i64::from(self.bits)));
        let sin = ratio * Ball::new(Float::with_val(self.bits, rest) >> self.bits, Mag::ZERO);
        let mut pair = [(Ball::from_i64(1, 2) - sin.square()).sqrt(), sin];
        for (level, digit) in digits.into_iter().enumerate().filter(|&(_, digit)| digit != 0) {
            pair = rotate(&pair, self.rotation(level, digit.into()));
        }
        let ([cos, sin], quadrant) = (pair, (turns + quarters).rem_euclid(4));
        let (value, is_negated) =
            if quadrant % 2 == 0 { (sin, is_negative != (quadrant == 2)) } else { (cos, quadrant == 3) };
        Some(if is_negated { -value } else { value }.widened(t.radius()))
    }

    /// The series in `z · 2^-bits`, which is below 2^-64, by rectangular splitting. Its coefficient of degree 0 is 1,
    /// and the one after degree k is smaller by `divisor(k)`, at least k + 1.
    fn taylor(&self, z: Integer, divisor: fn(u64) -> u64) -> Ball {
        let (bits, zeros) = (self.bits, self.bits - z.significant_bits());
        // The first term left out is at most 2^-gained.
        let (mut terms, mut gained) = (0u32, 0);
        while gained <= bits {
            terms += 1;
            gained += zeros + terms.ilog2();
        }
        let width = terms.isqrt() as usize;
        let mut powers = vec![Integer::from(1) << bits, z];
        for i in 2..=width {
            powers.push(Integer::from(&powers[i / 2] * &powers[i - i / 2]) >> bits);
        }
        // The partial sum is sum / denominator, so that most divisions are put off.
        let (mut sum, mut denominator, mut factor) = (Integer::new(), 1u64, Integer::new());
        for k in (0..terms).rev() {
            if denominator.checked_mul(divisor(k.into())).is_none() {
                sum /= std::mem::replace(&mut denominator, 1);
            }
            denominator *= divisor(k.into());
            let column = k as usize % width;
            sum += &powers[column] * denominator;
            if column == 0 && k > 0 {
                // This product will be multiplied by z^(k - width), so its low bits do not matter.
                let dropped = (k - width as u32) * zeros;
                factor.assign(&powers[width] >> dropped);
                sum >>= dropped;
                sum *= &factor;
                sum <<= 2 * dropped as i32 - bits as i32;
            }
        }
        sum /= denominator;
        let error = Mag::from_f64(f64::from(16 * terms + 2)).mul_pow2(-i64::from(bits));
        Ball::new(Float::with_val(bits + 1, sum) >> bits, error)
    }
}

/// The cosine and the sine of a sum of two angles.
fn rotate([a_cos, a_sin]: &[Ball; 2], [b_cos, b_sin]: &[Ball; 2]) -> [Ball; 2] {
    let (cosines, sines) = (a_cos * b_cos, a_sin * b_sin);
    [&cosines - &sines, (a_cos + a_sin) * (b_cos + b_sin) - cosines - sines]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::interval::multi::conformance::samples::{Function, bracket, holds, number, run};

    /// Rounding to the caller's precision would hide an error in the guard bits.
    #[test]
    fn the_series_is_within_its_bound() {
        let table = ExpTable::new(3400);
        run(300, (number(table.bits), 64..300i32, 0..12), |(x, zeros, kind)| {
            let shift = x.get_exp().unwrap_or(0) + if kind == 0 { 13 * zeros } else { zeros };
            let z = (x >> (shift - table.bits as i32)).trunc().to_integer().unwrap();
            let truth = bracket(&(Float::with_val(4000, &z) >> table.bits), Float::exp_round);
            prop_assert!(holds(&table.taylor(z, |k| k + 1), &truth));
            Ok(())
        });
    }

    #[test]
    fn sines_and_cosines_hold_their_values_in_the_guard_bits_too() {
        let table = ExpTable::new(900);
        run(400, (number(900), -32..28i32), |(x, exponent)| {
            let x = x.clone() >> (x.get_exp().unwrap_or(0) - exponent);
            for (quarters, function) in [(0, Float::sin_round as Function), (1, Float::cos_round)] {
                let Some(value) = table.sin(&Ball::new(x.clone(), Mag::ZERO), quarters) else { continue };
                prop_assert!(holds(&value, &bracket(&Float::with_val(2000, &x), function)));
                prop_assert!(value.radius() < Mag::pow2(-900));
            }
            Ok(())
        });
    }
}
