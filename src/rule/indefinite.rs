//! Sinc indefinite integration at any point, which only the rules for closures offer.

use rug::Rational;

use super::bound::{Axis, BadConstants, Bound, Cutoffs, Decay};
use super::cost::product_ns;
use super::sinc::fast::sigma::Sigma;
use super::sinc::sigma::si_over_argument;
use crate::budget::{Budget, Stopped};
use crate::interval::{Ball, Mag};

/// The error of Sinc indefinite integration, at any point: J and 1.1 · (T + T).
pub(crate) fn bound(decay: &Decay, step: &Rational, cutoffs: Cutoffs) -> Result<Bound, BadConstants> {
    Axis::new(decay, step)?.indefinite(cutoffs)
}

/// Encloses `1/2 + Si(π(position - j))/π` for `j = -left..=right`.
///
/// `position` must be finite and below 2^30 in size.
pub(crate) fn kernel_between_nodes(
    position: &Ball,
    cutoffs: Cutoffs,
    bits: u32,
    budget: &Budget,
) -> Result<Vec<Ball>, Stopped> {
    let nearest = position.mid().to_f64().round() as i64;
    let bits = bits + 16;
    let offset = Ball::new(position.mid().clone(), Mag::ZERO) - Ball::from_i64(nearest, bits);
    let angle = Ball::pi(bits) * &offset;
    let (sin, cos) = angle.sin_cos();

    // The moments of sin and cos of `angle · v` over [0, 1] are at most 1 in size, which starts the recurrence.
    let count = bits as usize + 2;
    let (mut sine, mut cosine) = (Ball::zero(bits).widened(Mag::ONE), Ball::zero(bits).widened(Mag::ONE));
    let mut moments = vec![Ball::zero(bits); count];
    for n in (1..=count).rev() {
        budget.check()?;
        (sine, cosine) =
            ((&sin - &angle * cosine).div_i64(n as i64), (&cos + &angle * sine).div_i64(n as i64));
        moments[n - 1] = sine.clone();
    }
    let mut power = &offset / Ball::pi(bits);
    for moment in &mut moments {
        budget.check()?;
        *moment = &*moment * &power;
        power = -(power * &offset);
    }

    let farthest = nearest.unsigned_abs() + cutoffs.left.max(cutoffs.right);
    let sigma = Sigma::new(farthest as usize, bits, budget)?;
    let at_zero = si_over_argument(&angle, budget)? * &offset;
    let total_ns = cutoffs.count() as f64 * 100.0 * product_ns(bits);
    budget.map(cutoffs.count(), total_ns, |index| {
        let k = nearest + cutoffs.left as i64 - index as i64;
        let rest = if k == 0 {
            at_zero.clone()
        } else {
            // (-1)^k/π ∫ sin(πu)/(k+u) du over [0, offset], expanded in offset/k.
            let terms = (count as u32).div_ceil(1 + k.unsigned_abs().ilog2());
            let horner = |sum: Ball, moment: &Ball| (sum + moment).div_i64(k);
            let sum = moments[..terms as usize].iter().rev().fold(Ball::zero(bits), horner);
            let ratio = offset.magnitude() * Ball::from_i64(k, 64).recip().magnitude();
            let sum = sum.widened(ratio.powi(terms.into()));
            if k % 2 == 0 { sum } else { -sum }
        };
        // The kernel's derivative is at most 1.
        Ok((sigma.shifted(k, 1) + rest).widened(position.radius()))
    })
}
