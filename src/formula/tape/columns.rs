//! Runs a lowered tape on columns of nodes. Work that depends on one axis is done once for it.

use super::code::{Tape, nests};
use super::cost::{Costs, multiplication_ns};
use crate::budget::{Budget, Stopped};
use crate::formula::algebra::Tracer;
use crate::formula::axes::{Axes, Axis, PerAxis, innermost, is_mixed};
use crate::formula::function::{Declaration, Func};
use crate::interval::{Arithmetic, Ball, Binary, Column, Span, Unary};

/// Long axes are evaluated in pieces of about this many nanoseconds.
const CHUNK_NS: f64 = 200e3;
/// The first two registers of an axis hold σ and log σ.
const INPUTS: usize = 2;

/// A column of results, along the innermost of the axes that it depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Register {
    pub axes: Axes,
    pub index: usize,
}

impl Register {
    pub fn is_constant(self) -> bool {
        self.axes == 0
    }

    pub fn distance(axis: Axis) -> Self {
        Self { axes: 1 << axis, index: 0 }
    }

    pub fn log_distance(axis: Axis) -> Self {
        Self { axes: 1 << axis, index: 1 }
    }
}

#[derive(Clone)]
pub(super) enum Step {
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    /// Horner's rule: coefficients, the highest first, and the argument.
    Polynomial(Register, Register),
    /// A function of its first and last argument, entry by entry.
    Balls(Func, Register, Register),
    /// The height of a curve, entry by entry.
    Curve(Box<Tracer<Ball>>, Register),
}

impl Step {
    pub fn operands(&self) -> [Register; 2] {
        match *self {
            Self::Unary(_, a) | Self::Curve(_, a) => [a, a],
            Self::Binary(_, a, b) | Self::Polynomial(a, b) | Self::Balls(_, a, b) => [a, b],
        }
    }

    pub fn run<'a, A: Arithmetic<Column: 'a>>(
        &self,
        arith: &A,
        out: &mut A::Column,
        at: impl Fn(Register) -> Span<'a, A::Column>,
    ) {
        match *self {
            Self::Unary(op, a) => arith.unary(op, out, at(a)),
            Self::Curve(ref tracer, x) => {
                let (mut tracer, x) = (tracer.clone(), at(x));
                out.clear();
                for index in x.start..x.start + x.len {
                    let x = arith.ball(x.column, index).with_bits(arith.bits() + 11);
                    arith.push(out, &tracer.height(&x).unwrap_or_else(Ball::invalid));
                }
            }
            Self::Binary(op, a, b) => arith.binary(op, out, at(a), at(b)),
            Self::Balls(func, first, last) => {
                let operands = [at(first), at(last)];
                let plain = |index: usize| {
                    let entry =
                        |span: &Span<_>| arith.ball(span.column, span.start + index.min(span.len - 1));
                    let arguments: Vec<Ball> = operands[2 - func.arity()..].iter().map(entry).collect();
                    let value =
                        arguments.iter().all(Ball::is_finite).then(|| func.ball(&arguments)).flatten();
                    value.unwrap_or_else(Ball::invalid)
                };
                out.clear();
                if let Func::Special(special) = func
                    && operands[0].len <= operands[1].len
                    && special.push_tabulated(arith, out, operands[1], is_mixed(last.axes), &plain)
                {
                    return;
                }
                (0..operands[0].len.max(operands[1].len)).for_each(|index| arith.push(out, &plain(index)));
            }
            Self::Polynomial(coefficients, z) => {
                let (coefficients, mut product) = (at(coefficients), A::Column::default());
                out.clear();
                arith.extend(out, coefficients.at(0));
                for index in 1..coefficients.len {
                    arith.binary(Binary::Mul, &mut product, out.all(), at(z));
                    arith.binary(Binary::Add, out, product.all(), coefficients.at(index));
                }
            }
        }
    }
}

/// The nodes of one axis.
#[derive(Default)]
pub(crate) struct Samples<C> {
    pub distance: C,
    /// Empty unless [`Program::needs_log`].
    pub log_distance: C,
    pub weights: C,
}

/// All that the loops over several axes need from one.
pub(crate) struct AxisValues<C> {
    pub(super) registers: Vec<C>,
    /// The weights times the factor of the integrand that depends on this axis alone.
    pub weighted: C,
}

/// The steps whose innermost axis is one and the same.
#[derive(Clone, Default)]
pub(super) struct Level {
    /// Those on this axis alone, and their factor of the integrand.
    own: Vec<Step>,
    factor: Option<Register>,
    /// The registers of `own` that other steps read.
    exported: Vec<usize>,
    /// Those on outer axes too, and their factor.
    pub mixed: Vec<Step>,
    pub mixed_factor: Option<Register>,
}

pub(crate) struct Program<A: Arithmetic> {
    pub(super) constants: Vec<A::Column>,
    pub(super) levels: Vec<Level>,
    linked: PerAxis<Axes>,
    costs: Costs,
}

impl<A: Arithmetic> Program<A> {
    pub(super) fn empty(tape: &Tape) -> Self {
        let (constants, levels) =
            (Vec::with_capacity(8), Vec::from_iter((0..tape.axes).map(|_| Level::default())));
        Self { constants, levels, linked: tape.linked(), costs: tape.costs() }
    }

    /// The sets of axes whose sums are to be multiplied.
    pub fn nests(&self) -> impl Iterator<Item = Axes> {
        nests(self.linked)
    }

    pub(super) fn load(&mut self, column: A::Column) -> Register {
        self.constants.push(column);
        Register { axes: 0, index: self.constants.len() - 1 }
    }

    pub(super) fn push(&mut self, arith: &A, step: Step) -> Register {
        let [a, b] = step.operands();
        let axes = a.axes | b.axes;
        if axes == 0 {
            let mut out = A::Column::default();
            step.run(arith, &mut out, |register| self.constants[register.index].all());
            return self.load(out);
        }
        let level = &mut self.levels[innermost(axes)];
        let (steps, first) = if is_mixed(axes) { (&mut level.mixed, 0) } else { (&mut level.own, INPUTS) };
        steps.push(step);
        Register { axes, index: first + steps.len() - 1 }
    }

    pub(super) fn finish(mut self, outputs: impl Iterator<Item = (Axis, Register)>) -> Self {
        for (axis, output) in outputs {
            let level = &mut self.levels[axis];
            *if is_mixed(output.axes) { &mut level.mixed_factor } else { &mut level.factor } = Some(output);
        }
        let read: Vec<Register> =
            self.levels.iter().flat_map(|level| &level.mixed).flat_map(|step| step.operands()).collect();
        for register in read.into_iter().filter(|register| register.axes.is_power_of_two()) {
            let list = &mut self.levels[innermost(register.axes)].exported;
            if !list.contains(&register.index) {
                list.push(register.index);
            }
        }
        self
    }

    pub fn needs_log(&self, axis: Axis) -> bool {
        self.levels[axis].own.iter().any(|step| step.operands().contains(&Register::log_distance(axis)))
    }

    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    pub fn axis_values(
        &self,
        arith: &A,
        axis: Axis,
        samples: &Samples<A::Column>,
        budget: &Budget,
    ) -> Result<AxisValues<A::Column>, Stopped> {
        let (count, node_ns) =
            (samples.weights.len(), (self.costs.own[axis] + 1.0) * multiplication_ns(arith.bits()));
        let chunk = ((CHUNK_NS / node_ns) as usize).max(1);
        let job = |index: usize| {
            let len = chunk.min(count - index * chunk);
            let values = self.chunk(arith, axis, samples, index * chunk, len);
            budget.advance(node_ns * len as f64);
            Ok(values)
        };
        if count <= chunk {
            return job(0);
        }
        let mut all = AxisValues { registers: Vec::new(), weighted: A::Column::default() };
        for part in budget.map(count.div_ceil(chunk), node_ns * count as f64, job)? {
            all.registers.resize_with(part.registers.len(), A::Column::default);
            for &index in &self.levels[axis].exported {
                arith.extend(&mut all.registers[index], part.registers[index].all());
            }
            arith.extend(&mut all.weighted, part.weighted.all());
        }
        Ok(all)
    }

    fn chunk(
        &self,
        arith: &A,
        axis: Axis,
        samples: &Samples<A::Column>,
        start: usize,
        len: usize,
    ) -> AxisValues<A::Column> {
        let steps = &self.levels[axis].own;
        let mut registers = Vec::from_iter((0..INPUTS + steps.len()).map(|_| A::Column::default()));
        for (register, input) in registers.iter_mut().zip([&samples.distance, &samples.log_distance]) {
            if input.len() > 0 {
                arith.extend(register, input.all().part(start, len));
            }
        }
        for (index, step) in steps.iter().enumerate() {
            let (done, rest) = registers.split_at_mut(INPUTS + index);
            step.run(arith, &mut rest[0], |register| self.on_axis(done, register));
        }
        let (weights, mut weighted) = (samples.weights.all().part(start, len), A::Column::default());
        match self.levels[axis].factor {
            Some(factor) => {
                arith.binary(Binary::Mul, &mut weighted, weights, self.on_axis(&registers, factor))
            }
            None => arith.extend(&mut weighted, weights),
        }
        for (index, register) in registers.iter_mut().enumerate() {
            if !self.levels[axis].exported.contains(&index) {
                *register = A::Column::default();
            }
        }
        AxisValues { registers, weighted }
    }

    fn on_axis<'a>(&'a self, registers: &'a [A::Column], register: Register) -> Span<'a, A::Column> {
        if register.axes == 0 {
            self.constants[register.index].all()
        } else {
            registers[register.index].all()
        }
    }
}
