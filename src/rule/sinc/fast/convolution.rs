//! The exact convolution of two lists of big integers (docs/theory/rules.md, "The packed correlation").

use gmp_mpfr_sys::gmp::limb_t;
use rug::integer::Order;
use rug::ops::{NegAssign, SubFrom};
use rug::{Assign, Integer};

use crate::budget::{Budget, Stopped};
use crate::rule::fixed::bit_length;

/// GMP cannot be interrupted, and multiplies two integers of this length in about a quarter second.
const LONGEST_PACKED_BITS: usize = 32 << 20;

/// `Σ_(p+q=n) a[p]·b[q]` for each n. Neither list is empty.
pub(super) fn convolve(a: &[&Integer], b: &[&Integer], budget: &Budget) -> Result<Vec<Integer>, Stopped> {
    if coefficient_bits(a, b) as usize * (a.len() + b.len()) <= 2 * LONGEST_PACKED_BITS {
        Ok(by_packing(a, b))
    } else {
        by_transform(a, b, budget)
    }
}

/// Every coefficient of the convolution fits in this many bits, sign included.
fn coefficient_bits(a: &[&Integer], b: &[&Integer]) -> u32 {
    let longest =
        |values: &[&Integer]| values.iter().map(|value| value.significant_bits()).max().unwrap_or(0);
    longest(a) + longest(b) + bit_length(a.len().min(b.len())) + 1
}

/// `Σ values[p] · 2^(p · slot limbs)`, where each value is shorter than a slot.
fn pack(values: &[&Integer], slot: usize) -> Integer {
    let of_sign = |negative: bool| {
        let len = values.iter().rposition(|value| value.is_negative() == negative).map_or(0, |last| last + 1);
        let mut limbs = vec![0; len * slot];
        for (place, value) in limbs.chunks_mut(slot).zip(values) {
            if value.is_negative() == negative {
                place[..value.as_limbs().len()].copy_from_slice(value.as_limbs());
            }
        }
        Integer::from_digits::<limb_t>(&limbs, Order::Lsf)
    };
    of_sign(false) - of_sign(true)
}

/// Reads the coefficients off one product, as its signed digits.
pub(in crate::rule) fn by_packing(a: &[&Integer], b: &[&Integer]) -> Vec<Integer> {
    let slot = coefficient_bits(a, b).div_ceil(limb_t::BITS);
    let product = pack(a, slot as usize) * pack(b, slot as usize);

    let base = Integer::from(1) << (slot * limb_t::BITS);
    let (mut slots, mut carry) = (product.as_limbs().chunks(slot as usize), false);
    let next_digit = || {
        let mut digit = Integer::from_digits(slots.next().unwrap_or(&[]), Order::Lsf) + u32::from(carry);
        carry = digit.significant_bits() >= slot * limb_t::BITS;
        if carry {
            digit -= &base;
        }
        if product.is_negative() { -digit } else { digit }
    };
    std::iter::repeat_with(next_digit).take(a.len() + b.len() - 1).collect()
}

/// The integers modulo `2^bits + 1`, where 2 is a root of unity of order `2·bits`.
///
/// Residues are signed, and may be a few bits longer than the modulus.
struct Ring<'a> {
    bits: u32,
    budget: &'a Budget,
    high: Integer,
}

impl Ring<'_> {
    /// Multiplies by `2^shift` with `shift ≤ bits`, and folds what passes `2^bits ≡ -1` back in.
    fn rotate(&mut self, value: &mut Integer, shift: u32) {
        self.high.assign(&*value >> (self.bits - shift));
        value.keep_bits_mut(self.bits - shift);
        *value <<= shift;
        *value -= &self.high;
    }

    /// `(a, b) → (a + b, a - b)`
    fn butterfly(&mut self, a: &mut Integer, b: &mut Integer) {
        self.high.assign(&*a + &*b);
        b.sub_from(&*a);
        std::mem::swap(a, &mut self.high);
    }

    /// Looks at the budget, unless the step on `len` values is too short to be worth it.
    fn check(&self, len: usize) -> Result<(), Stopped> {
        if len >= 128 { self.budget.check() } else { Ok(()) }
    }

    /// The Fourier transform, in bit-reversed order.
    fn forward(&mut self, values: &mut [Integer]) -> Result<(), Stopped> {
        let (left, right) = values.split_at_mut(values.len() / 2);
        let Some(root) = self.bits.checked_div(left.len() as u32) else { return Ok(()) };
        self.check(left.len())?;
        for (index, (a, b)) in (0..).zip(left.iter_mut().zip(&mut *right)) {
            self.butterfly(a, b);
            self.rotate(b, index * root);
        }
        self.forward(left)?;
        self.forward(right)
    }

    /// Undoes [`Self::forward`], but for a factor of the length.
    fn backward(&mut self, values: &mut [Integer]) -> Result<(), Stopped> {
        let (left, right) = values.split_at_mut(values.len() / 2);
        let Some(root) = self.bits.checked_div(left.len() as u32) else { return Ok(()) };
        self.backward(left)?;
        self.backward(right)?;
        self.check(left.len())?;
        for (index, (a, b)) in (0..).zip(left.iter_mut().zip(right)) {
            // 2^-e ≡ -2^(bits - e)
            self.rotate(b, self.bits - index * root);
            b.neg_assign();
            self.butterfly(a, b);
        }
        Ok(())
    }
}

/// Multiplies the Fourier transforms of the lists. No single step is long, whatever the precision.
pub(in crate::rule) fn by_transform(
    a: &[&Integer],
    b: &[&Integer],
    budget: &Budget,
) -> Result<Vec<Integer>, Stopped> {
    let count = a.len() + b.len() - 1;
    let len = count.next_power_of_two();
    let bits = (coefficient_bits(a, b) + len.ilog2()).next_multiple_of(len.div_ceil(2) as u32);
    let mut ring = Ring { bits, budget, high: Integer::new() };
    let mut transform = |values: &[&Integer]| {
        let mut padded: Vec<Integer> = values.iter().map(|&value| value.clone()).collect();
        padded.resize(len, Integer::new());
        ring.forward(&mut padded).map(|()| padded)
    };
    let (mut values, factors) = (transform(a)?, transform(b)?);

    let mut product = Integer::new();
    for (value, factor) in values.iter_mut().zip(factors) {
        budget.check()?;
        product.assign(&*value * &factor);
        ring.rotate(&mut product, 0);
        value.assign(&product);
    }
    ring.backward(&mut values)?;
    values.truncate(count);
    let modulus = (Integer::from(1) << bits) + 1_u32;
    Ok(values.into_iter().map(|value| value.div_rem_round(modulus.clone()).1 >> len.ilog2()).collect())
}
