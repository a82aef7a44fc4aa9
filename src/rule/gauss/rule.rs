//! Enclosed nodes and weights, and the error bound.

use super::guess;
use super::ladder::{cost_ns, from_table};
use super::refine::{Legendre, Node};
use crate::budget::{Budget, Stopped};
use crate::interval::{Arithmetic, Ball, Mag};

/// The coefficients of this degree take about 100 MB, and their size grows with its square.
const MAX_DEGREE: usize = 20_000;

/// The nodes, ascending, and their weights.
#[derive(Clone, Default)]
pub(crate) struct Nodes<C> {
    pub points: C,
    pub weights: C,
}

/// Encloses the rule with `n` nodes. Every entry is invalid if the roots could not be proved,
/// or `n` is above 20,000.
pub(crate) fn nodes<A: Arithmetic>(
    arith: &A,
    n: usize,
    budget: &Budget,
) -> Result<Nodes<A::Column>, Stopped> {
    if let Some(rule) = A::IS_ON_DOUBLES.then(|| from_table(arith, n)).flatten() {
        return Ok(rule);
    }
    let mut rule = Nodes::<A::Column>::default();
    let half = left_half(n, arith.bits(), budget)?;
    for node in &half {
        arith.push(&mut rule.points, &node.point);
        arith.push(&mut rule.weights, &node.weight);
    }
    for node in half[..n / 2].iter().rev() {
        arith.push(&mut rule.points, &node.mirrored);
        arith.push(&mut rule.weights, &node.weight);
    }
    Ok(rule)
}

/// The nodes up to 1/2, ascending.
pub(super) fn left_half(n: usize, bits: u32, budget: &Budget) -> Result<Vec<Node>, Stopped> {
    let unproved = || {
        let invalid = Node { point: Ball::invalid(), mirrored: Ball::invalid(), weight: Ball::invalid() };
        vec![invalid; n.div_ceil(2)]
    };
    if !(1..=MAX_DEGREE).contains(&n) {
        return Ok(unproved());
    }
    let guesses = guess::roots(n, budget)?;
    let legendre = Legendre::new(n, bits, budget)?;
    let size = if bits < 1000 && n < 1000 { 16 } else { 1 };
    let jobs = budget.map(guesses.len().div_ceil(size), cost_ns(n, bits), |job| {
        let guesses = guesses[job * size..].iter().take(size);
        Ok(legendre.nodes_near(guesses.copied()))
    })?;
    let proved = jobs.into_iter().collect::<Option<Vec<_>>>().filter(|_| legendre.separates(&guesses));
    Ok(proved.map_or_else(unproved, |jobs| jobs.into_iter().flatten().collect()))
}

/// Bounds the error with `n` nodes if `|g| ≤ 1` inside the Bernstein ellipse `rho` round (0, 1).
///
/// Infinite unless `rho > 1` and `n ≥ 1`.
pub(crate) fn error(rho: f64, n: usize) -> Mag {
    if !(rho > 1.0 && rho.is_finite()) || n == 0 {
        return Mag::INFINITY;
    }
    let over = |at_most: f64| Mag::from_f64(at_most.recip().next_up());
    // 32 / (15 (ρ-1) (ρ+1) ρ^(2n-2))
    let front = over(15.0 / 32.0) * over((rho - 1.0).next_down()) * over((rho + 1.0).next_down());
    front * over(rho).powi(2).powi(n as u64 - 1)
}
