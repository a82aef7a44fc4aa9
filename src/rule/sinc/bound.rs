//! The error bound of the iterated formula on the unit square, for K = 1.
//!
//! The letters D, J and c are those of docs/theory/rules.md.

use super::shape::Grid;
use crate::interval::{Ball, Mag};
use crate::rule::bound::{Axis, BITS, BadConstants, Bound, Cutoffs, Decay};

/// The bound on the Sinc kernel `|1/2 + Si(x)/π|`. The double nearest to 1.1 lies above it.
pub(in crate::rule) fn kernel_bound() -> Mag {
    Mag::from_f64(1.1)
}

impl Axis {
    /// J = (2c/m) · (h/d) · e^(-πd/h) / (1 - e^(-2πd/h))
    pub fn indefinite_error(&self) -> Mag {
        (self.growth * self.slowness * self.step_over_d * self.rate * self.aliases).mul_pow2(1)
    }

    pub fn indefinite(&self, cutoffs: Cutoffs) -> Result<Bound, BadConstants> {
        let truncation = kernel_bound() * self.tails(cutoffs)?;
        Ok(Bound { discretization: self.indefinite_error(), truncation })
    }
}

/// Both axes of the iterated formula, and the factor that each one's error carries.
pub(in crate::rule) struct Square {
    pub outer: Axis,
    pub inner: Axis,
    /// B(γ,δ) · c, which bounds the inner integral on the strip.
    outer_factor: Mag,
    /// B(α,β) + D, which bounds the outer sum of the weight.
    inner_factor: Mag,
}

impl Square {
    pub fn new(outer: &Decay, inner: &Decay, grid: &Grid) -> Result<Self, BadConstants> {
        let outer_axis = Axis::new(outer, &grid.outer_step())?;
        let inner_axis = Axis::new(inner, &grid.step)?;
        // The inner integral is continued over the outer strip, so c must hold for that one.
        let growth = if outer.d.upper() <= inner.d.upper() {
            inner_axis.growth
        } else {
            Axis::new(&Decay { d: outer.d.clone(), ..inner.clone() }, &grid.step)?.growth
        };
        Ok(Self {
            outer_factor: weight_integral(inner) * growth,
            inner_factor: weight_integral(outer) + outer_axis.trapezoid_error(),
            outer: outer_axis,
            inner: inner_axis,
        })
    }

    pub fn combine(&self, outer: Bound, inner: Bound) -> Bound {
        outer.times(self.outer_factor) + inner.times(self.inner_factor)
    }

    pub fn bound(&self, grid: &Grid) -> Result<Bound, BadConstants> {
        Ok(self.combine(self.outer.quadrature(grid.outer)?, self.inner.indefinite(grid.inner)?))
    }
}

/// The error of the iterated Sinc formula, in either direction.
///
/// The pairs with equal imaginary parts must be covered up to `outer.d`, those with a real outer
/// variable up to `inner.d`.
pub(crate) fn iterated(outer: &Decay, inner: &Decay, grid: &Grid) -> Result<Bound, BadConstants> {
    Square::new(outer, inner, grid)?.bound(grid)
}

/// The integral of the weight, B(left, right). Infinite unless both exponents are positive.
pub(crate) fn weight_integral(decay: &Decay) -> Mag {
    if !decay.left.is_positive() || !decay.right.is_positive() {
        return Mag::INFINITY;
    }
    // B decreases in each argument.
    let [a, b] = [&decay.left, &decay.right].map(|e| Ball::new(e.lower(), Mag::ZERO).with_bits(BITS));
    let is_one = |ball: &Ball| ball.radius().is_zero() && *ball.mid() == 1;
    if is_one(&a) || is_one(&b) {
        return (a * b).recip().magnitude();
    }
    beta(&a, &b).magnitude().min((a.recip() + b.recip()).magnitude())
}

/// Encloses B(a, b) to about nine digits, several times faster than MPFR's gamma function.
fn beta(a: &Ball, b: &Ball) -> Ball {
    const SHIFT: i64 = 8;
    let whole = |value: i64| Ball::from_i64(value, BITS);
    // Γ(x) = √(2π) · e^stirling / rising, from Stirling's series at y = x + SHIFT.
    let parts = |x: &Ball| {
        let rising = (1..SHIFT).fold(x.clone(), |product, k| product * (x + whole(k)));
        let y = x + whole(SHIFT);
        let z = y.square().recip();
        let series = ((z.mul_pow2(1) - whole(7)) * &z + whole(210)) / y.mul_i64(2520);
        // The remainder is at most 1/(1680 y^7).
        let remainder = y.recip().magnitude().powi(7).mul_pow2(-10);
        (((&y - whole(1).mul_pow2(-1)) * y.log() - y + series).widened(remainder), rising)
    };
    let [(log_a, rising_a), (log_b, rising_b), (log_sum, rising_sum)] = [a, b, &(a + b)].map(parts);
    Ball::pi(BITS).mul_pow2(1).sqrt() * (log_a + log_b - log_sum).exp() * rising_sum / (rising_a * rising_b)
}
