//! The loops, each compiled for every register. One runs over rows that are padded to whole registers.

use std::marker::PhantomData;

use super::column::{BLOCK, Reader, Writer};
use super::format::{Enclosures, Format};
use crate::interval::double::pack::Pack;
use crate::interval::double::register::{Job, Register};
use crate::interval::{Binary, Unary};

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Unary(Unary),
    Binary(Binary),
}

/// One operation on `rows` rows of `len` entries. Row i of the result starts at i times the padded length.
// Jobs borrow their operands: copying one that the caller has just written stalls the processor.
pub(super) struct MapJob<'a, 'w, F, const N: usize> {
    pub operation: Operation,
    pub out: &'a mut Writer<'w, N>,
    pub operands: [&'a Reader<'a, N>; 2],
    pub rows: usize,
    pub len: usize,
    pub format: PhantomData<F>,
}

impl<F: Format<N>, const N: usize> Job for MapJob<'_, '_, F, N> {
    #[inline(always)]
    fn run<R: Register>(self) {
        let (padded, [first, second]) = (self.len.next_multiple_of(BLOCK), self.operands);
        // A closure would not do: it is compiled without the wider instruction set unless it is inlined.
        macro_rules! fill {
            ($($operand:ident = $reader:ident),* => $result:expr) => {
                for row in 0..self.rows {
                    $(let $reader = $reader.row(row, padded);)*
                    let (mut out, mut index) = (self.out.part(row * padded, padded), 0);
                    while index < self.len {
                        $(let $operand: F::On<R> = $reader.load(index);)*
                        out.store(index, $result);
                        index += R::LANES;
                    }
                }
            };
        }
        match self.operation {
            Operation::Unary(Unary::Neg) => fill!(a = first => a.neg()),
            Operation::Unary(Unary::Abs) => fill!(a = first => a.abs()),
            Operation::Unary(Unary::Square) => fill!(a = first => a.mul(a)),
            Operation::Unary(Unary::Recip) => fill!(a = first => a.recip()),
            Operation::Unary(Unary::Sqrt) => fill!(a = first => a.sqrt()),
            Operation::Unary(Unary::Exp) => fill!(a = first => a.exp()),
            Operation::Unary(Unary::Log) => fill!(a = first => a.log()),
            Operation::Unary(Unary::Sin) => fill!(a = first => a.sin()),
            Operation::Unary(Unary::Cos) => fill!(a = first => a.cos()),
            Operation::Unary(Unary::Atan) => fill!(a = first => a.atan()),
            Operation::Unary(Unary::WithinHalf) => fill!(a = first => a.within_half()),
            Operation::Binary(Binary::Add) => fill!(a = first, b = second => a.add(b)),
            Operation::Binary(Binary::Sub) => fill!(a = first, b = second => a.add(b.neg())),
            Operation::Binary(Binary::Mul) => fill!(a = first, b = second => a.mul(b)),
            Operation::Binary(Binary::Div) => fill!(a = first, b = second => a.div(b)),
            Operation::Binary(Binary::Tighter) => fill!(a = first, b = second => a.tighter(b)),
        }
    }
}

/// An enclosure for each of `BLOCK` partial sums.
pub(super) type Partial<const N: usize> = [[f64; BLOCK]; N];

/// For each row, the products of two or three factors, added up in `BLOCK` partial sums.
///
/// Term i goes to partial sum i mod `BLOCK` whatever the register, so that all widths agree.
pub(super) struct DotJob<'a, F, const N: usize> {
    /// Row i starts at i times `BLOCK`.
    pub out: Writer<'a, N>,
    pub factors: [&'a Reader<'a, N>; 2],
    pub third: Option<&'a Reader<'a, N>>,
    pub rows: usize,
    pub len: usize,
    pub format: PhantomData<F>,
}

impl<F: Format<N>, const N: usize> Job for DotJob<'_, F, N> {
    #[inline(always)]
    fn run<R: Register>(mut self) {
        const LANE_NUMBERS: [f64; BLOCK] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
        let (padded, whole) = (self.len.next_multiple_of(BLOCK), self.len / BLOCK * BLOCK);
        let (end, zero) = (Pack::from((self.len - whole) as f64), F::On::<R>::exact(0.0));
        for row in 0..self.rows {
            let (first, second) = (self.factors[0].row(row, padded), self.factors[1].row(row, padded));
            let third = self.third.unwrap_or(self.factors[1]).row(row, padded);
            macro_rules! pair {
                ($index:expr) => {{
                    let (a, b): (F::On<R>, F::On<R>) = (first.load($index), second.load($index));
                    (a, if self.third.is_some() { b.mul(third.load($index)) } else { b })
                }};
            }
            for register in 0..BLOCK / R::LANES {
                let (lane, mut sum) = (register * R::LANES, F::On::<R>::empty_sum());
                let mut index = lane;
                while index < whole {
                    let (a, b) = pair!(index);
                    F::On::add_product(&mut sum, a, b);
                    index += BLOCK;
                }
                if whole < padded {
                    let ((a, b), numbers) = (pair!(index), Pack(R::load(&LANE_NUMBERS[lane..])));
                    F::On::add_product(
                        &mut sum,
                        a.where_below(numbers, end, zero),
                        b.where_below(numbers, end, zero),
                    );
                }
                self.out.store(row * BLOCK + lane, F::On::<R>::total(sum, padded / BLOCK));
            }
        }
    }
}

/// Adds up rows of `BLOCK` partial sums, each times its weight, and then the partial sums.
pub(super) struct TotalJob<'a, F, const N: usize> {
    pub out: &'a mut [f64; N],
    pub partial: Reader<'a, N>,
    /// None if there is just one row.
    pub weights: Option<(&'a Reader<'a, N>, usize)>,
    pub format: PhantomData<F>,
}

impl<F: Format<N>, const N: usize> TotalJob<'_, F, N> {
    /// Adds the second `W` partial sums to the first `W`.
    #[inline(always)]
    fn fold_halves<const W: usize>(sums: &mut Partial<N>) {
        let first: F::On<[f64; W]> = Reader::of(sums).load(0);
        let sum = first.add(Reader::of(sums).load(W));
        Writer::of(sums).store(0, sum);
    }
}

impl<F: Format<N>, const N: usize> Job for TotalJob<'_, F, N> {
    #[inline(always)]
    fn run<R: Register>(self) {
        let mut sums = [[0.0; BLOCK]; N];
        for register in 0..BLOCK / R::LANES {
            let lane = register * R::LANES;
            let total: F::On<R> = if let Some((weights, rows)) = self.weights {
                let mut sum = F::On::<R>::empty_sum();
                for row in 0..rows {
                    F::On::add_product(
                        &mut sum,
                        self.partial.load(row * BLOCK + lane),
                        weights.row(row, 0).load(0),
                    );
                }
                F::On::total(sum, rows)
            } else {
                self.partial.load(lane)
            };
            Writer::of(&mut sums).store(lane, total);
        }
        Self::fold_halves::<4>(&mut sums);
        Self::fold_halves::<2>(&mut sums);
        Self::fold_halves::<1>(&mut sums);
        for (part, plane) in self.out.iter_mut().zip(sums) {
            *part = plane[0];
        }
    }
}
