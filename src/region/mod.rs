//! Exact changes of variable and splits, down to patches on the unit square.
//!
//! The integral over a [`Region`] is the sum of those over the parts that [`Region::divide`] returns,
//! whatever the division (docs/theory/pieces.md). So a plan cannot leave a gap or an overlap.

mod chart;
pub(crate) mod fraction;
pub(crate) mod iterated;
pub(crate) mod problem;
pub(crate) mod separate;
mod text;
pub(crate) mod wave;

use serde::{Deserialize, Serialize};

pub(crate) use chart::{Bound, Chart, Setting, TOO_LARGE};
use fraction::Fraction;
use problem::{Limit, Problem, Range, Value};
use wave::Integrand;

use crate::formula::algebra::Axis;
use crate::formula::syntax::Formula;

/// The most changes of variable on one patch, and the most halvings of one parameter.
const MAX_DEPTH: usize = 48;
const MAX_DEGREE: u32 = 1000;

/// An end of the outer range of a region.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Limit(Limit),
    Root(Root),
}

/// The one zero of a formula in the outer variable between two numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Root {
    pub zero_of: Formula,
    pub between: [Formula; 2],
}

/// A place at which the outer range is cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Place {
    Exact(Formula),
    Root(Root),
}

/// A way to write one integral as a sum of others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Division {
    /// The two halves of a parameter's range. Their results are joined, not added.
    HalveParameter(usize),
    /// The other order of integration, on a rectangle.
    Swap,
    CutOuter(Vec<Place>),
    CutInner(Vec<Formula>),
    /// The unit of length for an infinite inner range: a positive function of the outer variable.
    InnerUnit(Formula),
    /// An infinite end of a single integral, beyond ±`start`, taken wave by wave.
    Waves {
        start: u32,
        order: u32,
    },
    /// Two parts of the unit square, the second reflected.
    Cut(Axis, Fraction),
    Reflect(Axis),
    Power(Axis, u32),
    Exponential(Axis),
    /// The triangles below and above the diagonal of the unit square.
    Diagonal,
}

/// A change of variable that maps the unit square one to one into itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    /// s = c·σ.
    Below(Axis, Fraction),
    /// s = 1 - (1 - c)·σ.
    Above(Axis, Fraction),
    /// s = σ^k.
    Power(Axis, u32),
    /// s = exp(1 - 1/σ).
    Exponential(Axis),
    /// This axis becomes σ·τ.
    Wedge(Axis),
}

/// The part from `index` to `index + 1`, out of `2^level`, of a parameter's range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Share {
    pub index: u64,
    pub level: u32,
}

/// A part of the integral: a cell between limits, and moves on the unit square that maps onto it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Region {
    /// One for each parameter.
    pub shares: Vec<Share>,
    swapped: bool,
    /// Cuts may lead back to the problem's own limits, and such a part is still only one of several.
    is_part: bool,
    pub outer: [End; 2],
    pub inner: Option<[Limit; 2]>,
    inner_unit: Option<Formula>,
    pub integrand: Integrand,
    pub moves: Vec<Move>,
}

fn limits(range: &Range) -> [Limit; 2] {
    [range.from.clone(), range.to.clone()]
}

/// The consecutive pairs of `from`, the cuts and `to`.
fn links<T: Clone>([from, to]: &[T; 2], cuts: impl Iterator<Item = T>) -> Vec<[T; 2]> {
    let chain: Vec<T> = std::iter::once(from.clone()).chain(cuts).chain([to.clone()]).collect();
    chain.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect()
}

impl Region {
    pub fn whole(problem: &Problem) -> Self {
        Self {
            shares: vec![Share::default(); problem.parameters.len()],
            swapped: false,
            is_part: false,
            outer: limits(&problem.outer).map(End::Limit),
            inner: problem.inner.as_ref().map(limits),
            inner_unit: None,
            integrand: Integrand::Typed,
            moves: Vec::new(),
        }
    }

    /// The outer and the inner range of the problem, in this region's order.
    pub fn ranges<'a>(&self, problem: &'a Problem) -> (&'a Range, Option<&'a Range>) {
        match &problem.inner {
            Some(inner) if self.swapped => (inner, Some(&problem.outer)),
            inner => (&problem.outer, inner.as_ref()),
        }
    }

    pub fn variables<'a>(&self, problem: &'a Problem) -> [&'a str; 2] {
        let (outer, inner) = self.ranges(problem);
        [&outer.variable, inner.map_or("", |inner| &inner.variable)]
    }

    pub fn axes(&self) -> usize {
        1 + usize::from(self.inner.is_some())
    }

    /// Whether this is all of the integral, for some range of the parameters.
    pub fn is_whole(&self, problem: &Problem) -> bool {
        *self == Self { shares: self.shares.clone(), ..Self::whole(problem) }
    }

    /// The parts, or none if the division does not apply here.
    pub fn divide(&self, problem: &Problem, division: &Division) -> Option<Vec<Self>> {
        let moved = |axis: Axis, moves: &[Move]| {
            let with = |&next: &Move| Self { moves: [&self.moves[..], &[next]].concat(), ..self.clone() };
            (axis < self.axes() && self.moves.len() < MAX_DEPTH).then(|| moves.iter().map(with).collect())
        };
        match *division {
            _ if matches!(self.integrand, Integrand::Rest(_)) => None,
            Division::Waves { start, order } => self.waves(problem, start, order),
            Division::HalveParameter(index) => {
                let share = *self.shares.get(index)?;
                let is_range = matches!(problem.parameters[index].value, Value::Between(..));
                let half = |side| {
                    let mut half = self.clone();
                    half.shares[index] = Share { index: 2 * share.index + side, level: share.level + 1 };
                    half
                };
                (is_range && self.is_whole(problem) && (share.level as usize) < MAX_DEPTH)
                    .then(|| vec![half(0), half(1)])
            }
            Division::Swap => {
                let inner = self.inner.clone()?;
                let curved =
                    |limit: &Limit| matches!(limit, Limit::Finite(q) if q.mentions(&problem.outer.variable));
                let allowed = self.is_whole(problem) && !inner.iter().any(curved);
                let (outer, inner) = (inner.map(End::Limit), Some(limits(&problem.outer)));
                allowed.then(|| vec![Self { swapped: true, outer, inner, ..self.clone() }])
            }
            Division::CutOuter(ref places) if self.moves.is_empty() => {
                let end = |place: &Place| match place.clone() {
                    Place::Exact(formula) => End::Limit(Limit::Finite(formula)),
                    Place::Root(root) => End::Root(root),
                };
                Some(
                    links(&self.outer, places.iter().map(end))
                        .into_iter()
                        .map(|outer| Self { outer, is_part: true, ..self.clone() })
                        .collect(),
                )
            }
            Division::CutInner(ref curves) if self.moves.is_empty() => {
                let parts = links(self.inner.as_ref()?, curves.iter().cloned().map(Limit::Finite));
                Some(
                    parts
                        .into_iter()
                        .map(|inner| Self { inner: Some(inner), is_part: true, ..self.clone() })
                        .collect(),
                )
            }
            Division::InnerUnit(ref unit) if self.moves.is_empty() && self.inner.is_some() => {
                Some(vec![Self { inner_unit: Some(unit.clone()), ..self.clone() }])
            }
            Division::Cut(axis, at) if at != Fraction::ZERO && at.rational() < 1 => {
                moved(axis, &[Move::Below(axis, at), Move::Above(axis, at)])
            }
            Division::Reflect(axis) => moved(axis, &[Move::Above(axis, Fraction::ZERO)]),
            Division::Power(axis, degree @ 2..=MAX_DEGREE) => moved(axis, &[Move::Power(axis, degree)]),
            Division::Exponential(axis) => moved(axis, &[Move::Exponential(axis)]),
            Division::Diagonal => moved(1, &[Move::Wedge(1), Move::Wedge(0)]),
            _ => None,
        }
    }
}
