//! A double sum, some rows at a time, with all intermediate results in one buffer that stays in the cache.

use std::marker::PhantomData;
use std::ops::Range;

use super::column::{BLOCK, LaneColumn, Reader};
use super::format::{Enclosures, Format};
use super::kernels::{DotJob, MapJob, Operation, TotalJob};
use crate::interval::double::pack::Pack;
use crate::interval::double::register::Width;
use crate::interval::{Column, Operand, Plane, PlaneStep};

/// The entries of one step that are computed in one go, unless a row is longer.
const BATCH: usize = 192;

/// Longer rows are cut, so that the operands of a row stay in the first cache.
const LONGEST_ROW: usize = 256;

pub(super) fn plane_sum<F: Format<N>, const N: usize>(
    width: Width,
    plane: &Plane<LaneColumn<N>>,
    scratch: &mut LaneColumn<N>,
) -> [f64; N] {
    let len = plane.weights.len;
    let strip = len.div_ceil(len.div_ceil(LONGEST_ROW).max(1)).next_multiple_of(BLOCK).max(BLOCK);
    let sums = (0..len)
        .step_by(strip)
        .map(|start| strip_sum::<F, N>(width, plane, start..len.min(start + strip), scratch));
    let enclosure = |parts: [f64; N]| F::On::<[f64; 1]>::from_parts(parts.map(Pack::from));
    sums.reduce(|a, b| enclosure(a).add(enclosure(b)).parts().map(|part| part.0[0])).unwrap_or([0.0; N])
}

/// The sum over these places of each row.
fn strip_sum<F: Format<N>, const N: usize>(
    width: Width,
    plane: &Plane<LaneColumn<N>>,
    places: Range<usize>,
    scratch: &mut LaneColumn<N>,
) -> [f64; N] {
    let (rows, len, format) = (plane.row_weights.len, places.len(), PhantomData::<F>);
    let padded = len.next_multiple_of(BLOCK);
    let batch = if plane.kernel.is_some() { 1 } else { (BATCH / padded.max(1)).clamp(1, rows.max(1)) };
    let size = batch * padded;
    scratch.clear();
    let mut buffer = scratch.append(rows * BLOCK + plane.steps.len() * size);
    let (mut partial, mut results) = buffer.split(rows * BLOCK);
    let weights = Reader::new(&plane.weights.part(places.start, len));
    for first in (0..rows).step_by(batch) {
        let rows = batch.min(rows - first);

        for (index, step) in plane.steps.iter().enumerate() {
            let (done, mut out) = results.split(index * size);
            let (operation, a, b) = match step {
                PlaneStep::Unary(op, a) => (Operation::Unary(*op), a, a),
                PlaneStep::Binary(op, a, b) => (Operation::Binary(*op), a, b),
            };
            let (a, b) =
                (read(a, done.reader(), first, &places, size), read(b, done.reader(), first, &places, size));
            width.run(MapJob { operation, out: &mut out, operands: [&a, &b], rows, len, format });
        }
        let third = plane.kernel.map(|kernel| kernel(first).part(places.start, len));
        let (factor, third) =
            (read(&plane.factor, results.reader(), first, &places, size), third.map(|row| Reader::new(&row)));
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

/// An operand at these places, from row `first` on. The results of each step have this `size`.
#[inline(always)]
fn read<'a, const N: usize>(
    operand: &Operand<'a, LaneColumn<N>>,
    results: Reader<'a, N>,
    first: usize,
    places: &Range<usize>,
    size: usize,
) -> Reader<'a, N> {
    match operand {
        Operand::Row(span) if span.len == 1 => Reader::new(span),
        Operand::Row(span) => Reader::new(&span.part(places.start, places.len())),
        Operand::PerRow(span) => Reader::per_row(span, first),
        Operand::Result(index) => results.rows_from(index * size, places.len().next_multiple_of(BLOCK)),
    }
}
