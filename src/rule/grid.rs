//! Chooses steps and cut-offs in plain floats. Nothing here is trusted: [`super::bound`] checks it.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use rug::Rational;

use super::bound::{Cutoffs, Decay};
use super::sinc::Grid;

/// No cut-off is larger. 10,000 digits take about 60,000 at d = 1.
const MAX_CUTOFF: f64 = (1 << 22) as f64;
/// The part of the tolerance that each tail may take. Tails fall so fast that a small one is cheap.
const TAIL_SHARE: f64 = 1.0 / 32.0;
/// What is left for discretization beside four tails, less a margin for the floats' error.
const DISCRETIZATION_SHARE: f64 = 0.86;
/// Steps have this many binary digits, so that `j · step` is exact in doubles.
const STEP_BITS: i32 = 7;

impl Cutoffs {
    pub fn at_least(self, other: Self) -> Self {
        Self { left: self.left.max(other.left), right: self.right.max(other.right) }
    }
}

/// A float copy of [`Decay`].
#[derive(Clone, Copy)]
struct Model {
    exponents: [f64; 2],
    d: f64,
}

impl Model {
    fn new(exponents: [f64; 2], d: f64) -> Option<Self> {
        let valid = exponents.iter().all(|e| e.is_finite() && *e > 0.0) && d > 0.0 && d < FRAC_PI_2;
        valid.then_some(Self { exponents, d })
    }

    fn of(decay: &Decay) -> Option<Self> {
        Self::new([decay.left.lower().to_f64(), decay.right.lower().to_f64()], decay.d.mid().to_f64())
    }

    fn least(self) -> f64 {
        self.exponents[0].min(self.exponents[1])
    }

    fn ln_growth(self) -> f64 {
        let [left, right] = self.exponents;
        -(left + right) * (FRAC_PI_2 * self.d.sin()).cos().ln() - self.d.cos().ln()
    }

    fn ln_beta(self) -> f64 {
        let [left, right] = self.exponents;
        ln_gamma(left) + ln_gamma(right) - ln_gamma(left + right)
    }

    /// ln D as a function of the step.
    fn ln_trapezoid_error(self) -> impl Fn(f64) -> f64 {
        let front = self.ln_growth() + (4.0 / self.least()).ln();
        move |step| {
            let rate = 2.0 * PI * self.d / step;
            front - rate - (-(-rate).exp_m1()).ln()
        }
    }

    /// ln J as a function of the step.
    fn ln_indefinite_error(self) -> impl Fn(f64) -> f64 {
        let ln_d = self.ln_trapezoid_error();
        move |step| ln_d(step) + (step / (2.0 * self.d)).ln() + PI * self.d / step
    }

    /// The least cut-offs with T at most `e^ln_tail` at each end.
    fn cutoffs_for(self, step: f64, ln_tail: f64) -> Option<Cutoffs> {
        cutoffs(self.exponents.map(|exponent| nodes_to_decay(exponent, step, -ln_tail - exponent.ln())))
    }

    /// The theorem's cut-offs, given that of the end with the smaller exponent.
    fn balanced_cutoffs(self, step: f64, longest: f64) -> Option<Cutoffs> {
        cutoffs(self.exponents.map(|exponent| {
            let balanced = longest - ((exponent / self.least()).ln() / step).floor();
            balanced.max(nodes_to_decay(exponent, step, 1.0))
        }))
    }

    /// The theorem's n, for a rule whose error falls like `e^(-order·πd/step)`.
    fn longest_cutoff(self, step: f64, order: f64) -> f64 {
        ((2.0 * order * self.d / (self.least() * step)).ln() / step).ceil()
    }
}

/// Stirling's series after a shift, good to about 1e-6.
fn ln_gamma(x: f64) -> f64 {
    let y = x + 4.0;
    let stirling = (y - 0.5) * y.ln() - y + 0.5 * (2.0 * PI).ln() + (1.0 - 1.0 / (30.0 * y * y)) / (12.0 * y);
    stirling - (x * (x + 1.0)).ln() - ((x + 2.0) * (x + 3.0)).ln()
}

fn ln_sum(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}

/// The least n with `πκ sinh(n·step)` at least `decay`, and safely at least 1.
fn nodes_to_decay(exponent: f64, step: f64, decay: f64) -> f64 {
    ((decay.max(1.0 + 1e-6) / (PI * exponent)).asinh() / step).ceil().max(1.0)
}

fn cutoffs([left, right]: [f64; 2]) -> Option<Cutoffs> {
    (left <= MAX_CUTOFF && right <= MAX_CUTOFF).then_some(Cutoffs { left: left as u64, right: right as u64 })
}

/// Nearly the largest short step up to 1 with `ln_error(step)` at most `target`.
///
/// `ln_error` falls by at least about `slope` for each unit of `1/step`.
fn largest_step(ln_error: impl Fn(f64) -> f64, slope: f64, target: f64) -> Option<f64> {
    let mut density = 1.0_f64;
    for _ in 0..5 {
        let correction = (ln_error(density.recip()) - target) / slope;
        density = (density + correction).clamp(0.5 * density, MAX_CUTOFF).max(1.0);
    }
    let grain = 2f64.powi(-(density.log2().ceil() as i32) - STEP_BITS + 1);
    let first = (density.recip() / grain).floor() as u32;
    (1..=first).rev().map(|count| f64::from(count) * grain).find(|&step| ln_error(step) <= target)
}

fn positive(step: &Rational) -> Option<f64> {
    Some(step.to_f64()).filter(|step| step.is_finite() && *step > 0.0)
}

/// The theorem's cut-offs with the corrected m, each raised until the truncation bound applies.
///
/// None if the constants are out of range or the grid is absurdly large.
pub(crate) fn theorem_grid(outer: &Decay, inner: &Decay, step: &Rational, ratio: u32) -> Option<Grid> {
    let (outer, inner, h) = (Model::of(outer)?, Model::of(inner)?, positive(step)?);
    let n = inner.longest_cutoff(h, 1.0);
    let m = ((n + (inner.least() / outer.least()).ln() / h) / f64::from(ratio)).ceil();
    Some(Grid {
        step: step.clone(),
        ratio,
        outer: outer.balanced_cutoffs(f64::from(ratio) * h, m)?,
        inner: inner.balanced_cutoffs(h, n)?,
    })
}

/// The cut-offs under which the closed form for the tanh-sinh rule holds.
pub(crate) fn tanh_sinh_cutoffs(decay: &Decay, step: &Rational) -> Option<Cutoffs> {
    let (model, h) = (Model::of(decay)?, positive(step)?);
    model.balanced_cutoffs(h, model.longest_cutoff(h, 2.0))
}

/// The cut-offs under which the closed form for Sinc indefinite integration holds.
pub(crate) fn indefinite_cutoffs(decay: &Decay, step: &Rational) -> Option<Cutoffs> {
    let (model, h) = (Model::of(decay)?, positive(step)?);
    model.balanced_cutoffs(h, model.longest_cutoff(h, 1.0))
}

/// Nearly the cheapest grid whose bound for K = 1 is below `2^log2_error`.
pub(crate) fn grid_for(
    outer: [f64; 2],
    inner: [f64; 2],
    d: f64,
    ratio: u32,
    log2_error: f64,
) -> Option<Grid> {
    let (outer, inner, r) = (Model::new(outer, d)?, Model::new(inner, d)?, f64::from(ratio));
    let (ln_d, ln_j) = (outer.ln_trapezoid_error(), inner.ln_indefinite_error());
    let (ln_outer_factor, ln_beta) = (inner.ln_beta() + inner.ln_growth(), outer.ln_beta());
    let ln_error = |h: f64| {
        let ln_d = ln_d(r * h);
        ln_sum(ln_outer_factor + ln_d, ln_sum(ln_beta, ln_d) + ln_j(h))
    };
    let h = largest_step(ln_error, PI * d, log2_error * LN_2 + DISCRETIZATION_SHARE.ln())?;
    let ln_tail = log2_error * LN_2 + TAIL_SHARE.ln();
    Some(Grid {
        step: Rational::from_f64(h)?,
        ratio,
        outer: outer.cutoffs_for(r * h, ln_tail - ln_outer_factor)?,
        inner: inner.cutoffs_for(h, ln_tail - ln_sum(ln_beta, ln_d(r * h)) - 1.1_f64.ln())?,
    })
}

fn single_rule_for(
    model: Model,
    ln_error: impl Fn(f64) -> f64,
    order: f64,
    log2_error: f64,
) -> Option<(Rational, Cutoffs)> {
    let h = largest_step(ln_error, order * PI * model.d, log2_error * LN_2 + DISCRETIZATION_SHARE.ln())?;
    Some((Rational::from_f64(h)?, model.cutoffs_for(h, log2_error * LN_2 + TAIL_SHARE.ln())?))
}

/// Nearly the cheapest tanh-sinh rule whose bound for K = 1 is below `2^log2_error`.
pub(crate) fn tanh_sinh_for(exponents: [f64; 2], d: f64, log2_error: f64) -> Option<(Rational, Cutoffs)> {
    let model = Model::new(exponents, d)?;
    single_rule_for(model, model.ln_trapezoid_error(), 2.0, log2_error)
}

/// As [`tanh_sinh_for`], for Sinc indefinite integration.
pub(crate) fn indefinite_for(exponents: [f64; 2], d: f64, log2_error: f64) -> Option<(Rational, Cutoffs)> {
    let model = Model::new(exponents, d)?;
    single_rule_for(model, model.ln_indefinite_error(), 1.0, log2_error)
}
