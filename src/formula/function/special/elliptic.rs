//! The complete elliptic integrals, as functions of m = k².

use rug::{Integer, Rational};

use super::polylog::clearance;
use super::prelude::*;

/// ((1/2)_j/j!)², the coefficient of m^j in 2K/π.
fn central(j: u32) -> Rational {
    (Rational::from(Integer::from(2 * j).binomial(j)) >> (2 * j)).square()
}

/// 2·(1 - 1/2 + ... - 1/2j).
fn drift(j: u32) -> Rational {
    (harmonic(2 * j) - harmonic(j)) * 2
}

/// log(16/p)/π.
fn logarithm(p: Term) -> Term {
    (p.number(16).log() - p.log()) / p.pi()
}

fn logarithm_value(p: &Acb) -> Acb {
    (p.number(16.0).log() - p.log()) / p.pi()
}

/// K(1 - p).
fn first_near_one(p: Term) -> Term {
    Name::EllipK.of(p) * logarithm(p) - Name::EllipKRest.of(p)
}

/// E(1 - p).
fn second_near_one(p: Term) -> Term {
    if p.is_zero() {
        return p.number(1);
    }
    (Name::EllipK.of(p) - Name::EllipE.of(p)) * logarithm(p) + Name::EllipERest.of(p)
}

/// For a function that is real on the axis: on a cut, FLINT's terms need not take the same side.
fn real_on_axis(p: &Acb, value: Acb) -> Acb {
    if p.is_real() { value.of(Unary::RealPart) } else { value }
}

const COMPLETE: Facts = Facts {
    room: Some(|m, _| 1 - m),
    range: Range::Positive,
    cuts: &[[1.0, 0.0], [2.5, 0.0]],
    cost: 1500.0,
    breaks: Some(|m, _| 1 - m),
    ..TYPED
};

kernel! {
    EllipK(order, m) = Kernel {
        facts: Facts { spellings: &["ellipk"], derivative: Some(|m, _| Name::EllipK.slope(m, m)), ..COMPLETE },
        value: |_, m| m.of(Unary::EllipK),
        series: Some(|Order { term, .. }, j| Some(term.pi() * term.number(central(j) / 2))),
        near: Some(|_, m| Some(first_near_one(-gap(m, m.number(1))?))),
        far: [None, Some(|_, x| Some(first_near_one(1 / (1 + x)) / (1 + x).sqrt()))],
        ..Kernel::PLAIN
    };
    analytic => (1.0 - m).is_off_cut();
    rough => (Wide::pi() / (2.0 * clearance(m).sqrt())).disc();
}

kernel! {
    EllipE(order, m) = Kernel {
        facts: Facts { spellings: &["ellipe"], derivative: Some(|m, _| Name::EllipE.slope(m, m)), ..COMPLETE },
        value: |_, m| m.of(Unary::EllipE),
        series: Some(|Order { term, .. }, j| Some(term.pi() * term.number(central(j) / (2 - 4 * i64::from(j))))),
        near: Some(|_, m| Some(second_near_one(-gap(m, m.number(1))?))),
        far: [None, Some(|_, x| Some(second_near_one(1 / (1 + x)) * (1 + x).sqrt()))],
        ..Kernel::PLAIN
    };
    analytic => (1.0 - m).is_off_cut();
    rough => (Wide::pi() / 2.0 * (1.0 + m.abs()).sqrt()).disc();
}

const REST: Facts = Facts { cuts: COMPLETE.cuts, ..HIDDEN };

kernel! {
    EllipKRest(order, p) = Kernel {
        facts: REST,
 reach: |_| 0.8,
        value: |_, p| real_on_axis(p, p.of(Unary::EllipK) * logarithm_value(p) - (1.0 - p).of(Unary::EllipK)),
        series: Some(|order, j| Some(order.term.number(central(j) * drift(j)))),
        ..Kernel::PLAIN
    };
    analytic => (1.0 - p.abs()).is_positive();
    rough => (0.5 / (1.0 - p.abs())).disc();
}

kernel! {
    EllipERest(order, p) = Kernel {
        facts: REST,
 reach: |_| 0.8,
        value: |_, p| {
            let singular = (p.of(Unary::EllipK) - p.of(Unary::EllipE)) * logarithm_value(p);
            real_on_axis(p, (1.0 - p).of(Unary::EllipE) - singular)
        },
        series: Some(|order, j| {
            let later = |k| central(j) * j / (1 - 2 * i64::from(j)) * (drift(k) + drift(j));
            Some(order.term.number(j.checked_sub(1).map_or(1.into(), later)))
        }),
        ..Kernel::PLAIN
    };
    analytic => (1.0 - p.abs()).is_positive();
    rough => (1.0 / (1.0 - p.abs())).disc();
}
