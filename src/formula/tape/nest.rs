//! Sums a program over the nodes of several axes, in a nest of loops.
//!
//! Each step is a column along its innermost axis, and runs again only when an outer node that it
//! depends on has changed. Jobs are cut by size alone, so threads change no bit.

use super::columns::{AxisValues, Program, Register, multiplication_ns};
use crate::budget::{Budget, Stopped};
use crate::formula::axes::{Axes, Axis, MAX_AXES, innermost, is_mixed, members};
use crate::interval::{Arithmetic, Ball, Column, Span};

/// The outermost loop is cut into blocks of about this many nanoseconds.
const BLOCK_NS: f64 = 100e3;
/// The overhead of a short row, counted in nodes.
pub(super) const ROW_OVERHEAD: f64 = 16.0;

/// For a node of the outermost axis, further weights along the innermost.
pub(crate) type Kernel<'k, C> = &'k (dyn Fn(usize) -> Span<'k, C> + Sync);

/// The state of the loops in one job.
struct Nest<'n, 'k, A: Arithmetic> {
    arith: &'n A,
    program: &'n Program<A>,
    values: &'n [&'n AxisValues<A::Column>],
    kernel: Option<Kernel<'k, A::Column>>,
    budget: &'n Budget,
    outermost: Axis,
    /// The axes from this one on make up a row.
    row: Axis,
    /// The present node of each outer axis.
    at: [usize; MAX_AXES],
    /// For each axis, the results of its mixed steps.
    rows: Vec<Vec<A::Column>>,
    /// For each axis, the sums inside each of its nodes.
    partial: Vec<A::Column>,
}

impl<A: Arithmetic> Program<A> {
    /// The sum over the nodes of these axes, which no mixed step links to another.
    pub fn sum<'k>(
        &self,
        arith: &A,
        axes: Axes,
        values: &[AxisValues<A::Column>],
        kernel: Option<Kernel<'k, A::Column>>,
        budget: &Budget,
    ) -> Result<Ball, Stopped> {
        if !is_mixed(axes) {
            let terms = values[innermost(axes)].weighted.all();
            return Ok(dot(arith, terms, ones(arith, terms.len).all()));
        }
        let by_sheets =
            (A::IS_ON_DOUBLES && kernel.is_none()).then(|| self.sum_by_sheets(arith, axes, values, budget));
        by_sheets.flatten().unwrap_or_else(|| {
            self.nested_sum(arith, axes, innermost(axes), &Vec::from_iter(values), kernel, budget)
        })
    }

    /// The same, with the axes from `row` on laid out along one column.
    pub(super) fn nested_sum<'k>(
        &self,
        arith: &A,
        axes: Axes,
        row: Axis,
        values: &[&AxisValues<A::Column>],
        kernel: Option<Kernel<'k, A::Column>>,
        budget: &Budget,
    ) -> Result<Ball, Stopped> {
        let (outermost, last, inner) = (axes.trailing_zeros() as usize, innermost(axes), axes & (axes - 1));
        let count = |axis: Axis| {
            values[axis].weighted.len().max(1) as f64 + if axis == last { ROW_OVERHEAD } else { 0.0 }
        };
        let node_ns = members(inner).map(count).product::<f64>()
            * (self.costs().mixed[last] + 1.0)
            * multiplication_ns(arith.bits());
        let new_nest = || {
            let columns = |count: usize| Vec::from_iter((0..count).map(|_| A::Column::default()));
            let rows = self.levels.iter().map(|level| columns(level.mixed.len())).collect();
            let (at, partial) = ([0; MAX_AXES], columns(values.len()));
            Nest { arith, program: self, values, kernel, budget, outermost, row, at, rows, partial }
        };
        if row == outermost {
            let mut sum = A::Column::default();
            new_nest().push_sum(axes, !0, &mut sum)?;
            budget.advance(node_ns);
            return Ok(arith.ball(&sum, 0));
        }
        let (outer, size) = (values[outermost].weighted.all(), ((BLOCK_NS / node_ns) as usize).max(1));
        let block = |block: usize| {
            let (nodes, mut sums) = (block * size..outer.len.min((block + 1) * size), A::Column::default());
            let mut nest = new_nest();
            for node in nodes.clone() {
                nest.at[outermost] = node;
                nest.push_sum(inner, if node == nodes.start { !0 } else { 1 << outermost }, &mut sums)?;
            }
            budget.advance(node_ns * nodes.len() as f64);
            Ok(dot(arith, sums.all(), outer.part(nodes.start, nodes.len())))
        };
        let sums = budget.map(outer.len.div_ceil(size), node_ns * outer.len as f64, block)?;
        Ok(Ball::total(sums, arith.bits()))
    }
}

impl<A: Arithmetic> Nest<'_, '_, A> {
    /// Appends the sum over the `remaining` axes. `moved` has the outer axes whose node has changed.
    fn push_sum(&mut self, remaining: Axes, moved: Axes, out: &mut A::Column) -> Result<(), Stopped> {
        let (arith, first) = (self.arith, remaining.trailing_zeros() as usize);
        let along = if first == self.row { remaining } else { 1 << first };
        let (axis, inner) = (innermost(along), remaining ^ along);
        members(along).for_each(|axis| self.run_steps(axis, moved));
        let (weights, mut sums) = (self.values[axis].weighted.all(), std::mem::take(&mut self.partial[axis]));
        sums.clear();
        if inner != 0 {
            for node in 0..weights.len {
                self.budget.check()?;
                self.at[axis] = node;
                self.push_sum(inner, if node == 0 { moved } else { 0 } | 1 << axis, &mut sums)?;
            }
        }
        let factor_of = |axis: Axis| {
            self.program.levels[axis].mixed_factor.map(|factor| self.rows[axis][factor.index].all())
        };
        let factor = factor_of(axis);
        let further = if inner != 0 {
            Some(sums.all())
        } else if first < axis {
            factor_of(first)
        } else {
            self.kernel.map(|kernel| kernel(self.at[self.outermost]))
        };
        match (factor, further) {
            (Some(factor), Some(further)) => arith.push_triple_dot(out, [factor, weights, further]),
            (Some(row), None) | (None, Some(row)) => arith.push_dot(out, row, weights),
            (None, None) => arith.push_dot(out, weights, ones(arith, weights.len).all()),
        }
        self.partial[axis] = sums;
        Ok(())
    }

    fn run_steps(&mut self, axis: Axis, moved: Axes) {
        let (outer, own) = self.rows.split_at_mut(axis);
        for (index, step) in self.program.levels[axis].mixed.iter().enumerate() {
            if step.operands().iter().all(|operand| operand.axes & moved == 0) {
                continue;
            }
            let (done, rest) = own[0].split_at_mut(index);
            step.run(self.arith, &mut rest[0], |Register { axes, index }| {
                let Some(along) = axes.checked_ilog2().map(|along| along as usize) else {
                    return self.program.constants[index].all();
                };
                let registers: &[_] = match is_mixed(axes) {
                    false => &self.values[along].registers,
                    true if along == axis => done,
                    true => &outer[along],
                };
                if along >= axis.min(self.row) {
                    registers[index].all()
                } else {
                    registers[index].all().at(self.at[along])
                }
            });
        }
    }
}

fn dot<A: Arithmetic>(arith: &A, a: Span<A::Column>, b: Span<A::Column>) -> Ball {
    let mut out = A::Column::default();
    arith.push_dot(&mut out, a, b);
    arith.ball(&out, 0)
}

fn ones<A: Arithmetic>(arith: &A, count: usize) -> A::Column {
    let mut one = A::Column::default();
    arith.push_f64(&mut one, 1.0, 0.0);
    arith.repeated(one.all(), count)
}
