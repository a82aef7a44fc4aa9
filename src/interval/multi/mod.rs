//! Enclosures of any precision. The error bounds are proved in docs/theory/multiprecision.md.

mod ball;
#[cfg(test)]
pub(crate) mod conformance;
mod limbs;
mod mag;
mod mpfr;
mod precise;
#[cfg(test)]
mod tests;

pub(crate) use ball::Ball;
pub(crate) use mag::Mag;
#[allow(unused_imports)]
pub(crate) use {limbs::Limbs, mpfr::Mpfr, precise::Precise};

/// Calls `apply` on each pair of entries; an operand with a single entry is used for all.
#[inline(always)]
fn for_pairs<T>(a: &[T], b: &[T], mut apply: impl FnMut(&T, &T)) {
    let len = if a.len() == 1 { b.len() } else { a.len() };
    let (step_a, step_b) = (usize::from(a.len() != 1), usize::from(b.len() != 1));
    for index in 0..len {
        apply(&a[index * step_a], &b[index * step_b]);
    }
}
