//! The parts of an integral. One can be made only by dividing the whole.

use std::ops::Deref;
use std::sync::Arc;

use super::division::{Division, End, Move, Place, Share};
use super::fraction::Fraction;
use super::problem::{Problem, Range, Value};
use super::trail::Trail;
use super::wave::{Cell, Factor, Integrand, euler};
use crate::formula::axes::{Axis, PerAxis, members, per_axis};
use crate::formula::syntax::Formula;

/// The most changes of variable on one patch, and the most halvings of one parameter.
const MAX_DEPTH: usize = 48;
const MAX_DEGREE: u32 = 1000;

/// A cell between limits, and moves on the unit cube that maps onto it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// One for each parameter.
    pub shares: Vec<Share>,
    /// For each axis, the index of its range in the problem.
    pub order: PerAxis<usize>,
    pub is_reordered: bool,
    /// Cuts may lead back to the problem's own limits, and such a part is still only one of several.
    pub is_part: bool,
    pub ends: Vec<[End; 2]>,
    pub inner_unit: Option<Formula>,
    pub is_centred: bool,
    pub integrand: Integrand,
    pub factor: Option<Factor>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Region {
    shape: Arc<Shape>,
    pub(super) trail: Trail,
}

impl Deref for Region {
    type Target = Shape;

    fn deref(&self) -> &Shape {
        &self.shape
    }
}

impl Region {
    pub fn whole(problem: &Problem) -> Self {
        let shape = Shape {
            shares: vec![Share::default(); problem.parameters.len()],
            order: per_axis(problem.ranges.len(), |axis| axis),
            is_reordered: false,
            is_part: false,
            ends: problem
                .ranges
                .iter()
                .map(|range| [range.from.clone(), range.to.clone()].map(End::Limit))
                .collect(),
            inner_unit: None,
            is_centred: false,
            integrand: Integrand::Typed,
            factor: None,
            moves: Vec::new(),
        };
        Self { shape: shape.into(), trail: Trail::default() }
    }

    /// The problem's range on an axis of this region.
    pub fn range<'a>(&self, problem: &'a Problem, axis: Axis) -> &'a Range {
        &problem.ranges[self.order[axis]]
    }

    pub fn variables<'a>(&self, problem: &'a Problem) -> PerAxis<&'a str> {
        per_axis(self.axes(), |axis| &self.range(problem, axis).variable[..])
    }

    /// The integrand, if it is a formula.
    pub fn formula<'a>(&'a self, problem: &'a Problem) -> &'a Formula {
        match &self.integrand {
            Integrand::Folded { formula, .. } | Integrand::Derived { formula, .. } => formula,
            _ => &problem.integrand,
        }
    }

    pub fn axes(&self) -> usize {
        self.ends.len()
    }

    /// Whether this is all of the integral, for some range of the parameters.
    pub fn is_whole(&self) -> bool {
        !self.is_part && !self.is_reordered && self.moves.is_empty() && self.inner_unit.is_none()
    }

    /// The parts, or none if the division does not apply here.
    pub fn divide(&self, problem: &Problem, division: &Division) -> Option<Vec<Self>> {
        let parts = self.shapes(problem, division)?.into_iter().zip(self.trail.branches(division));
        Some(parts.map(|(shape, trail)| Self { shape: shape.into(), trail }).collect())
    }

    fn shapes(&self, problem: &Problem, division: &Division) -> Option<Vec<Shape>> {
        let changed = |change: &dyn Fn(&mut Shape)| {
            let mut shape = Shape::clone(self);
            change(&mut shape);
            shape
        };
        let moved = |axis: Axis, moves: &[Move]| {
            let with = |&next: &Move| changed(&|shape| shape.moves.push(next));
            (axis < self.axes() && self.moves.len() < MAX_DEPTH).then(|| moves.iter().map(with).collect())
        };
        let is_cell = self.moves.is_empty();
        match *division {
            _ if matches!(
                self.integrand,
                Integrand::Rest(_) | Integrand::Bounded(_) | Integrand::Verbatim
            ) =>
            {
                None
            }
            Division::Verbatim if self.is_whole() && !self.ends.iter().flatten().any(End::is_infinite) => {
                Some(vec![changed(&|shape| (shape.integrand, shape.is_part) = (Integrand::Verbatim, true))])
            }
            Division::Transform(ref transform) => {
                let parts = transform.parts(&Cell::new(problem, self)?)?.into_iter().map(|part| Shape {
                    ends: vec![part.ends],
                    integrand: part.integrand,
                    factor: part.factor,
                    is_part: true,
                    ..Shape::clone(self)
                });
                Some(parts.collect())
            }
            Division::Swap => self.shapes(problem, &Division::Exchange(0)),
            Division::CutOuter(ref places) => self.shapes(problem, &Division::CutAlong(0, places.clone())),
            Division::CutInner(ref curves) => self
                .shapes(problem, &Division::CutAlong(1, curves.iter().cloned().map(Place::Exact).collect())),
            Division::Diagonal => self.shapes(problem, &Division::Sectors(vec![0, 1])),
            Division::Waves { start, order }
                if is_cell && self.axes() == 1 && self.integrand == Integrand::Typed =>
            {
                let parts = euler::parts(problem, &self.shares, &self.ends[0], start, order)?;
                let part = |(ends, integrand)| Shape {
                    ends: vec![ends],
                    integrand,
                    is_part: true,
                    ..Shape::clone(self)
                };
                Some(parts.into_iter().map(part).collect())
            }
            Division::HalveParameter(index) => {
                let share = *self.shares.get(index)?;
                let is_range = matches!(problem.parameters[index].value, Value::Between(..));
                let half = |side| Share { index: 2 * share.index + side, level: share.level + 1 };
                (is_range && self.is_whole() && (share.level as usize) < MAX_DEPTH)
                    .then(|| [0, 1].map(|side| changed(&|shape| shape.shares[index] = half(side))).into())
            }
            Division::Exchange(axis) if is_cell && self.inner_unit.is_none() => {
                let next = self.ends.get(axis.checked_add(1)?)?;
                let exchange = |shape: &mut Shape| {
                    shape.ends.swap(axis, axis + 1);
                    shape.order.swap(axis, axis + 1);
                    shape.is_reordered = true;
                };
                let variable = &self.range(problem, axis).variable;
                (!next.iter().any(|end| end.mentions(variable))).then(|| vec![changed(&exchange)])
            }
            Division::CutAlong(axis, ref places) if is_cell => {
                let [from, to] = self.ends.get(axis)?.clone();
                let chain: Vec<End> =
                    [from].into_iter().chain(places.iter().cloned().map(End::from)).chain([to]).collect();
                let link = |pair: &[End]| {
                    changed(&|shape| {
                        (shape.ends[axis], shape.is_part) = ([pair[0].clone(), pair[1].clone()], true)
                    })
                };
                Some(chain.windows(2).map(link).collect())
            }
            Division::InnerUnit(ref unit) if is_cell && self.axes() > 1 => {
                Some(vec![changed(&|shape| shape.inner_unit = Some(unit.clone()))])
            }
            Division::Centre => Some(vec![changed(&|shape| shape.is_centred = true)]),
            Division::Cut(axis, at) if at != Fraction::ZERO && at.rational() < 1 => {
                moved(axis, &[Move::Below(axis, at), Move::Above(axis, at)])
            }
            Division::Reflect(axis) => moved(axis, &[Move::Above(axis, Fraction::ZERO)]),
            Division::Power(axis, degree @ 2..=MAX_DEGREE) => moved(axis, &[Move::Power(axis, degree)]),
            Division::Exponential(axis) => moved(axis, &[Move::Exponential(axis)]),
            Division::Sectors(ref axes) if axes.is_sorted_by(|a, b| a < b) => {
                let last = *axes.last().filter(|&&last| last < self.axes())?;
                let set = axes.iter().fold(0, |set, axis| set | 1 << axis);
                moved(
                    last,
                    &members(set)
                        .map(|lead| Move::Wedge { lead, others: set ^ 1 << lead })
                        .collect::<Vec<_>>(),
                )
            }
            _ => None,
        }
    }
}
