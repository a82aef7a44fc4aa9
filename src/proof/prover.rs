//! Proves bounds on one chart, and remembers them, so that no plan's claim is proved twice.
//!
//! The search gets a prover only by a shared reference, through which neither the chart nor the
//! memory can be changed but by a proof.

use crate::region::problem::Problem;
mod estimates;

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::contour::Contour;
use super::cover::{Domain, Effort, Gap, cover};
use crate::budget::Budget;
use crate::formula::algebra::Id;
use crate::formula::axes::{Axes, Axis, PerAxis, per_axis};
use crate::formula::function::Evaluate;
use crate::formula::site::Segment;
use crate::formula::tape::{Evaluator, Program, Purpose, Tape};
use crate::formula::value::BoxValue;
use crate::interval::{Arithmetic, Ball, Complex, Mag, Real};
use crate::region::Chart;
use crate::region::fraction::Fraction;

/// The most boxes spent on confirming one claim of a plan.
const CONFIRMING_BOXES: usize = 400_000;
const ONE_BOX: Effort = Effort { boxes: 1, polish: 0, enough: Mag::ZERO, slack: 0.0 };

/// For each axis, the exponents κ and λ of the weight σ^(κ-1)·(1 - σ)^(λ-1).
pub(crate) type Weights = PerAxis<[Fraction; 2]>;

/// The weights σ^(α-1).
pub(crate) fn weights(alphas: &[Fraction]) -> Weights {
    alphas.iter().map(|&alpha| [alpha, Fraction::ONE]).collect()
}

/// The chart's value over its weights, as a constant times a function of moderate size.
struct Scaled<V: BoxValue> {
    weights: Weights,
    scale: Rc<Ball>,
    function: Option<Evaluator<V>>,
    proved: FxHashMap<Domain, Mag>,
}

/// A tape that may serve again.
struct Laid {
    id: Id,
    purpose: Purpose,
    /// The number of guards that it checks.
    guards: usize,
    tape: Rc<Tape>,
}

pub(crate) struct Prover<'a, R: Real> {
    pub(super) chart: RefCell<Chart<'a>>,
    complex: RefCell<Vec<Scaled<Complex<R>>>>,
    real: RefCell<Vec<Scaled<R>>>,
    tapes: RefCell<Vec<Laid>>,
    /// In place of a form, the tapes of the integral as typed.
    verbatim: Option<[Rc<Tape>; 2]>,
    spent: Cell<usize>,
}

impl<'a, R: Real> Prover<'a, R> {
    pub(super) fn new(chart: Chart<'a>) -> Self {
        let (complex, real, tapes, spent) = Default::default();
        Self { chart: chart.into(), complex, real, tapes, verbatim: None, spent }
    }

    pub(super) fn verbatim(mut chart: Chart<'a>, problem: &Problem) -> Option<Self> {
        let verbatim = Some(chart.setting.verbatim(problem)?.map(Rc::new));
        Some(Self { verbatim, ..Self::new(chart) })
    }

    /// A tape of this expression. A verbatim part has just that of its value, without weights.
    fn tape(&self, chart: &mut Chart, id: Id, purpose: Purpose) -> Rc<Tape> {
        if let Some(tapes) = self.verbatim.as_ref().filter(|_| id == chart.value) {
            return Rc::clone(&tapes[usize::from(matches!(purpose, Purpose::Sum(_)))]);
        }
        let (tapes, guards) = (&mut *self.tapes.borrow_mut(), chart.algebra().guards().len());
        let serves = |known: &&Laid| {
            known.id == id
                && match (known.purpose, purpose) {
                    (Purpose::Range, Purpose::Proof) => !known.tape.has_tails && known.guards == guards,
                    (Purpose::Sum(_), _) => known.purpose == purpose,
                    _ => false,
                }
        };
        if let Some(known) = tapes.iter().find(serves) {
            return Rc::clone(&known.tape);
        }
        let tape = Rc::new(Tape::of(chart.algebra(), id, purpose));
        tapes.push(Laid { id, purpose, guards: chart.algebra().guards().len(), tape: Rc::clone(&tape) });
        tape
    }

    /// The value as a program. On a `tapered` axis it is multiplied by σ, which the weights
    /// then leave out: far in the tail, only the product of the two fits a number.
    pub(super) fn program<A: Arithmetic>(
        &self,
        arith: &A,
        first_axis: Axis,
        tapered: Axes,
        underflows: bool,
    ) -> Program<A> {
        let chart = &mut *self.chart.borrow_mut();
        let taper = |axis: Axis| [if tapered >> axis & 1 == 1 { Id::ONE } else { Id::ZERO }, Id::ZERO];
        let value = chart.weighted(&per_axis(chart.point.len(), taper));
        let tape = self.tape(chart, value, Purpose::Sum(first_axis));
        Program::new(arith, chart.algebra(), &tape, underflows)
    }

    pub fn chart(&self) -> Ref<'_, Chart<'a>> {
        self.chart.borrow()
    }

    pub fn unweighted(&self) -> Weights {
        per_axis(self.chart().point.len(), |_| [Fraction::ONE; 2])
    }

    /// A bound of |value|/weights on the domain, near which the value is analytic.
    pub fn bound(
        &self,
        weights: &Weights,
        domain: Domain,
        mut effort: Effort,
        budget: &Budget,
    ) -> Result<Mag, Gap> {
        let list = &mut *self.complex.borrow_mut();
        let Scaled { scale, function, proved, .. } = self.scaled(list, weights, Purpose::Proof);
        let function = function.as_mut().ok_or_else(|| Gap::everywhere(domain.len()))?;
        let log2_enough = effort.enough.log2() - scale.magnitude().log2() - 1e-3;
        effort.enough = if log2_enough.is_finite() {
            Mag::pow2(log2_enough.floor() as i64) * Mag::from_f64((log2_enough - log2_enough.floor()).exp2())
        } else {
            Mag::ZERO
        };
        let bound = cover(function, &domain, effort, budget, &self.spent)? * scale.magnitude();
        let best = proved.entry(domain).or_insert(bound);
        *best = best.min(bound);
        Ok(*best)
    }

    /// The least bound proved on this domain so far.
    pub fn known(&self, weights: &Weights, domain: Domain) -> Option<Mag> {
        self.complex.borrow().iter().find(|known| known.weights == *weights)?.proved.get(&domain).copied()
    }

    /// Whether [`Self::bound`] can be shown to be at most `claim`.
    pub fn confirms(&self, weights: &Weights, domain: Domain, claim: Mag, budget: &Budget) -> bool {
        // A sample above the claim ends the covering, which is then hopeless.
        let effort =
            Effort { boxes: CONFIRMING_BOXES, polish: CONFIRMING_BOXES, enough: claim, slack: 1.001 };
        let holds = |bound: Mag| bound.is_finite() && bound <= claim;
        self.known(weights, domain).is_some_and(holds)
            || self.bound(weights, domain, effort, budget).is_ok_and(holds)
    }

    /// A bound of |value|/|σ|^(1+α) on the disc with diameter (0, 1), where the value is analytic.
    pub fn amplitude_bound(&self, alpha: Fraction, budget: &Budget) -> Option<Mag> {
        let weight = Fraction::exactly(&(alpha.rational() + 2u32)).filter(|_| alpha != Fraction::ZERO)?;
        self.bound(&weights(&[weight]), per_axis(1, |_| Contour::Disc), ONE_BOX, budget).ok()
    }

    /// The range of value/weights on a real box, on which all guards hold: a constant times an interval.
    pub fn range(&self, weights: &Weights, segments: &[Segment]) -> Result<(Rc<Ball>, R), Gap> {
        self.spent.update(|spent| spent + 1);
        let gap = |failure| Gap::new(segments.iter().map(|segment| segment.at(0.5)).collect(), Some(failure));
        let list = &mut *self.real.borrow_mut();
        let Scaled { scale, function, .. } = self.scaled(list, weights, Purpose::Range);
        let range = function
            .as_mut()
            .ok_or_else(|| Gap::everywhere(segments.len()))?
            .run_on(segments)
            .map_err(gap)?;
        Ok((Rc::clone(scale), range.clone()))
    }

    fn scaled<'l, V: BoxValue + Evaluate>(
        &self,
        list: &'l mut Vec<Scaled<V>>,
        weights: &Weights,
        purpose: Purpose,
    ) -> &'l mut Scaled<V> {
        let index = list.iter().position(|known| known.weights == *weights).unwrap_or_else(|| {
            let chart = &mut *self.chart.borrow_mut();
            let mut exponent = |kappa: Fraction| {
                if kappa == Fraction::ONE {
                    Id::ZERO
                } else {
                    chart.algebra().number(1u32 - kappa.rational())
                }
            };
            let exponents: PerAxis<_> = weights.iter().map(|pair| pair.map(&mut exponent)).collect();
            let value = chart.weighted(&exponents);
            let (constant, function) = if self.verbatim.is_some() {
                (Id::ONE, value)
            } else {
                chart.algebra().constant_factor(value)
            };
            let scale = Rc::new(chart.algebra().constant_ball(constant, V::Real::BITS + 8));
            let tape = self.tape(chart, function, purpose);
            let function = Evaluator::new(chart.algebra(), tape).filter(|_| scale.is_finite());
            list.push(Scaled { weights: *weights, scale, function, proved: FxHashMap::default() });
            list.len() - 1
        });
        &mut list[index]
    }
}
