//! Fixed-point numbers in [0, 1), least significant limb first. A *unit* is `2^(-64·W)`.
//!
//! Loops are written with `while` so that the same code builds the tables at compile time.

use gmp_mpfr_sys::gmp;

use crate::interval::multi::mag::two_to;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fraction<const W: usize>(pub [u64; W]);

impl<const W: usize> Fraction<W> {
    pub const ZERO: Self = Self([0; W]);
    pub const HALF: Self = Self::from_top(1 << 63);
    /// One, less a unit.
    pub const ALMOST_ONE: Self = Self([u64::MAX; W]);
    pub const UNIT: f64 = two_to(-64 * W as i64);

    #[inline(always)]
    pub const fn from_top(top: u64) -> Self {
        let mut limbs = [0; W];
        limbs[W - 1] = top;
        Self(limbs)
    }

    #[inline(always)]
    pub const fn top(&self) -> u64 {
        self.0[W - 1]
    }

    #[inline(always)]
    pub const fn has_top_bit(&self) -> bool {
        self.top() >> 63 == 1
    }

    /// The value, rounded down to a multiple of 2^-53.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        (self.top() >> 11) as i64 as f64 * two_to(-53)
    }

    /// Truncates or pads with zeros.
    #[inline(always)]
    pub const fn resize<const V: usize>(&self) -> Fraction<V> {
        let (mut limbs, mut i) = ([0; V], 1);
        while i <= V && i <= W {
            limbs[V - i] = self.0[W - i];
            i += 1;
        }
        Fraction(limbs)
    }

    /// `64·W` for zero.
    #[inline(always)]
    pub fn leading_zeros(&self) -> u64 {
        let mut zeros = 0;
        for &limb in self.0.iter().rev() {
            if limb != 0 {
                return zeros + u64::from(limb.leading_zeros());
            }
            zeros += 64;
        }
        zeros
    }

    /// The sum modulo 1, and the carry.
    #[inline(always)]
    pub const fn overflowing_add(mut self, other: Self) -> (Self, bool) {
        let (mut carry, mut i) = (false, 0);
        while i < W {
            let (sum, first) = self.0[i].overflowing_add(other.0[i]);
            let (sum, second) = sum.overflowing_add(carry as u64);
            (self.0[i], carry) = (sum, first | second);
            i += 1;
        }
        (self, carry)
    }

    /// The difference modulo 1, and the borrow.
    #[inline(always)]
    pub const fn overflowing_sub(mut self, other: Self) -> (Self, bool) {
        let (mut borrow, mut i) = (false, 0);
        while i < W {
            let (difference, first) = self.0[i].overflowing_sub(other.0[i]);
            let (difference, second) = difference.overflowing_sub(borrow as u64);
            (self.0[i], borrow) = (difference, first | second);
            i += 1;
        }
        (self, borrow)
    }

    #[inline(always)]
    pub const fn add(self, other: Self) -> Self {
        self.overflowing_add(other).0
    }

    #[inline(always)]
    pub const fn sub(self, other: Self) -> Self {
        self.overflowing_sub(other).0
    }

    #[inline(always)]
    pub const fn negated_if(self, negate: bool) -> Self {
        if negate { Self::ZERO.sub(self) } else { self }
    }

    /// Reads a number in [-1/2, 1/2) that is known modulo 1: whether it is negative, and its size.
    #[inline(always)]
    pub const fn signed(self) -> (bool, Self) {
        (self.has_top_bit(), self.negated_if(self.has_top_bit()))
    }

    /// Divides by `2^shift`, and truncates.
    #[inline(always)]
    pub fn shr(mut self, shift: u64) -> Self {
        if shift >= 64 * W as u64 {
            return Self::ZERO;
        }
        // Fixed moves keep the limbs in registers, which a variable index would not.
        for step in [8, 4, 2, 1] {
            if step < W && (shift / 64) & step as u64 != 0 {
                self.0 = std::array::from_fn(|i| if i + step < W { self.0[i + step] } else { 0 });
            }
        }
        let above = |i: usize| if i + 1 < W { self.0[i + 1] } else { 0 };
        Self(std::array::from_fn(|i| (join(above(i), self.0[i]) >> (shift % 64)) as u64))
    }

    /// Multiplies by `2^shift` modulo 1, for a shift below `64·W`.
    #[inline(always)]
    pub fn shl(mut self, shift: u64) -> Self {
        for step in [8, 4, 2, 1] {
            if step < W && (shift / 64) & step as u64 != 0 {
                self.0 = std::array::from_fn(|i| if i >= step { self.0[i - step] } else { 0 });
            }
        }
        let below = |i: usize| if i > 0 { self.0[i - 1] } else { 0 };
        Self(std::array::from_fn(|i| (join(self.0[i], below(i)) << (shift % 64) >> 64) as u64))
    }

    /// `(1 + self) / 2`, truncated.
    #[inline(always)]
    pub fn halve_with_carry(self) -> Self {
        let mut half = self.shr(1);
        half.0[W - 1] |= 1 << 63;
        half
    }

    /// The product and one more limb of it, which is at most `2W` too small.
    #[inline(always)]
    pub const fn mul_guarded(&self, other: &Self) -> (Self, u64) {
        let (mut limbs, mut guard, mut row) = ([0; W], 0, 0);
        while row < W {
            // Row `row` starts at the guard limb, with the high half of the product just below it.
            let (factor, first) = (self.0[row] as u128, W - 1 - row);
            let carry = if first > 0 { (factor * other.0[first - 1] as u128) >> 64 } else { 0 };
            let mut sum = factor * other.0[first] as u128 + guard as u128 + carry;
            guard = sum as u64;
            let mut i = 0;
            while i < W - 1 {
                if i < row {
                    sum = factor * other.0[first + 1 + i] as u128 + limbs[i] as u128 + (sum >> 64);
                    limbs[i] = sum as u64;
                }
                i += 1;
            }
            limbs[row] = (sum >> 64) as u64;
            row += 1;
        }
        (Self(limbs), guard)
    }

    /// [`Self::mul_guarded`] as one number of `V = W + 1` limbs.
    #[inline(always)]
    pub fn wide_product<const V: usize>(&self, other: &Self) -> Fraction<V> {
        let (product, guard) = self.mul_guarded(other);
        Fraction(std::array::from_fn(|i| if i == 0 { guard } else { product.0[i - 1] }))
    }

    /// The product, too small by less than two units.
    #[inline(always)]
    pub const fn mul(&self, other: &Self) -> Self {
        self.mul_guarded(other).0
    }

    /// The exact product modulo 1.
    #[inline(always)]
    pub fn mul_integer(self, factor: u64) -> Self {
        let mut product = 0;
        Self(self.0.map(|limb| {
            product = u128::from(limb) * u128::from(factor) + (product >> 64);
            product as u64
        }))
    }

    /// The truncated quotient.
    pub const fn div_integer(mut self, divisor: u64) -> Self {
        let (mut remainder, mut i) = (0, W);
        while i > 0 {
            i -= 1;
            let part = join(remainder, self.0[i]);
            (self.0[i], remainder) = ((part / divisor as u128) as u64, (part % divisor as u128) as u64);
        }
        self
    }

    /// The truncated quotient as fraction and integer part. Fails if the divisor's top limb is 0.
    #[inline]
    pub fn div(self, divisor: &Self) -> Option<(Self, u64)> {
        if divisor.top() == 0 {
            return None;
        }
        let (dividend, mut quotient, mut remainder) = ([[0; W], self.0], [[0; W]; 2], [0; W]);
        let size = W as gmp::size_t;
        // SAFETY: the buffers are distinct. GMP reads 2W and W limbs, writes W + 1 and W, and
        // needs the divisor's top limb to be non-zero.
        unsafe {
            let (quotient, remainder) = (quotient.as_mut_ptr().cast(), remainder.as_mut_ptr());
            gmp::mpn_tdiv_qr(
                quotient,
                remainder,
                0,
                dividend.as_ptr().cast(),
                2 * size,
                divisor.0.as_ptr(),
                size,
            );
        }
        Some((Self(quotient[0]), quotient[1][0]))
    }

    /// The truncated root of the number, or of its half. Fails for a number below 1/2.
    #[inline]
    pub fn sqrt(self, of_half: bool) -> Option<Self> {
        if !self.has_top_bit() {
            return None;
        }
        let (mut square, mut root) = ([[0; W], self.0], [0; W]);
        if of_half {
            square = [Self::from_top(self.0[0] << 63).0, self.shr(1).0];
        }
        // SAFETY: the buffers are distinct. GMP reads 2W limbs, of which the top one is non-zero,
        // writes W, and accepts a null pointer for the remainder.
        unsafe {
            gmp::mpn_sqrtrem(
                root.as_mut_ptr(),
                std::ptr::null_mut(),
                square.as_ptr().cast(),
                2 * W as gmp::size_t,
            );
        }
        Some(Self(root))
    }
}

#[inline(always)]
const fn join(high: u64, low: u64) -> u128 {
    (high as u128) << 64 | low as u128
}
