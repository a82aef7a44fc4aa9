//! Enclosed nodes and weights, and the error bound.

use super::refine::{Legendre, Node};
use super::{guess, table};
use crate::budget::{Budget, Stopped};
use crate::interval::{Arithmetic, Ball, Mag};
use crate::rule::cost::{DOUBLE_BITS, product_ns};
use crate::rule::fixed::bit_length;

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
    let mut rule = Nodes::<A::Column>::default();
    if let Some(half) = tabulated(n, arith.bits()) {
        // Each entry is the double nearest to the true value.
        const HALF_ULP: f64 = 0.5 * f64::EPSILON;
        let left = half.iter().map(|&[point, weight]| (point, point * HALF_ULP, weight));
        let right = half[..n / 2].iter().rev().map(|&[point, weight]| (1.0 - point, 0.75 * HALF_ULP, weight));
        for (point, radius, weight) in left.chain(right) {
            arith.push_f64(&mut rule.points, point, radius);
            arith.push_f64(&mut rule.weights, weight, weight * HALF_ULP);
        }
        return Ok(rule);
    }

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

fn is_tabulated(n: usize, bits: u32) -> bool {
    bits <= DOUBLE_BITS && n <= table::LAST_DEGREE && degree_at_least(n) == n
}

pub(super) fn tabulated(n: usize, bits: u32) -> Option<&'static [[f64; 2]]> {
    if !is_tabulated(n, bits) {
        return None;
    }
    let start = ladder().take_while(|&degree| degree < n).map(|degree| degree.div_ceil(2)).sum();
    Some(&table::LEFT_HALVES[start..][..n.div_ceil(2)])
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

/// The least degree from `n` on with at most four leading binary digits, so at most 12.5% more.
///
/// These degrees are tabulated in double precision up to 128. Otherwise any degree is as quick.
pub(crate) fn degree_at_least(n: usize) -> usize {
    let grain = 1 << bit_length(n).saturating_sub(4);
    n.max(1).checked_next_multiple_of(grain).unwrap_or(n)
}

pub(super) fn ladder() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1), |degree| Some(degree_at_least(degree + 1)))
}

/// The rough time of [`nodes`] on one core.
pub(crate) fn cost_ns(n: usize, bits: u32) -> f64 {
    if is_tabulated(n, bits) {
        return 200.0 + 10.0 * n as f64;
    }
    let (n, limbs) = (n as f64, f64::from(bits) / 64.0 + 1.0);
    let horner = n * (10.0 + 2.0 * (limbs + n / 100.0));
    let taylor = 1500.0 + 5.0 * limbs * (40.0 + product_ns(bits));
    0.7 * n * (horner + taylor)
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
