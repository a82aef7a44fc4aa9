//! A claim, with the choices that hold for its whole search.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use rug::{Float, Integer};
use rustc_hash::FxHashSet;

use crate::formula::axes::MAX_AXES;
use crate::formula::point;
use crate::formula::syntax::{Formula, Node};
use crate::interval::Ball;
use crate::proof::claim::cell::{Cell, Share, Span};
use crate::proof::claim::plan::Shape;
use crate::proof::claim::statement::{Claim, Term};
use crate::region::problem::Value;
use crate::search::goal::{Goal, log2};
use crate::search::settings::Settings;

const MOST_AXES: usize = 6;
/// A range this many bits narrower than the widest is not worth a polynomial.
const NARROW_BITS: f64 = 20.0;
/// Two values that agree this far beyond the goal, or the numbers typed, are taken to be equal.
const SPARE_BITS: u32 = 90;

pub(super) struct Subject {
    pub claim: Arc<Claim>,
    pub settings: Settings,
    /// The ranges that matter, the widest first, each with the log2 of its relative width.
    pub ranged: Vec<(usize, f64)>,
    /// Those of them in which to expand, in order.
    pub axes: Vec<usize>,
    /// For each integral, the ranges that it depends on.
    pub needs: Vec<Vec<usize>>,
    /// The greatest relative accuracy, in bits.
    pub limit: u32,
    /// Whether each model is proved again as a certificate's check would.
    pub confirms: bool,
    /// The work of an integral at one point, as [`Budget::work`](crate::budget::Budget::work) counts it.
    pub pace: OnceLock<Duration>,
    /// Roughly, the ends of each parameter.
    ends: Vec<Option<[Ball; 2]>>,
}

fn longest_number(formula: &Formula) -> u32 {
    match formula.node() {
        Node::Number(value) => value.numer().significant_bits().max(value.denom().significant_bits()),
        node => node.children().map(longest_number).max().unwrap_or(0),
    }
}

impl Subject {
    pub fn new(claim: &Arc<Claim>, settings: &Settings) -> Self {
        let typed = claim.sides.iter().map(longest_number).max().unwrap_or(0).min(4000);
        let goal = Goal::new(settings);
        let limit = typed.max(goal.bits as u32) + SPARE_BITS;
        let (mut scope, mut ends) = (Vec::new(), Vec::new());
        for parameter in &claim.parameters {
            let value = |formula: &&Formula| point::evaluate(formula, &scope, limit + 64).ok();
            let formulas = parameter.value.formulas();
            let own = formulas.first().and_then(value).zip(formulas.last().and_then(value));
            scope.extend(own.as_ref().map(|(low, _)| (&parameter.name[..], low.clone())));
            ends.push(own.map(<[Ball; 2]>::from));
        }

        let ranges = |term: &Term| -> Vec<usize> {
            let needed = claim.needed_by(term).into_iter();
            needed.filter(|own| matches!(&own.1.value, Value::Between(..))).map(|own| own.0).collect()
        };
        let needs: Vec<Vec<usize>> = claim.integrals.iter().map(ranges).collect();
        let outer = claim.sides.iter().chain(claim.parameters.iter().filter_map(|own| match &own.value {
            Value::Exact(value) => Some(value),
            Value::Between(..) => None,
        }));
        let outer =
            outer.flat_map(|formula| ranges(&Term { integrand: formula.clone(), ranges: Vec::new() }));
        let used: FxHashSet<usize> = outer.chain(needs.iter().flatten().copied()).collect();
        let width = |index: usize| {
            let relative = |[low, high]: &[Ball; 2]| {
                (high - low).magnitude().log2() - low.magnitude().max(high.magnitude()).log2().max(0.0)
            };
            (index, ends[index].as_ref().map_or(0.0, relative).max(-1e4))
        };
        let mut ranged: Vec<(usize, f64)> = used.into_iter().map(width).collect();
        ranged.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let wide = ranged.iter().take(MOST_AXES).filter(|own| own.1 > ranged[0].1 - NARROW_BITS);
        let mut axes: Vec<usize> = wide.map(|own| own.0).collect();
        axes.sort_unstable();

        let (claim, settings) = (Arc::clone(claim), Settings { step: None, ..settings.clone() });
        Self { claim, settings, ranged, axes, needs, limit, confirms: false, pace: OnceLock::new(), ends }
    }

    /// The highest order that is worth its terms, for this many axes and bits.
    pub fn top_order(axes: usize, bits: f64) -> u32 {
        match axes {
            0 => 0,
            1 => (bits / 6.0).clamp(8.0, 24.0) as u32,
            2 => (bits / 9.0).clamp(5.0, 10.0) as u32,
            3 => (bits / 12.0).clamp(3.0, 6.0) as u32,
            _ => (bits / 16.0).clamp(2.0, 3.0) as u32,
        }
    }

    /// For sides whose models have this order.
    pub fn shape(&self, order: u32) -> Shape {
        let axes = self.axes.len();
        let order = order.max(Self::top_order(axes, 0.0)).min(Self::top_order(axes, f64::INFINITY) + 1);
        Shape { axes: self.axes.clone(), order: order.max(3), bits: self.limit + 32 }
    }

    pub fn axes_of(&self, integral: usize) -> Vec<usize> {
        let room = MAX_AXES.saturating_sub(self.claim.integrals[integral].ranges.len());
        self.axes.iter().copied().filter(|axis| self.needs[integral].contains(axis)).take(room).collect()
    }

    /// The spans that matter to an integral.
    pub fn project(&self, integral: usize, cell: &Cell) -> Cell {
        let own = cell.0.iter().filter(|entry| self.needs[integral].binary_search(entry.0).is_ok());
        Cell(own.map(|(&parameter, span)| (parameter, span.clone())).collect())
    }

    /// The log2 of a parameter's relative width in a cell.
    pub fn width(&self, parameter: usize, cell: &Cell) -> f64 {
        self.ranged.iter().find(|own| own.0 == parameter).map_or(0.0, |own| own.1)
            - halvings(&cell.span(parameter))
    }

    pub fn widest(&self, among: impl IntoIterator<Item = usize>, cell: &Cell) -> Option<usize> {
        // Ranges that are both wide count alike, whatever their units.
        let width = |&own: &usize| {
            if self.axes.contains(&own) { -halvings(&cell.span(own)) } else { self.width(own, cell) }
        };
        among.into_iter().reduce(|a, b| if width(&b) > width(&a) { b } else { a })
    }

    /// A point near this one of the cell's cube.
    pub fn point(&self, cell: &Cell, near: &[f64]) -> Cell {
        let exact = |&(parameter, _): &(usize, f64)| {
            let span = cell.span(parameter);
            let offset = self.axes.iter().position(|&axis| axis == parameter).map_or(0.0, |axis| near[axis]);
            let offset = rug::Rational::from_f64(offset.clamp(-1.0, 1.0)).unwrap_or_default();
            let share = Share::new(span.radius() * &offset + span.middle().get());
            let digits = (0.3 * halvings(&span).min(1e5)) as u32 + 9;
            let short = Some(Span::point(rounded(&share, digits)))
                .filter(|short| offset.abs() < 1 && span.contains(short));
            (parameter, short.unwrap_or(Span::point(share)))
        };
        Cell(self.ranged.iter().map(exact).collect())
    }

    /// Roughly, the value of a parameter at a share of its range.
    pub fn value(&self, parameter: usize, share: &Share) -> Option<Ball> {
        let [low, high] = self.ends[parameter].as_ref()?;
        Some(low + (high - low) * Ball::from_rational(share.get(), low.bits()))
    }
}

/// To so many decimal places.
pub(super) fn rounded(share: &Share, digits: u32) -> Share {
    let scale = Integer::from(Integer::u_pow_u(10, digits));
    Share::new((share.get().clone() * &scale).round() / scale)
}

/// How often the whole range is halved to give a span this short.
pub(super) fn halvings(span: &Span) -> f64 {
    -log2(&Float::with_val(24, span.radius())) - 1.0
}

pub(super) fn depth(cell: &Cell) -> f64 {
    cell.0.values().map(halvings).sum()
}
