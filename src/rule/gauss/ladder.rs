//! The degrees that have a table in doubles, and the cost of the others. `sincert check` takes no node from here.

use super::rule::Nodes;
use super::table;
use crate::interval::Arithmetic;
use crate::rule::cost::{DOUBLE_BITS, product_ns};
use crate::rule::fixed::bit_length;

pub(super) fn from_table<A: Arithmetic>(arith: &A, n: usize) -> Option<Nodes<A::Column>> {
    let (half, mut rule) = (tabulated(n, arith.bits())?, Nodes::<A::Column>::default());
    // Each entry is the double nearest to the true value.
    const HALF_ULP: f64 = 0.5 * f64::EPSILON;
    let left = half.iter().map(|&[point, weight]| (point, point * HALF_ULP, weight));
    let right = half[..n / 2].iter().rev().map(|&[point, weight]| (1.0 - point, 0.75 * HALF_ULP, weight));
    for (point, radius, weight) in left.chain(right) {
        arith.push_f64(&mut rule.points, point, radius);
        arith.push_f64(&mut rule.weights, weight, weight * HALF_ULP);
    }
    Some(rule)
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

/// The rough time of a table on one core.
pub(crate) fn cost_ns(n: usize, bits: u32) -> f64 {
    if is_tabulated(n, bits) {
        return 200.0 + 10.0 * n as f64;
    }
    let (n, limbs) = (n as f64, f64::from(bits) / 64.0 + 1.0);
    let horner = n * (10.0 + 2.0 * (limbs + n / 100.0));
    let taylor = 1500.0 + 5.0 * limbs * (40.0 + product_ns(bits));
    0.7 * n * (horner + taylor)
}
