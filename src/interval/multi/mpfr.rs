//! The arithmetic of any precision: columns of [`Ball`]s, overwritten in place.

use std::sync::OnceLock;

use super::exp_table::ExpTable;
use super::{Ball, Mag};
use crate::interval::{Arithmetic, Binary, Column, Span, Unary};

/// MPFR midpoints with [`Mag`] radii.
#[derive(Debug)]
pub(crate) struct Mpfr {
    bits: u32,
    /// Absent where MPFR's own functions are used.
    exp_table: Option<OnceLock<ExpTable>>,
}

/// From this precision on, the table is faster than MPFR's exponential.
const EXP_TABLE_BITS: u32 = 768;

/// The balls past `len` are spare, and keep their storage for the next operation.
#[derive(Clone, Debug, Default)]
pub(crate) struct BallColumn {
    balls: Vec<Ball>,
    len: usize,
}

impl Column for BallColumn {
    fn len(&self) -> usize {
        self.len
    }

    fn clear(&mut self) {
        self.len = 0;
    }
}

impl BallColumn {
    /// Appends an entry of unspecified value.
    fn append(&mut self, bits: u32) -> &mut Ball {
        match self.balls.get_mut(self.len) {
            Some(spare) if spare.bits() == bits => {}
            Some(spare) => *spare = Ball::zero(bits),
            None => self.balls.push(Ball::zero(bits)),
        }
        self.len += 1;
        &mut self.balls[self.len - 1]
    }
}

fn entries(span: Span<'_, BallColumn>) -> &[Ball] {
    &span.column.balls[span.start..span.start + span.len]
}

impl Mpfr {
    pub fn new(bits: u32) -> Self {
        Self { exp_table: (bits >= EXP_TABLE_BITS).then(OnceLock::new), ..Self::plain(bits) }
    }

    /// An arithmetic that takes every function value from MPFR itself.
    pub fn plain(bits: u32) -> Self {
        Self { bits: bits.max(32), exp_table: None }
    }
}

impl Ball {
    pub(super) fn set_unary(&mut self, op: Unary, a: &Self) {
        match op {
            Unary::Neg => self.set_neg(a),
            Unary::Abs => self.set_abs(a),
            Unary::Square => self.set_square(a),
            Unary::Recip => self.set_recip(a),
            Unary::Sqrt => self.set_sqrt(a),
            Unary::Exp => self.set_exp(a),
            Unary::Log => self.set_log(a),
            Unary::Sin => self.set_sin(a),
            Unary::Cos => self.set_cos(a),
            Unary::Atan => self.set_atan(a),
            Unary::WithinHalf if a.magnitude() <= Mag::pow2(-1) => self.set(a),
            Unary::WithinHalf => self.set_invalid(),
        }
    }

    fn set_binary(&mut self, op: Binary, a: &Self, b: &Self) {
        match op {
            Binary::Add => self.set_add(a, b),
            Binary::Sub => self.set_sub(a, b),
            Binary::Mul => self.set_mul(a, b),
            Binary::Div => self.set_div(a, b),
            Binary::Tighter => self.set(if b.radius() < a.radius() { b } else { a }),
        }
    }
}

impl Arithmetic for Mpfr {
    const TAKES_TABLES: bool = false;

    type Column = BallColumn;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn push(&self, out: &mut BallColumn, value: &Ball) {
        out.append(self.bits).set(value);
    }

    fn push_f64(&self, out: &mut BallColumn, mid: f64, radius: f64) {
        out.append(self.bits).set_rounded(mid, Mag::from_f64(radius));
    }

    fn extend(&self, out: &mut BallColumn, span: Span<BallColumn>) {
        entries(span).iter().for_each(|value| self.push(out, value));
    }

    fn ball(&self, column: &BallColumn, index: usize) -> Ball {
        column.balls[index].clone()
    }

    fn magnitude(&self, column: &BallColumn, index: usize) -> Mag {
        column.balls[index].magnitude()
    }

    fn unary(&self, op: Unary, out: &mut BallColumn, a: Span<BallColumn>) {
        out.clear();
        let table = self.exp_table.as_ref().filter(|_| matches!(op, Unary::Exp | Unary::Sin | Unary::Cos));
        let table = table.map(|table| table.get_or_init(|| ExpTable::new(self.bits)));
        let by_table =
            |a| if op == Unary::Exp { table?.exp(a) } else { table?.sin(a, (op == Unary::Cos).into()) };
        for a in entries(a) {
            match by_table(a) {
                Some(value) => self.push(out, &value),
                None => out.append(self.bits).set_unary(op, a),
            }
        }
    }

    fn binary(&self, op: Binary, out: &mut BallColumn, a: Span<BallColumn>, b: Span<BallColumn>) {
        out.clear();
        let len = if a.len == 1 { b.len } else { a.len };
        for (a, b) in entries(a).iter().cycle().zip(entries(b).iter().cycle()).take(len) {
            out.append(self.bits).set_binary(op, a, b);
        }
    }

    fn push_dot(&self, out: &mut BallColumn, a: Span<BallColumn>, b: Span<BallColumn>) {
        // The spare entry after the sum holds each product in turn.
        self.push_f64(out, 0.0, 0.0);
        out.append(self.bits);
        out.len -= 1;
        let (used, spare) = out.balls.split_at_mut(out.len);
        let (sum, product) = (&mut used[out.len - 1], &mut spare[0]);
        for (a, b) in entries(a).iter().zip(entries(b)) {
            product.set_mul(a, b);
            sum.accumulate(product);
        }
    }
}
