//! One enclosure with a midpoint of `N` limbs: its normal form and its conversions.

use rug::integer::Order;
use rug::{Float, Integer};

use super::fraction::Fraction;
use crate::interval::multi::mag::two_to;
use crate::interval::{Ball, Mag};

/// The set `2^exponent · (±mantissa + [-radius, radius])`.
///
/// The mantissa is 0 or at least 1/2. The radius is at most [`MAX_RADIUS`], or infinite for an
/// invalid number. The exponent is within ±[`MAX_EXPONENT`], except in [`Self::ZERO`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Number<const N: usize> {
    pub mantissa: Fraction<N>,
    pub radius: f64,
    pub exponent: i64,
    pub negative: bool,
}

pub(super) const MAX_EXPONENT: i64 = 1 << 28;
const MAX_RADIUS: f64 = 4.0;

/// Radii are computed in round-to-nearest. This factor exceeds 64 relative errors of 2^-52, and no
/// formula makes as many (docs/theory/multiprecision.md, "Radii").
const ROUND_UP: f64 = 1.0 + two_to(-45);

/// `2^exponent` or more, for an exponent below 1024.
#[inline(always)]
pub(super) fn scale_up(exponent: i64) -> f64 {
    two_to(exponent.max(-700))
}

impl<const N: usize> Number<N> {
    pub const ZERO: Self = Self::centred(0.0, -8 * MAX_EXPONENT);
    pub const ONE: Self = Self { mantissa: Fraction::HALF, radius: 0.0, exponent: 1, negative: false };
    pub const INVALID: Self = Self::centred(f64::INFINITY, 0);
    pub const UNDERFLOW: Self = Self::centred(1.0, -MAX_EXPONENT);
    pub const ULP: f64 = Fraction::<N>::UNIT;

    const fn centred(radius: f64, exponent: i64) -> Self {
        Self { mantissa: Fraction::ZERO, radius, exponent, negative: false }
    }

    /// A number from a mantissa of at least 1/2 and a radius that is not yet rounded up.
    #[inline(always)]
    pub fn new(negative: bool, mantissa: Fraction<N>, exponent: i64, radius: f64) -> Self {
        let radius = radius * ROUND_UP;
        if radius <= MAX_RADIUS && (-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
            Self { mantissa, radius, exponent, negative }
        } else {
            Self::within((Mag::ONE + Mag::from_f64(radius)).mul_pow2(exponent))
        }
    }

    /// As [`Self::new`], from any fraction of `N` limbs or more.
    #[inline(always)]
    pub fn normalized<const W: usize>(
        negative: bool,
        value: Fraction<W>,
        exponent: i64,
        radius: f64,
    ) -> Self {
        let zeros = value.leading_zeros();
        if zeros == 64 * W as u64 {
            return Self::within(Mag::from_f64(radius * ROUND_UP).mul_pow2(exponent));
        }
        let radius = radius * two_to(zeros as i64) + if W > N { Self::ULP } else { 0.0 };
        Self::new(negative, value.shl(zeros).resize(), exponent - zeros as i64, radius)
    }

    /// An enclosure of `[-size, size]`.
    #[inline(always)]
    pub fn within(size: Mag) -> Self {
        match size.parts() {
            _ if size.is_zero() => Self::ZERO,
            (_, MAX_EXPONENT..) => Self::INVALID,
            (_, exponent) if exponent < -MAX_EXPONENT => Self::UNDERFLOW,
            (mantissa, exponent) => Self::centred(mantissa, exponent),
        }
    }

    fn with_error(negative: bool, mantissa: Fraction<N>, exponent: i64, error: Mag) -> Self {
        let radius = error.mul_pow2(-exponent).to_f64();
        if mantissa.has_top_bit() && radius <= MAX_RADIUS {
            Self::new(
                negative,
                mantissa,
                exponent,
                if radius > 0.0 { radius.max(scale_up(i64::MIN)) } else { 0.0 },
            )
        } else {
            Self::within(if mantissa.has_top_bit() { error + Mag::pow2(exponent) } else { error })
        }
    }

    pub fn from_f64(mid: f64, radius: f64) -> Self {
        if !mid.is_finite() {
            return Self::INVALID;
        }
        let (mantissa, exponent) = Mag::from_f64(mid).parts();
        let mantissa = Fraction::from_top((mantissa * two_to(63)) as u64);
        Self::with_error(mid < 0.0, mantissa, exponent + 1, Mag::from_f64(radius))
    }

    pub fn from_ball(ball: &Ball) -> Self {
        let (Some(significand), Some(exponent)) = (ball.mid().get_significand(), ball.mid().get_exp()) else {
            return Self::within(ball.radius());
        };
        let (limbs, exponent, mut mantissa) = (significand.as_limbs(), i64::from(exponent), Fraction::ZERO);
        let (dropped, kept) = limbs.split_at(limbs.len().saturating_sub(N));
        mantissa.0[N - kept.len()..].copy_from_slice(kept);
        let is_exact = dropped.iter().all(|&limb| limb == 0);
        let truncation = if is_exact { Mag::ZERO } else { Mag::pow2(exponent - 64 * N as i64) };
        Self::with_error(ball.mid().is_sign_negative(), mantissa, exponent, ball.radius() + truncation)
    }

    pub fn to_ball(self) -> Ball {
        let mut mid = Float::with_val(64 * N as u32, Integer::from_digits(&self.mantissa.0, Order::Lsf));
        if self.mantissa.has_top_bit() {
            mid <<= self.exponent as i32 - 64 * N as i32;
        }
        Ball::new(if self.negative { -mid } else { mid }, self.error())
    }

    /// Reads `N + 2` words.
    #[inline(always)]
    pub fn load(words: &[u64]) -> Self {
        Self {
            mantissa: Fraction(std::array::from_fn(|i| words[i])),
            radius: f64::from_bits(words[N]),
            exponent: words[N + 1] as i64 >> 1,
            negative: words[N + 1] & 1 == 1,
        }
    }

    /// Writes `N + 2` words.
    #[inline(always)]
    pub fn store(self, words: &mut [u64]) {
        words[..N].copy_from_slice(&self.mantissa.0);
        words[N] = self.radius.to_bits();
        words[N + 1] = (self.exponent << 1) as u64 | u64::from(self.negative);
    }

    #[inline(always)]
    pub fn is_valid(&self) -> bool {
        self.radius <= MAX_RADIUS
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.exponent == Self::ZERO.exponent
    }

    /// The absolute radius.
    #[inline(always)]
    pub fn error(&self) -> Mag {
        Mag::from_f64(self.radius).mul_pow2(self.exponent)
    }

    #[inline(always)]
    pub fn magnitude(&self) -> Mag {
        let is_short = self.mantissa.shl(53) == Fraction::ZERO;
        let mantissa = self.mantissa.to_f64() + if is_short { 0.0 } else { two_to(-53) };
        (Mag::from_f64(mantissa) + Mag::from_f64(self.radius)).mul_pow2(self.exponent)
    }

    /// `mantissa - radius`, from below up to one rounding; positive only if 0 is excluded.
    #[inline(always)]
    pub fn gap(&self) -> f64 {
        self.mantissa.to_f64() - self.radius
    }
}
