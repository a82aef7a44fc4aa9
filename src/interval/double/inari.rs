//! The IEEE 1788 intervals of the inari crate, as a reference for the lanes.
//!
//! inari drops the part of an operand that is outside the domain, so domains are checked here. The
//! empty interval is the invalid entry: every operation of inari passes it on.

use inari::{Interval, const_interval};

use super::Fast;
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Real, Span, Unary};

/// Double-precision ends, each correctly rounded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inari;

/// Each entry is bounded or empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct InariColumn(Vec<Interval>);

impl Column for InariColumn {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

fn entries<'a>(span: Span<'a, InariColumn>) -> &'a [Interval] {
    &span.column.0[span.start..][..span.len]
}

fn between(lower: f64, upper: f64) -> Interval {
    Interval::try_from((lower, upper)).unwrap_or(Interval::EMPTY)
}

fn valid_if(condition: bool, value: Interval) -> Interval {
    if condition { value } else { Interval::EMPTY }
}

fn bounded(value: Interval) -> Interval {
    valid_if(value.is_common_interval(), value)
}

fn unary(op: Unary, a: Interval) -> Interval {
    bounded(match op {
        Unary::Neg => -a,
        Unary::Abs => a.abs(),
        Unary::Square => a.sqr(),
        Unary::Recip => valid_if(!a.contains(0.0), a).recip(),
        Unary::Sqrt => valid_if(a.inf() >= 0.0, a).sqrt(),
        Unary::Exp => a.exp(),
        Unary::Log => valid_if(a.inf() > 0.0, a).ln(),
        Unary::Sin => a.sin(),
        Unary::Cos => a.cos(),
        Unary::Atan => a.atan(),
        Unary::WithinHalf => valid_if(a.subset(const_interval!(-0.5, 0.5)), a),
    })
}

fn binary(op: Binary, a: Interval, b: Interval) -> Interval {
    bounded(match op {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => a / valid_if(!b.contains(0.0), b),
        // The width of the empty interval is NaN.
        Binary::Tighter if a.is_empty() || b.wid() < a.wid() => b,
        Binary::Tighter => a,
    })
}

/// Sums by halves, so that rounding grows with the logarithm of the length.
fn dot(a: &[Interval], b: &[Interval]) -> Interval {
    match (a, b) {
        ([], _) | (_, []) => const_interval!(0.0, 0.0),
        ([a], [b, ..]) => *a * *b,
        _ => {
            let half = a.len() / 2;
            dot(&a[..half], &b[..half]) + dot(&a[half..], &b[half..])
        }
    }
}

impl Arithmetic for Inari {
    type Column = InariColumn;
    const IS_ON_DOUBLES: bool = true;

    fn bits(&self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    fn push(&self, out: &mut InariColumn, value: &Ball) {
        let ends = Fast::from_ball(value);
        out.0.push(bounded(between(ends.lower(), ends.upper())));
    }

    fn push_f64(&self, out: &mut InariColumn, mid: f64, radius: f64) {
        out.0.push(bounded(between(mid, mid) + between(-radius.abs(), radius.abs())));
    }

    fn extend(&self, out: &mut InariColumn, span: Span<InariColumn>) {
        out.0.extend_from_slice(entries(span));
    }

    fn ball(&self, column: &InariColumn, index: usize) -> Ball {
        // The ends of the empty interval are no interval, which gives the whole line.
        Fast::between(column.0[index].inf(), column.0[index].sup()).to_ball()
    }

    fn magnitude(&self, column: &InariColumn, index: usize) -> Mag {
        Mag::from_f64(column.0[index].mag())
    }

    fn unary(&self, op: Unary, out: &mut InariColumn, a: Span<InariColumn>) {
        out.clear();
        out.0.extend(entries(a).iter().map(|&a| unary(op, a)));
    }

    fn binary(&self, op: Binary, out: &mut InariColumn, a: Span<InariColumn>, b: Span<InariColumn>) {
        out.clear();
        match (entries(a), entries(b)) {
            (&[a], b) => out.0.extend(b.iter().map(|&b| binary(op, a, b))),
            (a, &[b]) => out.0.extend(a.iter().map(|&a| binary(op, a, b))),
            (a, b) => out.0.extend(a.iter().zip(b).map(|(&a, &b)| binary(op, a, b))),
        }
    }

    fn push_dot(&self, out: &mut InariColumn, a: Span<InariColumn>, b: Span<InariColumn>) {
        out.0.push(bounded(dot(entries(a), entries(b))));
    }
}
