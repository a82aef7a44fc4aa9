//! The operations on whole columns.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rug::Float;
use rug::float::Round;
use rug::ops::AddAssignRound;

use super::balls::Balls;
use super::column::{BLOCK, LaneColumn, Reader, Writer};
use super::format::Format;
use super::kernels::{DotJob, MapJob, Operation, TotalJob};
use super::plane::plane_sum;
use super::twofold::Twofold;
use crate::interval::double::pack::UNIT;
use crate::interval::double::register::{Register, Width};
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Plane, Span, Unary};

/// The arithmetic with `N` doubles to an entry. Its results are the same bits on every instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OnRegisters<const N: usize> {
    fixed_width: Option<Width>,
}

/// Midpoints of 53 bits.
pub(crate) type Lanes = OnRegisters<2>;
/// Midpoints of 106 bits.
pub(crate) type TwofoldLanes = OnRegisters<3>;

impl Format<2> for Lanes {
    type On<R: Register> = Balls<R>;
}

impl Format<3> for TwofoldLanes {
    type On<R: Register> = Twofold<R>;
}

impl<const N: usize> OnRegisters<N> {
    pub const BITS: u32 = f64::MANTISSA_DIGITS * (N as u32 - 1);

    /// Uses the widest instruction set of this processor, once there is enough work to repay asking.
    pub fn detect() -> Self {
        Self { fixed_width: None }
    }

    /// One arithmetic for each instruction set of this processor, widest first.
    #[cfg(test)]
    pub fn each_width() -> impl Iterator<Item = Self> {
        Width::available().map(|width| Self { fixed_width: Some(width) })
    }

    #[inline]
    fn width(&self, entries: usize) -> Width {
        /// A virtual machine traps each `cpuid`. Wider registers repay that after about this many entries.
        const ENTRIES_BEFORE_DETECTION: usize = 1 << 17;
        /// What an entry of two doubles counts for. Portable code has a call for each fused operation.
        const TWOFOLD: usize = if cfg!(target_feature = "fma") { 6 } else { 100 };
        static ENTRIES: AtomicUsize = AtomicUsize::new(0);

        if let Some(width) = self.fixed_width {
            return width;
        }
        let done = ENTRIES.load(Relaxed);
        if done >= ENTRIES_BEFORE_DETECTION {
            return Width::available().next().unwrap_or(Width::COMPILED);
        }
        // A lost update only delays the switch.
        ENTRIES.store(done + entries * if N > 2 { TWOFOLD } else { 1 }, Relaxed);
        Width::COMPILED
    }
}

impl<const N: usize> Arithmetic for OnRegisters<N>
where
    Self: Format<N>,
{
    type Column = LaneColumn<N>;
    const IS_ON_DOUBLES: bool = true;
    const PLANES: bool = true;

    fn bits(&self) -> u32 {
        Self::BITS
    }

    fn push(&self, out: &mut Self::Column, value: &Ball) {
        let mut parts = [0.0; N];
        parts[0] = value.mid().to_f64();
        let (mut last, mut is_exact) = (parts[0], *value.mid() == parts[0]);
        if N > 2 && !is_exact {
            // What a rounding leaves has no more bits than the number, so the difference is exact.
            let rest = Float::with_val(value.bits(), value.mid() - parts[0]);
            parts[1] = rest.to_f64();
            (last, is_exact) = (parts[1], rest == parts[1]);
        }
        // Half the gap above |last| is a power of two, so the rounded product does not fall below it.
        let rounding = if is_exact { 0.0 } else { (last.abs() * UNIT).max(f64::MIN_POSITIVE) };
        let radius = (value.radius() + Mag::from_f64(rounding)).to_f64();
        parts[N - 1] = if parts[0].is_finite() { radius } else { f64::INFINITY };
        out.push(parts);
    }

    #[inline]
    fn push_f64(&self, out: &mut Self::Column, mid: f64, radius: f64) {
        let mut parts = [0.0; N];
        (parts[0], parts[N - 1]) = (mid, if mid.is_finite() { radius.abs() } else { f64::INFINITY });
        out.push(parts);
    }

    #[inline]
    fn extend(&self, out: &mut Self::Column, entries: Span<Self::Column>) {
        for (to, from) in out.append(entries.len).0.into_iter().zip(Reader::new(&entries).planes) {
            to[..entries.len].copy_from_slice(&from[..entries.len]);
        }
    }

    fn ball(&self, column: &Self::Column, index: usize) -> Ball {
        const SPARE_BITS: u32 = 11;
        let Some(parts) = column.entry(index) else { return Ball::invalid() };
        let mut mid = Float::with_val(Self::BITS + SPARE_BITS, parts[0]);
        let mut radius = Mag::from_f64(parts[N - 1]);
        if N > 2 && mid.add_assign_round(parts[1], Round::Nearest).is_ne() {
            radius = radius + Mag::from_float(&mid).mul_pow2(-i64::from(mid.prec()));
        }
        Ball::new(mid, radius)
    }

    #[inline]
    fn magnitude(&self, column: &Self::Column, index: usize) -> Mag {
        let total =
            |parts: [f64; N]| parts.into_iter().fold(Mag::ZERO, |sum, part| sum + Mag::from_f64(part));
        column.entry(index).map_or(Mag::INFINITY, total)
    }

    fn ones(&self, count: usize) -> Self::Column {
        let mut out = Self::Column::default();
        out.append(count).0[0].fill(1.0);
        out
    }

    fn unary(&self, op: Unary, out: &mut Self::Column, a: Span<Self::Column>) {
        self.apply::<Self>(Operation::Unary(op), out, [&Reader::new(&a); 2], a.len);
    }

    fn binary(&self, op: Binary, out: &mut Self::Column, a: Span<Self::Column>, b: Span<Self::Column>) {
        assert!(a.len == b.len || a.len == 1 || b.len == 1);
        let len = if a.len == 1 { b.len } else { a.len };
        self.apply::<Self>(Operation::Binary(op), out, [&Reader::new(&a), &Reader::new(&b)], len);
    }

    fn push_dot(&self, out: &mut Self::Column, a: Span<Self::Column>, b: Span<Self::Column>) {
        assert_eq!(a.len, b.len);
        let (width, format) = (self.width(a.len), PhantomData::<Self>);
        let (mut partial, mut total, factors) =
            ([[0.0; BLOCK]; N], [0.0; N], [&Reader::new(&a), &Reader::new(&b)]);
        width.run(DotJob {
            out: Writer::of(&mut partial),
            factors,
            third: None,
            rows: 1,
            len: a.len,
            format,
        });
        width.run(TotalJob { out: &mut total, partial: Reader::of(&partial), weights: None, format });
        out.push(total);
    }

    fn push_plane(&self, out: &mut Self::Column, plane: &Plane<Self::Column>, scratch: &mut Self::Column) {
        let entries = plane.row_weights.len * plane.weights.len * (plane.steps.len() + 1);
        out.push(plane_sum::<Self, N>(self.width(entries), plane, scratch));
    }
}

impl<const N: usize> OnRegisters<N> {
    #[inline(always)]
    fn apply<F: Format<N>>(
        &self,
        operation: Operation,
        out: &mut LaneColumn<N>,
        operands: [&Reader<N>; 2],
        len: usize,
    ) {
        out.clear();
        self.width(len).run(MapJob {
            operation,
            out: &mut out.append(len),
            operands,
            rows: 1,
            len,
            format: PhantomData::<F>,
        });
    }
}
