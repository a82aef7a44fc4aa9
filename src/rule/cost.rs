//! What the precision of an arithmetic means for the work. Nothing here enters a bound.

use crate::interval::Arithmetic;

/// Arithmetics of at most this precision are fed doubles, which costs no MPFR call.
pub(super) const DOUBLE_BITS: u32 = f64::MANTISSA_DIGITS;

/// The rough cost of one product of two numbers, for sharing out work.
pub(super) fn product_ns(bits: u32) -> f64 {
    let limbs = f64::from(bits) / 64.0;
    12.0 + 1.1 * limbs * limbs.sqrt() * limbs.sqrt().sqrt()
}

/// How many nodes one job takes.
pub(super) fn block_size<A: Arithmetic>(arith: &A, count: usize) -> usize {
    match count {
        _ if arith.bits() <= DOUBLE_BITS => 1024,
        ..512 => 16,
        _ => 32,
    }
}

pub(super) fn node_ns<A: Arithmetic>(arith: &A) -> f64 {
    if arith.bits() <= DOUBLE_BITS { 20.0 } else { 50.0 * product_ns(arith.bits()) }
}
