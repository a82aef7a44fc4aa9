//! Joins short rows into long ones, for arithmetics on vector registers. `sincert check` does not run this.
//!
//! A sheet is a column over some nodes of the last axis but one, and for each of them all nodes of the last.

use super::columns::{AxisValues, Program, multiplication_ns};
use super::nest::ROW_OVERHEAD;
use crate::budget::{Budget, Stopped};
use crate::formula::axes::{Axes, Axis, innermost, members};
use crate::interval::{Arithmetic, Ball, Binary, Column};

/// The most nodes in a sheet, so that its columns stay in the cache.
const MAX_SHEET: usize = 640;
/// A row of this length is long enough as it is.
const LONG_ROW: usize = 128;

impl<A: Arithmetic> Program<A> {
    /// The sum over a nest of axes by sheets, if that is quicker.
    pub(super) fn sum_by_sheets(
        &self,
        arith: &A,
        axes: Axes,
        values: &[AxisValues<A::Column>],
        budget: &Budget,
    ) -> Option<Result<Ball, Stopped>> {
        let last = innermost(axes);
        let before = (axes ^ 1 << last).checked_ilog2()? as usize;
        let count = |axis: Axis| values[axis].weighted.len();
        let (rows, length) = (count(before), count(last));
        // The steps of the outer one then run at every node.
        let saved = 4.0 * ROW_OVERHEAD * (self.levels[last].mixed.len() + 2) as f64;
        if length >= LONG_ROW || rows * length == 0 || self.costs().mixed[before] * length as f64 >= saved {
            return None;
        }
        let sheets = (rows * length).div_ceil(MAX_SHEET);
        let height = rows.div_ceil(sheets);
        let sheet = |index: usize| {
            let (start, height) = (index * height, height.min(rows - index * height));
            let lay = |column: &A::Column, is_outer: bool| match column.len() {
                0 => A::Column::default(),
                _ if is_outer => arith.repeated(column.all().part(start, height), length),
                _ => tiled(arith, column, height),
            };
            let registers =
                |axis: Axis| values[axis].registers.iter().map(move |own| lay(own, axis == before)).collect();
            let weights = [before, last].map(|axis| lay(&values[axis].weighted, axis == before));
            let outer = AxisValues { registers: registers(before), weighted: A::Column::default() };
            let inner = AxisValues {
                registers: registers(last),
                weighted: arith.zip(Binary::Mul, weights[0].all(), weights[1].all()),
            };
            let mut values: Vec<_> = values.iter().collect();
            (values[before], values[last]) = (&outer, &inner);
            self.nested_sum(arith, axes, before, &values, None, budget)
        };
        let nodes: f64 = members(axes).map(|axis| count(axis) as f64).product();
        let total_ns = nodes * (self.costs().mixed[last] + 1.0) * multiplication_ns(arith.bits());
        let sums = budget.map(rows.div_ceil(height), total_ns, sheet);
        Some(sums.map(|sums| Ball::total(sums, arith.bits())))
    }
}

fn tiled<A: Arithmetic>(arith: &A, column: &A::Column, times: usize) -> A::Column {
    let mut out = arith.with_room(column.len() * times);
    (0..times).for_each(|_| arith.extend(&mut out, column.all()));
    out
}
