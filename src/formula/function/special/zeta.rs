//! Riemann's zeta function.

use super::gamma::{euler, gamma_rough};
use super::prelude::*;
use crate::interval::{Ball, Mag};

/// FLINT cannot be interrupted. Its time grows in proportion to the height, and so it gets none above this,
const HIGHEST: f64 = 1e5;
/// unless it takes the Riemann-Siegel formula, whose time grows as the square root.
const HIGHEST_NEAR_STRIP: f64 = 1e9;
/// Whole arguments up to this size have exact values.
const REACH: i32 = 60;

fn zeta_value(s: &Acb) -> Acb {
    let [width, height] = s.parts().map(|part| part.magnitude().to_f64());
    // The condition of acb_dirichlet/zeta.c, with a margin.
    let is_quick =
        width <= 10.0 && (25.0 * f64::from(s.bits()).powf(1.5)..=HIGHEST_NEAR_STRIP).contains(&height);
    if height <= HIGHEST || is_quick { s.of(Unary::Zeta) } else { s.failed() }
}

/// Bounds the sum of (first/k)^σ for k ≥ from, where σ > 1.
fn dirichlet_rest<R: Real>(first: f64, from: f64, sigma: &Wide<R>) -> Wide<R> {
    let bound = || (sigma.number(first) / from).size_to(sigma) * (1.0 + from / (sigma - 1.0));
    Wide::when((sigma - 1.0).is_positive(), bound).disc()
}

/// Encloses ζ(s) - 1/(s - 1), by the Euler-Maclaurin formula.
fn without_pole<R: Real>(s: &Wide<R>) -> Wide<R> {
    let sigma = s.re();
    let first = Wide::when(sigma.is_positive(), || (s.abs() / (2.0 * &sigma)).disc());
    let third = Wide::when((&sigma + 2.0).is_positive(), || {
        s / 12.0 + (s.abs() * (s + 1.0).abs() * (s + 2.0).abs() / (120.0 * (&sigma + 2.0))).disc()
    });
    0.5 + first.meet(third)
}

/// Encloses ζ(s) outside the critical strip.
fn outside_strip<R: Real>(s: &Wide<R>) -> Wide<R> {
    let right = |s: &Wide<R>| 1.0 + dirichlet_rest(1.0, 2.0, &s.re());
    if !(-s).is_positive() {
        return right(s);
    }
    let (pi, mirrored) = (Wide::pi(), 1.0 - s);
    ((2.0 * &pi).log() * s).exp() / &pi * (&pi * s / 2.0).sin() * gamma_rough(&mirrored) * right(&mirrored)
}

fn exactly(u: Term) -> Option<Term> {
    let n = u.as_number()?.to_i32().filter(|n| (-REACH..=REACH).contains(n))?;
    let size = n.unsigned_abs();
    if n <= 0 {
        return Some(u.number(bernoulli(size + 1) * alternating(size) / (size + 1)));
    }
    (n % 2 == 0).then(|| u.number(bernoulli(size).abs() / factorial(size) / 2) * (2 * u.pi()).pow(n))
}

kernel! {
    Zeta(order, s) = Kernel {
        facts: Facts { spellings: &["zeta"], derivative: Some(|u, _| Name::Zeta.slope(u, u)), cuts: &[[1.0, 0.0]], cost: 15000.0, breaks: Some(|u, _| u - 1), ..TYPED },
        value: |_, s| zeta_value(s),
        near: Some(|_, u| exactly(u).or_else(|| gap(u, u.number(1)).map(|gap| 1 / gap + Name::ZetaRest.of(gap)))),
        far: [Some(|_, x| Some(1 + (-x * x.number(2).log()).exp() * Name::ZetaFar.of(1 / x))), None],
        ..Kernel::PLAIN
    };
    analytic => (s - 1.0).is_nonzero();
    rough => (without_pole(s) + 1.0 / (s - 1.0)).meet(outside_strip(s));
}

kernel! {
    // ζ(1 + z) - 1/z.
    ZetaRest(order, z) = Kernel {
        facts: Facts { is_partial: false, cost: 15000.0, ..HIDDEN },
        value: |_, z| zeta_value(&(z + 1.0)) - 1.0 / z,
        series: Some(|order, j| (j == 0).then(|| euler(order.term))),
        ..Kernel::PLAIN
    };
    analytic => true;
    rough => without_pole(&(z + 1.0)).meet(outside_strip(&(z + 1.0)) - 1.0 / z);
}

kernel! {
    // 2^s·(ζ(s) - 1) at s = 1/w.
    ZetaFar(order, w) = Kernel {
        facts: Facts { cuts: &[[0.0, 0.0], [1.0, 0.0]], cost: 15000.0, ..HIDDEN },
        value: |_, w| {
            let (s, two, bits) = (1.0 / w, w.number(2.0), w.bits());
            if (&s - f64::from(2 * bits + 8)).re().is_positive() {
                // The rough bound is below 4·(2/3)^σ, and so below 2^(-bits).
                let error = Ball::zero(2).widened(Mag::pow2(-i64::from(bits)));
                return 1.0 + Acb::new([&error; 2], bits);
            }
            if s.size() > HIGHEST / 10.0 { w.failed() } else { two.pow(&s) * two.with(Binary::HurwitzZeta, &s) }
        },
        is_far: true,
        reach: |_| 0.6,
        ..Kernel::PLAIN
    };
    analytic => (w.far() - 1.0).is_positive();
    rough => 1.0 + dirichlet_rest(2.0, 3.0, &w.far().re());
}
