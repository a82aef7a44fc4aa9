//! Heuristics that make a plan. They may use plain floats: a fault here costs time or width, since
//! only the core turns a plan into an enclosure.

mod attempt;
mod breaks;
mod driver;
mod edge;
mod equation;
mod funnels;
mod goal;
mod horizon;
mod ladder;
mod layout;
mod panels;
mod parameters;
mod ridges;
mod sinc;
mod sizing;
mod stuck;
mod trial;
mod waves;
mod zeros;

use rug::Rational;

use crate::budget::{Budget, Stopped};
use crate::interval::{Fast, Precise, Real};
use crate::proof::Core;
use crate::proof::outcome::{Outcome, Refusal};
pub(crate) use crate::proof::plan::Assumed;
use crate::region::Region;
use crate::region::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Auto,
    Sinc,
    MuhammadMori,
    Product,
}

/// The arithmetic that the caller asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Auto,
    Inari,
    Simd,
    Mpfr,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub digits: u32,
    pub abs_tol: Option<Rational>,
    pub method: Method,
    pub arithmetic: Choice,
    pub step: Option<Rational>,
    pub assume: Option<Assumed>,
}

/// Why a search ended without an enclosure.
#[derive(Debug)]
enum Halt {
    Refused(Refusal),
    /// The proof needs more range or precision than doubles have.
    BeyondDoubles,
}

impl From<Refusal> for Halt {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Self::Refused(stopped.into())
    }
}

/// Encloses an integral, aiming at a radius below 0.8 of the goal.
pub(crate) fn solve(problem: &Problem, settings: &Settings, budget: &Budget) -> Result<Outcome, Refusal> {
    let result = match solve_in::<Fast>(problem, settings, budget) {
        Err(Halt::BeyondDoubles) => solve_in::<Precise>(problem, settings, budget),
        result => result,
    };
    result.map_err(|halt| match halt {
        Halt::Refused(refusal) => refusal,
        Halt::BeyondDoubles => Refusal::overflow(),
    })
}

fn solve_in<R: Real>(problem: &Problem, settings: &Settings, budget: &Budget) -> Result<Outcome, Halt> {
    let core = &mut Core::<R>::new(problem, false);
    let outcome = if problem.ranged_parameters().next().is_some() {
        parameters::enclose_all(core, settings, budget)?
    } else {
        driver::enclose(core, &Region::whole(problem), settings, budget)?
    };
    Ok(Outcome { sum_seconds: core.sum_seconds, ..outcome })
}

fn in_doubles<R: Real>() -> bool {
    R::BITS <= f64::MANTISSA_DIGITS
}

/// log2(2^a + 2^b).
fn log2_sum(a: f64, b: f64) -> f64 {
    let (low, high) = (a.min(b), a.max(b));
    if low.is_finite() && high.is_finite() { high + (1.0 + (low - high).exp2()).log2() } else { high }
}
