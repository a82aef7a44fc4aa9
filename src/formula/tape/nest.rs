//! Sums a program over the nodes of several axes, in a nest of loops.
//!
//! Each step is a column along its innermost axis, and runs again only when an outer node that it
//! depends on has changed. Jobs are cut by size alone, so threads change no bit.

use super::columns::{AxisValues, Program, Register};
use super::cost::multiplication_ns;
use crate::budget::{Budget, Stopped};
use crate::formula::axes::{Axes, Axis, MAX_AXES, innermost, is_mixed, members};
use crate::interval::{Arithmetic, Ball, Binary, Column, Span};
use std::ops::Range;

/// The outermost loop is cut into blocks of about this many nanoseconds.
const BLOCK_NS: f64 = 100e3;
/// The overhead of a short row, counted in nodes.
const ROW_OVERHEAD: f64 = 16.0;

/// For a node of the outermost axis, further weights along the innermost.
pub(crate) type Kernel<'k, C> = &'k (dyn Fn(usize) -> Span<'k, C> + Sync);

/// The state of the loops in one job.
pub(super) struct Nest<'n, 'k, A: Arithmetic> {
    pub arith: &'n A,
    pub program: &'n Program<A>,
    pub values: &'n [AxisValues<A::Column>],
    pub kernel: Option<Kernel<'k, A::Column>>,
    budget: &'n Budget,
    /// The present node of each outer axis.
    at: [usize; MAX_AXES],
    /// For each axis, the results of its mixed steps.
    pub rows: Vec<Vec<A::Column>>,
    /// For each axis, the sums inside each of its nodes.
    pub partial: Vec<A::Column>,
}

impl<A: Arithmetic> Program<A> {
    /// The sum over the nodes of these axes, which no mixed step links to another. A kernel needs axes 0 and 1.
    pub fn sum<'k>(
        &self,
        arith: &A,
        axes: Axes,
        values: &[AxisValues<A::Column>],
        kernel: Option<Kernel<'k, A::Column>>,
        budget: &Budget,
    ) -> Result<Ball, Stopped> {
        let (outermost, last) = (axes.trailing_zeros() as usize, innermost(axes));
        let count = |axis: Axis| values[axis].weighted.len();
        let padded = |axis: Axis| count(axis) as f64 + if axis == last { ROW_OVERHEAD } else { 0.0 };
        let node_ns = members(axes & (axes - 1)).map(padded).product::<f64>()
            * (self.costs().mixed[last] + 1.0)
            * multiplication_ns(arith.bits());
        let (len, size) = (count(outermost), ((BLOCK_NS / node_ns) as usize).max(1));
        let block = |block: usize| {
            let (nodes, mut sum) = (block * size..len.min((block + 1) * size), A::Column::default());
            let columns = |count: usize| Vec::from_iter((0..count).map(|_| A::Column::default()));
            let rows = self.levels.iter().map(|level| columns(level.mixed.len())).collect();
            let (at, partial) = ([0; MAX_AXES], columns(values.len()));
            let mut nest = Nest { arith, program: self, values, kernel, budget, at, rows, partial };
            nest.push_sum(axes, nodes.clone(), !0, &mut sum)?;
            budget.advance(node_ns * nodes.len() as f64);
            Ok(arith.ball(&sum, 0))
        };
        Ok(Ball::total(budget.map(len.div_ceil(size), node_ns * len as f64, block)?, arith.bits()))
    }
}

impl<A: Arithmetic> Nest<'_, '_, A> {
    /// Appends the sum over these axes, on these nodes of the first. `moved` has the outer axes whose node has changed.
    fn push_sum(
        &mut self,
        axes: Axes,
        nodes: Range<usize>,
        moved: Axes,
        out: &mut A::Column,
    ) -> Result<(), Stopped> {
        if A::PLANES && self.push_plane(axes, nodes.clone(), moved, out) {
            return Ok(());
        }
        let (arith, axis, inner) = (self.arith, axes.trailing_zeros() as usize, axes & (axes - 1));
        self.run_steps(axis, moved, 0);
        let mut sums = std::mem::take(&mut self.partial[axis]);
        sums.clear();
        for node in nodes.clone().filter(|_| inner != 0) {
            self.budget.check()?;
            self.at[axis] = node;
            let all = 0..self.values[inner.trailing_zeros() as usize].weighted.len();
            self.push_sum(inner, all, if node == nodes.start { moved } else { 0 } | 1 << axis, &mut sums)?;
        }
        let weights = self.values[axis].weighted.all().part(nodes.start, nodes.len());
        let factor = self.program.levels[axis].mixed_factor.map(|factor| self.rows[axis][factor.index].all());
        let further =
            if inner != 0 { Some(sums.all()) } else { self.kernel.map(|kernel| kernel(self.at[0])) };
        match (factor, further) {
            (Some(factor), Some(further)) => {
                arith.push_dot(out, factor, arith.zip(Binary::Mul, weights, further).all())
            }
            (Some(row), None) | (None, Some(row)) => arith.push_dot(out, row, weights),
            (None, None) => arith.push_dot(out, weights, arith.ones(weights.len).all()),
        }
        self.partial[axis] = sums;
        Ok(())
    }

    /// Runs the steps of an axis that depend on one that has `moved`, and on none that is `left_out`.
    pub fn run_steps(&mut self, axis: Axis, moved: Axes, left_out: Axes) {
        let mut own = std::mem::take(&mut self.rows[axis]);
        for (index, step) in self.program.levels[axis].mixed.iter().enumerate() {
            let [a, b] = step.operands();
            if (a.axes | b.axes) & moved != 0 && (a.axes | b.axes) & left_out == 0 {
                let (done, rest) = own.split_at_mut(index);
                step.run(self.arith, &mut rest[0], |register| self.span(register, axis, done));
            }
        }
        self.rows[axis] = own;
    }

    /// A register along an axis, whose mixed steps have the results `own`.
    pub fn span<'s>(
        &'s self,
        Register { axes, index }: Register,
        axis: Axis,
        own: &'s [A::Column],
    ) -> Span<'s, A::Column> {
        let Some(along) = axes.checked_ilog2().map(|along| along as usize) else {
            return self.program.constants[index].all();
        };
        let registers = match is_mixed(axes) {
            false => &self.values[along].registers,
            true if along == axis => own,
            true => &self.rows[along],
        };
        if along == axis { registers[index].all() } else { registers[index].all().at(self.at[along]) }
    }
}
