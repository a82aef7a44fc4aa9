//! A double sum, some rows at a time, with all intermediate results in one buffer that stays in the cache.

use std::marker::PhantomData;

use super::column::{BLOCK, LaneColumn, Reader};
use super::format::Format;
use super::kernels::{DotJob, MapJob, Operation, TotalJob};
use crate::interval::double::register::Width;
use crate::interval::{Column, Operand, Plane, PlaneStep};

/// The entries of one step that are computed in one go, unless a row is longer.
const BATCH: usize = 192;

pub(super) fn plane_sum<F: Format<N>, const N: usize>(
    width: Width,
    plane: &Plane<LaneColumn<N>>,
    scratch: &mut LaneColumn<N>,
) -> [f64; N] {
    let (rows, len, format) = (plane.row_weights.len, plane.weights.len, PhantomData::<F>);
    let padded = len.next_multiple_of(BLOCK);
    let batch = if plane.kernel.is_some() { 1 } else { (BATCH / padded.max(1)).clamp(1, rows.max(1)) };
    let size = batch * padded;
    scratch.clear();
    let mut buffer = scratch.append(rows * BLOCK + plane.steps.len() * size);
    let (mut partial, mut results) = buffer.split(rows * BLOCK);
    let weights = Reader::new(&plane.weights);
    for first in (0..rows).step_by(batch) {
        let rows = batch.min(rows - first);

        for (index, step) in plane.steps.iter().enumerate() {
            let (done, mut out) = results.split(index * size);
            let (operation, a, b) = match step {
                PlaneStep::Unary(op, a) => (Operation::Unary(*op), a, a),
                PlaneStep::Binary(op, a, b) => (Operation::Binary(*op), a, b),
            };
            let (a, b) = (
                read(a, done.reader(), first, [padded, size]),
                read(b, done.reader(), first, [padded, size]),
            );
            width.run(MapJob { operation, out: &mut out, operands: [&a, &b], rows, len, format });
        }
        let third = plane.kernel.map(|kernel| kernel(first)).inspect(|row| assert_eq!(row.len, len));
        let (factor, third) = (
            read(&plane.factor, results.reader(), first, [padded, size]),
            third.map(|row| Reader::new(&row)),
        );
        let out = partial.part(first * BLOCK, rows * BLOCK);
        width.run(DotJob { out, factors: [&factor, &weights], third: third.as_ref(), rows, len, format });
    }
    let (mut total, weights) = ([0.0; N], Reader::per_row(&plane.row_weights, 0));
    width.run(TotalJob {
        out: &mut total,
        partial: partial.reader(),
        weights: Some((&weights, rows)),
        format,
    });
    total
}

/// An operand from row `first` on. The results have rows of the `padded` length, and steps of this `size`.
#[inline(always)]
fn read<'a, const N: usize>(
    operand: &Operand<'a, LaneColumn<N>>,
    results: Reader<'a, N>,
    first: usize,
    [padded, size]: [usize; 2],
) -> Reader<'a, N> {
    match operand {
        Operand::Row(span) => Reader::new(span),
        Operand::PerRow(span) => Reader::per_row(span, first),
        Operand::Result(index) => results.rows_from(index * size, padded),
    }
}
