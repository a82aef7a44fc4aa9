//! The product-type Sinc sum through big-integer multiplication.
//!
//! The kernel depends on `ri - j` alone, so the sum is a dot product of σ with the correlation of U
//! and V. With midpoints rounded to integers and packed side by side, one product of two long
//! integers forms that correlation exactly (docs/theory/rules.md, "The packed correlation").

use gmp_mpfr_sys::gmp::limb_t;
use rug::Integer;
use rug::integer::Order;

use super::bound::kernel_bound;
use super::fixed::{self, bit_length};
use super::product_ns;
use super::sigma::Sigma;
use super::sinc::{Direction, Grid};
use crate::budget::{Budget, Stopped};
use crate::interval::{Arithmetic, Ball, Column, Mag};

/// The longest packed integer. It caps the memory, and the time between two looks at the budget.
pub(super) const BLOCK_BITS: usize = 48 << 20;

/// A column's midpoints as integers, and what that rounding leaves out.
struct Rounded {
    values: Vec<Integer>,
    unit: i64,
    /// Bounds the 1-norm of the true entries, and that of the rounded ones.
    norm: Mag,
    /// Bounds the 1-norm of their difference.
    error: Mag,
}

impl Rounded {
    /// None if an entry is invalid.
    fn new<A: Arithmetic>(arith: &A, column: &A::Column, budget: &Budget) -> Result<Option<Self>, Stopped> {
        let len = column.len();
        let norm = (0..len).fold(Mag::ZERO, |sum, index| sum + arith.magnitude(column, index));
        if !norm.is_finite() {
            return Ok(None);
        }
        if norm.is_zero() {
            return Ok(Some(Self { values: vec![Integer::new(); len], unit: 0, norm, error: Mag::ZERO }));
        }
        let unit = norm.log2() as i64 - i64::from(arith.bits() + bit_length(len) + 1);
        let mut error = Mag::from_f64(len as f64).mul_pow2(unit);
        let mut values = Vec::with_capacity(len);
        for index in 0..len {
            if index % 256 == 255 {
                budget.check()?;
            }
            let entry = arith.ball(column, index);
            error = error + entry.radius();
            values.push(fixed::from_mid(&entry, unit));
        }
        Ok(error.is_finite().then_some(Self { values, unit, norm: norm + error, error }))
    }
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

/// Calls `visit` with n and `Σ_(p+q=n) a[p]·b[q]`, for each n where that is not zero.
fn convolve(a: &[&Integer], b: &[&Integer], mut visit: impl FnMut(usize, &Integer)) {
    let longest = |values: &[&Integer]| values.iter().map(|v| v.significant_bits()).max().unwrap_or(0);
    // Every coefficient is below half a slot in size, which leaves room for its sign.
    let slot = (longest(a) + longest(b) + bit_length(a.len().min(b.len())) + 1).div_ceil(limb_t::BITS);
    let slot_bits = slot * limb_t::BITS;
    let product = pack(a, slot as usize) * pack(b, slot as usize);

    let modulus = Integer::from(1) << slot_bits;
    let (mut digit, mut carry) = (Integer::new(), false);
    let mut slots = product.as_limbs().chunks(slot as usize);
    for n in 0..a.len() + b.len() - 1 {
        digit.assign_digits(slots.next().unwrap_or(&[]), Order::Lsf);
        digit += u32::from(carry);
        carry = digit.significant_bits() >= slot_bits;
        if carry {
            digit -= &modulus;
        }
        if !digit.is_zero() {
            if product.is_negative() { visit(n, &digit.as_neg()) } else { visit(n, &digit) }
        }
    }
}

/// Consecutive outer nodes, and inner nodes that descend by the grid's ratio.
struct Block<'a> {
    term: usize,
    outer: Vec<&'a Integer>,
    inner: Vec<&'a Integer>,
    /// `ri - j` for the first of each.
    offset: i64,
}

impl Block<'_> {
    /// The exact sum of the rounded terms, in the product of the three units.
    fn sum(&self, sigma: &Sigma, ratio: u32, direction: Direction) -> Integer {
        let (mut sum, mut factor) = (Integer::new(), Integer::new());
        convolve(&self.outer, &self.inner, |n, coefficient| {
            sigma.assign_shifted(&mut factor, self.offset + n as i64 * i64::from(ratio), direction.halves());
            sum += &factor * coefficient;
        });
        sum
    }
}

/// Cuts `values` into the fewest runs of at most `most`, nearly equal, each with its start.
fn runs<T>(values: &[T], most: usize) -> impl Iterator<Item = (usize, &[T])> {
    let size = values.len().div_ceil(values.len().div_ceil(most).max(1)).max(1);
    (0..).step_by(size).zip(values.chunks(size))
}

/// [`super::sinc::product_sum`], with packed integers of about `block_bits` at most.
pub(super) fn packed_sum<A: Arithmetic>(
    arith: &A,
    grid: &Grid,
    direction: Direction,
    terms: &[(A::Column, A::Column)],
    block_bits: usize,
    budget: &Budget,
) -> Result<Ball, Stopped> {
    let mut rounded = Vec::with_capacity(terms.len());
    for (outer, inner) in terms {
        match (Rounded::new(arith, outer, budget)?, Rounded::new(arith, inner, budget)?) {
            (Some(outer), Some(inner)) => rounded.push((outer, inner)),
            _ => return Ok(Ball::invalid()),
        }
    }
    let sigma = grid.sigma(arith.bits(), budget)?;

    let (ratio, most) = (grid.ratio as usize, block_bits.div_ceil(2 * arith.bits() as usize + 64));
    let mut blocks = Vec::new();
    for (term, (outer, inner)) in rounded.iter().enumerate() {
        for class in 0..ratio {
            let descending: Vec<&Integer> = inner.values.iter().rev().skip(class).step_by(ratio).collect();
            for (q, inner) in runs(&descending, most) {
                for (p, outer) in runs(&outer.values, most) {
                    let offset = grid.offsets().0 + (class + ratio * (p + q)) as i64;
                    blocks.push(Block { term, outer: outer.iter().collect(), inner: inner.to_vec(), offset });
                }
            }
        }
    }
    let entries: usize = blocks.iter().map(|block| block.outer.len() + block.inner.len()).sum();
    let total_ns = entries as f64 * 15.0 * product_ns(arith.bits());
    let sums =
        budget.map(blocks.len(), total_ns, |index| Ok(blocks[index].sum(&sigma, grid.ratio, direction)))?;

    let bits = arith.bits() + 32;
    let mut total = Ball::zero(bits);
    for (block, sum) in blocks.iter().zip(&sums) {
        let (outer, inner) = &rounded[block.term];
        total = total + fixed::to_ball(sum, sigma.unit(), Mag::ZERO, bits).mul_pow2(outer.unit + inner.unit);
    }
    let left_out = rounded.iter().fold(Mag::ZERO, |sum, (u, v)| {
        sum + kernel_bound() * (u.error * v.norm + u.norm * v.error) + u.norm * v.norm * sigma.error()
    });
    Ok(total.widened(left_out))
}
