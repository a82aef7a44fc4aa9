//! The operations on whole columns, each compiled for every register.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rug::Float;
use rug::float::Round;
use rug::ops::AddAssignRound;

use super::balls::Balls;
use super::column::{BLOCK, LaneColumn, Reader, Writer};
use super::format::Enclosures;
use super::twofold::Twofold;
use crate::interval::double::pack::{Pack, UNIT};
use crate::interval::double::register::{Job, Register, Width};
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Span, Unary};

/// The arithmetic with `N` doubles to an entry. Its results are the same bits on every instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OnRegisters<const N: usize> {
    fixed_width: Option<Width>,
}

/// Midpoints of 53 bits.
pub(crate) type Lanes = OnRegisters<2>;
/// Midpoints of 106 bits.
pub(crate) type TwofoldLanes = OnRegisters<3>;

trait Format<const N: usize> {
    type On<R: Register>: Enclosures<R, N>;
}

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

    fn with_room(&self, len: usize) -> Self::Column {
        let mut out = Self::Column::default();
        out.append(len);
        out.clear();
        out
    }

    fn repeated(&self, entries: Span<Self::Column>, times: usize) -> Self::Column {
        let mut out = Self::Column::default();
        for (to, from) in out.append(entries.len * times).0.into_iter().zip(Reader::new(&entries).planes) {
            for (index, &value) in from[..entries.len].iter().enumerate() {
                to[index * times..][..times].fill(value);
            }
        }
        out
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

    fn unary(&self, op: Unary, out: &mut Self::Column, a: Span<Self::Column>) {
        self.width(a.len).run(UnaryJob { op, out, a: &a, format: PhantomData::<Self> });
    }

    fn binary(&self, op: Binary, out: &mut Self::Column, a: Span<Self::Column>, b: Span<Self::Column>) {
        assert!(a.len == b.len || a.len == 1 || b.len == 1);
        let len = if a.len == 1 { b.len } else { a.len };
        self.width(len).run(BinaryJob { op, out, a: &a, b: &b, len, format: PhantomData::<Self> });
    }

    fn push_dot(&self, out: &mut Self::Column, a: Span<Self::Column>, b: Span<Self::Column>) {
        assert_eq!(a.len, b.len);
        self.width(a.len).run(DotJob { out, factors: [&a, &b], format: PhantomData::<Self> });
    }

    fn push_triple_dot(&self, out: &mut Self::Column, factors: [Span<Self::Column>; 3]) {
        assert!(factors.iter().all(|factor| factor.len == factors[0].len));
        self.width(factors[0].len).run(DotJob {
            out,
            factors: factors.each_ref(),
            format: PhantomData::<Self>,
        });
    }
}

/// Replaces `out` by `len` results, in one loop for each operation. A closure would not do: it is
/// compiled without the wider instruction set unless the compiler chooses to inline it.
macro_rules! fill {
    ($out:expr, $len:expr, $operands:tt, match $op:ident { $($case:pat => $result:expr,)* }) => {{
        $out.clear();
        let mut out = $out.append($len);
        match $op {
            $($case => fill!(@loop out, $len, $operands, $result),)*
        }
    }};
    (@loop $out:ident, $len:expr, ($($operand:ident),*), $result:expr) => {{
        let mut index = 0;
        while index < $len {
            $(let $operand: F::On<R> = $operand.load(index);)*
            $out.store(index, $result);
            index += R::LANES;
        }
    }};
}

// Jobs borrow their spans: copying one that the caller has just written stalls the processor.
struct UnaryJob<'a, F, const N: usize> {
    op: Unary,
    out: &'a mut LaneColumn<N>,
    a: &'a Span<'a, LaneColumn<N>>,
    format: PhantomData<F>,
}

impl<F: Format<N>, const N: usize> Job for UnaryJob<'_, F, N> {
    #[inline(always)]
    fn run<R: Register>(self) {
        let (op, a, len) = (self.op, Reader::new(self.a), self.a.len);
        fill!(
            self.out,
            len,
            (a),
            match op {
                Unary::Neg => a.neg(),
                Unary::Abs => a.abs(),
                Unary::Square => a.mul(a),
                Unary::Recip => a.recip(),
                Unary::Sqrt => a.sqrt(),
                Unary::Exp => a.exp(),
                Unary::Log => a.log(),
                Unary::Sin => a.sin(),
                Unary::Cos => a.cos(),
                Unary::Atan => a.atan(),
                Unary::WithinHalf => a.within_half(),
            }
        );
    }
}

struct BinaryJob<'a, F, const N: usize> {
    op: Binary,
    out: &'a mut LaneColumn<N>,
    a: &'a Span<'a, LaneColumn<N>>,
    b: &'a Span<'a, LaneColumn<N>>,
    len: usize,
    format: PhantomData<F>,
}

impl<F: Format<N>, const N: usize> Job for BinaryJob<'_, F, N> {
    #[inline(always)]
    fn run<R: Register>(self) {
        let (op, a, b) = (self.op, Reader::new(self.a), Reader::new(self.b));
        fill!(
            self.out,
            self.len,
            (a, b),
            match op {
                Binary::Add => a.add(b),
                Binary::Sub => a.add(b.neg()),
                Binary::Mul => a.mul(b),
                Binary::Div => a.div(b),
                Binary::Tighter => a.tighter(b),
            }
        );
    }
}

/// The sum of the products of two or three factors.
struct DotJob<'a, F, const N: usize, const K: usize> {
    out: &'a mut LaneColumn<N>,
    factors: [&'a Span<'a, LaneColumn<N>>; K],
    format: PhantomData<F>,
}

impl<F: Format<N>, const N: usize, const K: usize> DotJob<'_, F, N, K> {
    /// The first factor, and the product of the others.
    #[inline(always)]
    fn pair<R: Register>(factors: &[Reader<N>; 3], index: usize) -> [F::On<R>; 2] {
        let second: F::On<R> = factors[1].load(index);
        [factors[0].load(index), if K > 2 { second.mul(factors[2].load(index)) } else { second }]
    }

    /// Adds the second `W` partial sums to the first `W`.
    #[inline(always)]
    fn fold_halves<const W: usize>(partial: &mut [[f64; BLOCK]; N]) {
        let first: F::On<[f64; W]> = Reader::of(partial).load(0);
        let sum = first.add(Reader::of(partial).load(W));
        Writer::of(partial).store(0, sum);
    }
}

impl<F: Format<N>, const N: usize, const K: usize> Job for DotJob<'_, F, N, K> {
    /// Term i goes to partial sum i mod `BLOCK` whatever the register, so that all widths agree.
    #[inline(always)]
    fn run<R: Register>(self) {
        const LANE_NUMBERS: [f64; BLOCK] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let factors =
            &[Reader::new(self.factors[0]), Reader::new(self.factors[1]), Reader::new(self.factors[K - 1])];
        let (blocks, rest) = (self.factors[0].len / BLOCK, self.factors[0].len % BLOCK);
        let mut partial = [[0.0; BLOCK]; N];
        for register in 0..BLOCK / R::LANES {
            let (lane, mut sum) = (register * R::LANES, F::On::<R>::empty_sum());
            for block in 0..blocks {
                let [a, b] = Self::pair::<R>(factors, block * BLOCK + lane);
                F::On::add_product(&mut sum, a, b);
            }
            if rest > 0 {
                let [a, b] = Self::pair::<R>(factors, blocks * BLOCK + lane);
                let (numbers, end) = (Pack(R::load(&LANE_NUMBERS[lane..])), Pack::from(rest as f64));
                let zero = F::On::exact(0.0);
                F::On::add_product(
                    &mut sum,
                    a.where_below(numbers, end, zero),
                    b.where_below(numbers, end, zero),
                );
            }
            Writer::of(&mut partial).store(lane, F::On::<R>::total(sum, blocks + 1));
        }
        Self::fold_halves::<4>(&mut partial);
        Self::fold_halves::<2>(&mut partial);
        Self::fold_halves::<1>(&mut partial);
        self.out.push(partial.map(|plane| plane[0]));
    }
}
