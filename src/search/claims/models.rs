//! Makes the model of one integral on one cell.

use std::sync::Arc;
use std::time::Duration;

use super::recipes::{self, Found};
use super::subject::{Subject, depth};
use crate::budget::Budget;
use crate::formula::syntax::Formula;
use crate::interval::Mag;
use crate::proof::claim::cell::Cell;
use crate::proof::claim::plan::{ModelPlan, Recipe};
use crate::proof::claim::{Model, Need};
use crate::proof::refusal::Refusal;
use crate::region::problem::{Limit, Problem};
use crate::search::goal::Goal;
use crate::search::passes::parameters::{enclose_crudely, enclose_once};

/// An integral over a whole cell may take this much work, and so many times that of one at a point.
const PATIENCE: (Duration, u32) = (Duration::from_millis(150), 12);

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub integral: usize,
    pub cell: Cell,
    pub order: u32,
    /// The highest order that is not known to fail for its size.
    pub ceiling: u32,
    /// Polynomials failed on a larger cell, and are not worth a try above this depth.
    pub flat_until: f64,
    /// The log2 of the error to aim at. It is infinite for a first, rough model.
    pub tolerance: f64,
}

/// What a request led to.
pub(super) struct Built {
    pub request: Request,
    pub model: Result<Arc<Model>, Refusal>,
    /// The parameters to blame for the width of its constant term.
    pub culprits: Vec<usize>,
}

/// The error of a model on a part of its cell.
pub(super) fn noise(subject: &Subject, model: &Model, cell: &Cell) -> Mag {
    let polynomial = model.on(cell, &model.plan().axes, subject.limit + 32);
    polynomial.map_or(Mag::INFINITY, |polynomial| polynomial.noise())
}

pub(super) fn build(subject: &Subject, mut request: Request, budget: &Budget) -> Built {
    let (integral, cell) = (request.integral, &request.cell.clone());
    let find = |order| recipes::find(subject, integral, cell, &subject.axes_of(integral), order, budget);
    let error =
        |model: &Result<Arc<Model>, _>| model.as_ref().map_or(Mag::INFINITY, |own| noise(subject, own, cell));
    let is_poor = |model: &Result<Arc<Model>, _>| {
        model.as_ref().map_or(true, |own| error(model) > own.range().radius())
    };

    let mut best = attempts(subject, &request, request.order, find(request.order), budget);
    if request.order > 3 && best.0.is_err() && budget.check().is_ok() {
        best = attempts(subject, &request, 2, find(2), budget);
        request.ceiling = if best.0.is_ok() { request.order / 2 } else { request.ceiling };
    }
    if request.order > 0 && is_poor(&best.0) && budget.check().is_ok() {
        let flat = attempts(subject, &request, 0, find(0), budget);
        if best.0.is_err() && flat.0.is_ok() {
            request.flat_until = depth(cell) + depth(cell).clamp(2.0, 6.0);
        }
        best = if error(&flat.0) <= error(&best.0) { flat } else { best };
    }
    Built { request, model: best.0, culprits: best.1 }
}

/// Tries a recipe, and if that fails quickly, its likely repairs. Also returns the parameters to blame.
fn attempts(
    subject: &Subject,
    request: &Request,
    order: u32,
    found: Found,
    budget: &Budget,
) -> (Result<Arc<Model>, Refusal>, Vec<usize>) {
    let (Found { recipe, mut culprits, strips }, axes) = (found, subject.axes_of(request.integral));
    let is_at_an_end = |axis: &usize| {
        let [low, high] = request.cell.span(*axis).ends().clone();
        (*low.get() == 0) != (*high.get() == 1)
    };
    let suspects = if culprits.is_empty() { axes.clone() } else { culprits.clone() };
    let edges =
        suspects.into_iter().filter(is_at_an_end).take(2).map(|axis| match with_edges(&recipe, axis) {
            repaired if repaired != recipe => Some(repaired),
            _ => (order == 0).then_some(Recipe::Edge(axis)),
        });
    let plain = (order == 0 && recipe != Recipe::Plain).then_some(Recipe::Plain);
    let repairs: Vec<Recipe> = edges.flatten().chain(plain).collect();

    let intervals = subject.needs[request.integral].iter().filter(|own| order == 0 || !axes.contains(own));
    culprits.extend(intervals.clone());
    // Accuracy far beyond the width of the parameters that stay intervals is wasted.
    let useful_bits =
        intervals.map(|&own| 8.0 - subject.width(own, &request.cell)).fold(subject.limit.into(), f64::min);
    let pace = subject.pace.get().map_or(Duration::ZERO, |pace| *pace * PATIENCE.1);
    let patience = (PATIENCE.0 + pace).mul_f64(1.0 + depth(&request.cell).min(100.0) / 6.0);

    let attempt = |recipe, work: &mut Duration| {
        attempt(subject, request, recipe, &strips, (useful_bits, patience), work, budget)
    };
    let mut work = Duration::ZERO;
    let mut model = attempt(recipe, &mut work);
    for repair in repairs {
        if model.is_err() && (work < patience || matches!(repair, Recipe::Edge(_))) {
            model = attempt(repair, &mut work).or(model);
        }
    }
    (model, culprits)
}

fn with_edges(recipe: &Recipe, parameter: usize) -> Recipe {
    match recipe {
        Recipe::Sliver(_) => Recipe::Edge(parameter),
        Recipe::Cut(axis, at, parts) => {
            Recipe::Cut(*axis, at.clone(), Box::new(parts.each_ref().map(|part| with_edges(part, parameter))))
        }
        other => other.clone(),
    }
}

/// Adds what its integrals take to `work`.
fn attempt(
    subject: &Subject,
    request: &Request,
    recipe: Recipe,
    strips: &[Formula],
    (useful_bits, patience): (f64, Duration),
    work: &mut Duration,
    budget: &Budget,
) -> Result<Arc<Model>, Refusal> {
    let Request { integral, ref cell, tolerance, .. } = *request;
    let mut enclose = |problem: &Problem, need| {
        let (bits, log2_absolute) = match need {
            Need::Sharp(_) if tolerance == f64::INFINITY => (useful_bits.min(40.0), f64::NEG_INFINITY),
            Need::Sharp(divisor) => (useful_bits, tolerance + divisor.log2()),
            Need::Spread(divisor) => (3.0, tolerance + divisor.log2()),
            Need::Existence => (-1.0, f64::NEG_INFINITY),
        };
        let log2_absolute = if log2_absolute == f64::INFINITY { f64::NEG_INFINITY } else { log2_absolute };
        let goal = Goal { bits, log2_absolute, hunts: false, ..Goal::new(&subject.settings) };
        if matches!(&problem.ranges[0].from, Limit::Finite(start) if strips.contains(start)) {
            return enclose_crudely(problem, budget);
        }
        let is_optional = problem.ranged_parameters().next().is_some() && bits < 30.0;
        let step = budget.within(if is_optional { patience } else { Duration::MAX });
        let found = enclose_once(problem, &subject.settings, goal, &step);
        // The count beyond the limit depends on the clock.
        *work += step.work().min(patience);
        if step.is_overworked() {
            return Err(Refusal::unproved("no proof was found for the whole box in good time"));
        }
        found
    };
    let plan = ModelPlan {
        integral,
        cell: cell.clone(),
        axes: subject.axes_of(integral),
        recipe,
        plans: Vec::new(),
    };
    let model = Model::new(&subject.claim, plan, &mut enclose, budget);
    model.and_then(|model| finished(subject, model, budget))
}

pub(super) fn finished(subject: &Subject, model: Model, budget: &Budget) -> Result<Arc<Model>, Refusal> {
    Ok(Arc::new(if subject.confirms { Model::replay(&subject.claim, model.plan(), budget)? } else { model }))
}
