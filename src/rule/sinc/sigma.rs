//! Encloses σ_k = Si(πk)/π in ball arithmetic.
//!
//! Consecutive values differ by `σ_(k+1) - σ_k = (-1)^k Σ_m a_m / (2k+1)^(2m+1)`, with moments
//! `a_m = (1/π) ∫ cos(πv/2) v^(2m) dv` over [-1, 1] that all k share. The series converges for every
//! k ≥ 1 and has about half the terms of the asymptotic one (docs/theory/rules.md, "The values σ").

use crate::budget::{Budget, Stopped};
use crate::interval::{Ball, Mag};

/// They outweigh the rounding errors of the increments, of which a plan has fewer than 2^23.
const GUARD_BITS: u32 = 32;

/// σ_k for `0 ≤ k ≤ last`, to about `bits` bits.
pub(in crate::rule) fn sigmas(last: i64, bits: u32, budget: &Budget) -> Result<Vec<Ball>, Stopped> {
    let bits = bits + GUARD_BITS;
    let count = bits.div_ceil(3) as usize;
    let moments = moments_downward(count, bits).map(|moment| budget.check().map(|()| moment));
    let moments: Vec<Ball> = moments.collect::<Result<_, _>>()?;

    let mut values = vec![Ball::zero(bits), si_over_argument(&Ball::pi(bits), budget)?];
    for k in 1..last {
        budget.check()?;
        let q = 2 * k + 1;
        let terms = bits.div_ceil((q * q).ilog2()) as usize;
        // Horner's rule in 1/q². As 0 < a_m < 1/2 and q ≥ 3, the terms left out start it below 1.
        let horner = |rest: Ball, moment| rest.div_i64(q * q) + moment;
        let series = moments[count - terms..].iter().fold(Ball::zero(bits).widened(Mag::ONE), horner);
        values.push(&values[k as usize] + series.div_i64(if k % 2 == 0 { q } else { -q }));
    }
    Ok(values)
}

/// The moments from a_(count-1) down to a_0.
pub(super) fn moments_downward(count: usize, bits: u32) -> impl Iterator<Item = Ball> {
    let (one, quarter_pi_squared) = (Ball::from_i64(1, bits), Ball::pi(bits).square().mul_pow2(-2));
    // a_(m-1) = (1 - (π/2)² a_m) / (2m (2m-1)), from 0 ≤ a_m ≤ 1/2; the start's error dies out.
    (1..=count as i64).rev().scan(Ball::zero(bits).widened(Mag::ONE), move |moment, m| {
        *moment = (&one - &quarter_pi_squared * &*moment).div_i64(2 * m * (2 * m - 1));
        Some(moment.clone())
    })
}

/// `Si(x)/x` for `|x| ≤ π`, by its Taylor series.
pub(in crate::rule) fn si_over_argument(x: &Ball, budget: &Budget) -> Result<Ball, Stopped> {
    let (bits, square) = (x.bits(), x.square());
    let (mut power, mut sum) = (Ball::from_i64(1, bits), Ball::from_i64(1, bits));
    for odd in (3_i64..).step_by(2) {
        if odd % 256 == 255 {
            budget.check()?;
        }
        power = (power * &square).div_i64(-odd * (odd - 1));
        // The terms alternate and decrease, so the rest is at most the first one left out.
        if power.magnitude() < Mag::pow2(-i64::from(bits)) || !power.is_finite() {
            break;
        }
        sum = sum + power.div_i64(odd);
    }
    Ok(sum.widened(power.magnitude()))
}
