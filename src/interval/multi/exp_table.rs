//! The exponential at hundreds of digits and more, for callers that need many of them.
//!
//! Eight table entries take the leading 64 bits of the reduced argument, and a Taylor series the
//! rest (docs/theory/multiprecision.md, "The tabulated exponential").

use std::f64::consts::LOG2_E;
use std::sync::OnceLock;

use rug::float::Constant;
use rug::{Assign, Float, Integer};

use super::{Ball, Mag};

const LEVELS: usize = 8;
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
}

impl ExpTable {
    pub fn new(bits: u32) -> Self {
        let bits = bits + GUARD_BITS;
        let ln_2 = Ball::build(bits, |ball| ball.set_rounded(Constant::Log2, Mag::ZERO));
        Self { bits, ln_2, entries: vec![OnceLock::new(); 2 * LEVELS * DIGITS] }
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
        let mut value = self.taylor(size.keep_bits(rest_bits) * sign);
        let mut spare = Ball::zero(self.bits);
        for (level, digit) in digits.into_iter().enumerate().filter(|&(_, digit)| digit != 0) {
            spare.set_mul(&value, self.entry(sign, level, digit.into()));
            std::mem::swap(&mut value, &mut spare);
        }
        Some(value.widened(value.magnitude() * t.exp_spread()).mul_pow2(k))
    }

    /// The exponential of `z · 2^-bits`, which is below 2^-64, by rectangular splitting.
    fn taylor(&self, z: Integer) -> Ball {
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
            if denominator.checked_mul(u64::from(k + 1)).is_none() {
                sum /= std::mem::replace(&mut denominator, 1);
            }
            denominator *= u64::from(k + 1);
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::interval::multi::conformance::samples::{bracket, holds, number, run};

    /// Rounding to the caller's precision would hide an error in the guard bits.
    #[test]
    fn the_series_is_within_its_bound() {
        let table = ExpTable::new(3400);
        run(300, (number(table.bits), 64..300i32, 0..12), |(x, zeros, kind)| {
            let shift = x.get_exp().unwrap_or(0) + if kind == 0 { 13 * zeros } else { zeros };
            let z = (x >> (shift - table.bits as i32)).trunc().to_integer().unwrap();
            let truth = bracket(&(Float::with_val(4000, &z) >> table.bits), Float::exp_round);
            prop_assert!(holds(&table.taylor(z), &truth));
            Ok(())
        });
    }
}
