//! Turns a tape into the few operations that every [`Arithmetic`] has.

use rug::Rational;

use super::code::{Op, Tape};
use super::columns::{Program, Register, Step};
use crate::formula::algebra::{Algebra, Axis, Func, Gauge, Id, Tracer};
use crate::formula::exact::Exact;
use crate::formula::function::{Backend, Columns, Declaration, Family, Operation, Remainder};

use crate::interval::{Arithmetic, Ball, Binary, Unary};

impl<A: Arithmetic> Program<A> {
    /// `underflows` says that nodes are too close to 0 to be told from it, so powers go by log σ.
    pub fn new(arith: &A, algebra: &Algebra, tape: &Tape, underflows: bool) -> Self {
        let mut lowering = Lowering { arith, algebra, underflows, program: Self::empty(tape) };
        if algebra.exhausted() {
            let invalid = lowering.program.load(arith.single(&Ball::invalid()));
            return lowering.program.finish((0..tape.axes).map(|axis| (axis, invalid)));
        }
        let mut registers = Vec::with_capacity(tape.ops.len());
        for &op in &tape.ops {
            registers.push(lowering.lower(op, &registers));
        }
        lowering.program.finish(tape.outputs.iter().map(|&(axis, slot)| (axis, registers[slot])))
    }
}

struct Lowering<'a, A: Arithmetic> {
    arith: &'a A,
    algebra: &'a Algebra,
    underflows: bool,
    program: Program<A>,
}

impl<A: Arithmetic> Lowering<'_, A> {
    fn lower(&mut self, op: Op, at: &[Register]) -> Register {
        match op {
            Op::Constant(id) => self.constant(id),
            Op::Variable(axis) => Register::distance(axis),
            Op::Gauge(axis, gauge) => self.gauge(axis, gauge),
            Op::LogDepth(axis) => {
                let depth = self.depth(axis);
                let log = self.unary(Unary::Log, depth);
                self.binary(Binary::Div, log, depth)
            }
            Op::Add(a, b) => self.binary(Binary::Add, at[a], at[b]),
            Op::Sub(a, b) => self.binary(Binary::Sub, at[a], at[b]),
            Op::Mul(a, b) => self.binary(Binary::Mul, at[a], at[b]),
            Op::Div(a, b) => self.binary(Binary::Div, at[a], at[b]),
            Op::Square(a) => self.unary(Unary::Square, at[a]),
            Op::Recip(a) => self.unary(Unary::Recip, at[a]),
            Op::Sqrt(a) => self.unary(Unary::Sqrt, at[a]),
            Op::Power(a, b) => self.power(at[a], at[b]),
            Op::Call(func, a) => self.call(func, [at[a]; 2]),
            Op::Ordered(func, a, b) => self.call(func, [at[a], at[b]]),
            Op::LogSize(a) => {
                let size = self.unary(Unary::Abs, at[a]);
                self.unary(Unary::Log, size)
            }
            Op::Steep(_, [plain, log_size, sign]) => {
                let size = self.unary(Unary::Exp, at[log_size]);
                let value = self.binary(Binary::Mul, size, at[sign]);
                self.binary(Binary::Tighter, at[plain], value)
            }
            // No tape for a sum holds one.
            Op::Damped(..) => self.program.load(self.arith.single(&Ball::invalid())),
            Op::Guard(a, ..) => at[a],
            Op::Curve(index, a) => {
                match Tracer::new(self.algebra, index, &Ball::zero(self.arith.bits() + 11)) {
                    Some(tracer) => self.program.push(self.arith, Step::Curve(tracer.into(), at[a])),
                    None => self.program.load(self.arith.single(&Ball::invalid())),
                }
            }
        }
    }

    fn unary(&mut self, op: Unary, a: Register) -> Register {
        self.program.push(self.arith, Step::Unary(op, a))
    }

    fn binary(&mut self, op: Binary, a: Register, b: Register) -> Register {
        self.program.push(self.arith, Step::Binary(op, a, b))
    }

    fn constant(&mut self, id: Id) -> Register {
        if let Some(value) = self.algebra.as_number(id).and_then(Exact::to_f64) {
            let mut column = A::Column::default();
            self.arith.push_f64(&mut column, value, 0.0);
            return self.program.load(column);
        }
        self.program.load(self.arith.single(&self.algebra.constant_ball(id, self.arith.bits() + 8)))
    }

    fn ball(&self, value: &Rational) -> Ball {
        Ball::from_rational(value, self.arith.bits() + 8)
    }

    fn number(&mut self, value: impl Into<Rational>) -> Register {
        self.program.load(self.arith.single(&self.ball(&value.into())))
    }

    fn with_number(&mut self, op: Binary, a: Register, value: impl Into<Rational>) -> Register {
        let value = self.number(value);
        self.binary(op, a, value)
    }

    fn exp_of_product(&mut self, a: Register, b: Register) -> Register {
        let product = self.binary(Binary::Mul, a, b);
        self.unary(Unary::Exp, product)
    }

    fn power(&mut self, base: Register, exponent: Register) -> Register {
        let log = self.unary(Unary::Log, base);
        self.exp_of_product(log, exponent)
    }

    /// `base^(halves/2)`, for a count other than 0.
    fn half_power(&mut self, base: Register, halves: i32) -> Register {
        let (base, count) =
            if halves % 2 == 0 { (base, halves / 2) } else { (self.unary(Unary::Sqrt, base), halves) };
        let size = count.unsigned_abs();
        let power = (0..size.ilog2()).rev().fold(base, |power, bit| {
            let square = self.unary(Unary::Square, power);
            if size >> bit & 1 == 1 { self.binary(Binary::Mul, square, base) } else { square }
        });
        if count < 0 { self.unary(Unary::Recip, power) } else { power }
    }

    fn depth(&mut self, axis: Axis) -> Register {
        let four = self.number(4);
        self.binary(Binary::Sub, four, Register::log_distance(axis))
    }

    fn gauge(&mut self, axis: Axis, gauge: Gauge) -> Register {
        let power = match self.algebra.as_halves(gauge.power) {
            Some(0) => None,
            Some(count) if !self.underflows => Some(self.half_power(Register::distance(axis), count)),
            _ => {
                let exponent = self.constant(gauge.power);
                Some(self.exp_of_product(Register::log_distance(axis), exponent))
            }
        };
        let depth = (gauge.depth != Id::ZERO).then(|| {
            let depth = self.depth(axis);
            match self.algebra.as_halves(gauge.depth) {
                Some(count) => self.half_power(depth, count),
                None => {
                    let exponent = self.constant(gauge.depth);
                    self.power(depth, exponent)
                }
            }
        });
        let product = power.into_iter().chain(depth).reduce(|a, b| self.binary(Binary::Mul, a, b));
        product.unwrap_or_else(|| self.number(1))
    }

    fn call(&mut self, func: Func, arguments @ [first, last]: [Register; 2]) -> Register {
        match (func, func.facts().columns) {
            (Func::Remainder(remainder), _) => self.remainder(remainder, last),
            (_, Columns::Native(op)) => self.unary(op, last),
            (_, Columns::Formula(formula)) if let Some(value) = self.apply(formula, &arguments) => value,
            _ => self.program.push(self.arith, Step::Balls(func, first, last)),
        }
    }

    /// The series near 0 and the definition elsewhere: whichever is narrower at each node.
    fn remainder(&mut self, remainder: Remainder, z: Register) -> Register {
        let Remainder { family, order } = remainder;
        let argument = if family == Family::Log { self.with_number(Binary::Add, z, 1) } else { z };
        let mut direct = self.call(family.func(), [argument; 2]);
        for order in 0..order {
            direct = self.with_number(Binary::Sub, direct, Remainder { family, order }.coefficient(0));
            direct = self.binary(Binary::Div, direct, z);
        }
        let bits = self.arith.bits();
        let count = remainder.terms_for(-f64::from((bits / 48).clamp(1, 6)), bits);
        let tail = Ball::zero(bits).widened(self.ball(&remainder.tail_factor(count)).magnitude());
        let mut coefficients = self.arith.single(&tail);
        for degree in (0..count).rev() {
            self.arith.push(&mut coefficients, &self.ball(&remainder.coefficient(degree)));
        }
        let (coefficients, small) = (self.program.load(coefficients), self.unary(Unary::WithinHalf, z));
        let series = self.program.push(self.arith, Step::Polynomial(coefficients, small));
        self.binary(Binary::Tighter, direct, series)
    }
}

impl<A: Arithmetic> Backend for Lowering<'_, A> {
    type Value = Register;

    fn perform(&mut self, operation: Operation<Register>) -> Register {
        match operation {
            Operation::Number(value) => self.number(value.to_rational()),
            Operation::Pi => self.program.load(self.arith.single(&Ball::pi(self.arith.bits() + 8))),
            Operation::Add(a, b) => self.binary(Binary::Add, a, b),
            Operation::Sub(a, b) => self.binary(Binary::Sub, a, b),
            Operation::Mul(a, b) => self.binary(Binary::Mul, a, b),
            Operation::Div(a, b) if b.is_constant() => {
                let inverse = self.unary(Unary::Recip, b);
                self.binary(Binary::Mul, a, inverse)
            }
            Operation::Div(a, b) => self.binary(Binary::Div, a, b),
            Operation::Neg(a) => self.unary(Unary::Neg, a),
            Operation::Power(a, exponent) => match (&exponent * &Exact::from(2)).to_i32() {
                Some(0) => self.number(1),
                Some(halves) => self.half_power(a, halves),
                None => {
                    let exponent = self.number(exponent.to_rational());
                    self.power(a, exponent)
                }
            },
            Operation::Raised(a, b) => self.power(a, b),
            Operation::Call(func, first, last) => self.call(func, [first, last]),
            Operation::Either(a, b) => self.binary(Binary::Tighter, a, b),
            Operation::Factored(a) => a,
        }
    }
}
