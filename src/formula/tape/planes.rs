//! Hands the two innermost loops of a nest to an arithmetic that runs them as one. `sincert check` does not run this.

use std::ops::Range;

use super::columns::{Register, Step};
use super::nest::Nest;
use crate::formula::axes::{Axes, innermost};
use crate::interval::{Arithmetic, Binary, Column, Operand, Plane, PlaneStep};

impl<A: Arithmetic> Nest<'_, '_, A> {
    /// Appends the sum over two axes, on these nodes of the outer. False if it must be done row by row.
    pub(super) fn push_plane(
        &mut self,
        axes: Axes,
        nodes: Range<usize>,
        moved: Axes,
        out: &mut A::Column,
    ) -> bool {
        let (outer, inner) = (axes.trailing_zeros() as usize, innermost(axes));
        let level = &self.program.levels[inner];
        let is_in_plane = |step: &Step| step.operands().iter().any(|operand| operand.axes >> outer & 1 == 1);
        let is_plain = |step: &Step| matches!(step, Step::Unary(..) | Step::Binary(..));
        let Some(factor) = level.mixed_factor.filter(|_| A::PLANES && axes.count_ones() == 2) else {
            return false;
        };
        if !level.mixed.iter().filter(|step| is_in_plane(step)).all(is_plain) {
            return false;
        }
        self.run_steps(outer, moved, 0);
        self.run_steps(inner, moved, 1 << outer);

        let mut scratch = std::mem::take(&mut self.partial[inner]);
        let operand = |register: Register| match register.axes.checked_ilog2().map(|axis| axis as usize) {
            _ if register.axes & axes == axes => {
                Operand::Result(level.mixed[..register.index].iter().filter(|step| is_in_plane(step)).count())
            }
            Some(axis) if axis == inner => Operand::Row(self.span(register, inner, &self.rows[inner])),
            Some(axis) if axis == outer => {
                Operand::PerRow(self.span(register, outer, &self.rows[outer]).part(nodes.start, nodes.len()))
            }
            _ => Operand::Row(self.span(register, inner, &[])),
        };
        let step = |step: &Step| match *step {
            Step::Unary(op, a) => Some(PlaneStep::Unary(op, operand(a))),
            Step::Binary(op, a, b) => Some(PlaneStep::Binary(op, operand(a), operand(b))),
            _ => None,
        };
        let steps: Vec<_> = level.mixed.iter().filter(|step| is_in_plane(step)).filter_map(step).collect();
        let weights = self.values[outer].weighted.all();
        let further = self.program.levels[outer].mixed_factor.map(|factor| &self.rows[outer][factor.index]);
        let product = further.map(|factor| self.arith.zip(Binary::Mul, weights, factor.all()));
        let kernel = self.kernel.map(|kernel| move |row: usize| kernel(nodes.start + row));
        let plane = Plane {
            steps: &steps,
            factor: operand(factor),
            row_weights: product.as_ref().map_or(weights, Column::all).part(nodes.start, nodes.len()),
            weights: self.values[inner].weighted.all(),
            kernel: kernel.as_ref().map(|kernel| kernel as _),
        };
        self.arith.push_plane(out, &plane, &mut scratch);
        self.partial[inner] = scratch;
        true
    }
}
