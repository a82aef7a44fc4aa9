//! Divides a region into patches whose only singularities lie on the faces σ = 0.

mod space;

use super::edge::{Edge, Survey};
use super::moves::next_move;
use super::undefined::undefined_near;
use crate::formula::axes::per_axis;
use crate::search::cuts::breaks::{self, Cuts};

use super::trial::cut_through;
use super::waves;
use crate::budget::Budget;
use crate::formula::algebra::{Algebra, Axis, Id};
use crate::formula::sign::Doubt;
use crate::formula::site::Segment;
use crate::interval::{Fast, Mag, Real};
use crate::proof::plan::{Panel, Step};
use crate::proof::refusal::{Refusal, Verdict};
use crate::proof::{Contour, Core, Effort, explain};
use crate::region::fraction::Fraction;

use crate::region::wave::Integrand;
use crate::region::{Division, Region};

/// On up to two axes. Each further one adds a quarter.
const MAX_MOVES: usize = 20;
const MAX_PATCHES: usize = 25_000;
/// The most patches in one cell on up to two axes, and the most cuts there at points found by trial.
const MAX_PATCHES_IN_CELL: usize = 100;
const MAX_TRIAL_CUTS: usize = 12;
/// Clear of the edges and corners, whose singularities the moves deal with.
const INTERIOR: Segment = Segment { lower: 0.03125, upper: 0.96875 };

pub(crate) struct Patch {
    pub region: Region,
    /// Its prover in the core.
    pub index: usize,
    edges: Vec<Edge>,
}

impl Patch {
    /// The exponent α of the weight σ^(α-1), if the panel touches a singular edge.
    pub fn exponent(&self, panel: Panel, axis: Axis) -> Option<Fraction> {
        match self.edges[axis] {
            Edge::Algebraic { alpha, .. } | Edge::Steep(alpha) if panel.0[axis].lower == 0.0 => Some(alpha),
            _ => None,
        }
    }

    /// Whether the panel touches an edge at which only real bounds hold.
    pub fn is_steep(&self, panel: Panel, axis: Axis) -> bool {
        matches!(self.edges[axis], Edge::Steep(_)) && panel.0[axis].lower == 0.0
    }
}

/// The plan's tree in preorder, with a gap for each patch.
#[derive(Default)]
pub(crate) struct Layout {
    pub nodes: Vec<Option<Step>>,
    pub patches: Vec<Patch>,
    has_ridge: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    /// Gives up at the first sign of a singularity inside.
    Hopeful,
    Thorough,
    /// Makes no move.
    Plain,
}

struct Builder<'b, 'a, R: Real> {
    core: &'b mut Core<'a, R>,
    budget: &'b Budget,
    /// The relative accuracy wanted.
    bits: f64,
    layout: Layout,
    manner: Manner,
    cell_start: usize,
    trial_cuts: usize,
}

fn indivisible() -> Refusal {
    Refusal::unproved("the region could not be divided")
}

impl Layout {
    pub fn new<R: Real>(
        core: &mut Core<R>,
        root: &Region,
        bits: f64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        waves::layout(core, root, bits, budget, Self::of_cells)
    }

    /// Looks for breaks and ridges only when a layout without them runs into one, since that takes time.
    fn of_cells<R: Real>(
        core: &mut Core<R>,
        root: &Region,
        bits: f64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        if root.axes() > 2 {
            let mut builder = Builder::new(core, Manner::Thorough, bits, budget);
            return builder.cells_in_space(root).map(|()| builder.layout);
        }
        let problem = core.problem();
        let mut build = |cuts, manner| Builder::build(core, root, cuts, manner, bits, budget);
        match breaks::find_hidden(problem, root, bits, budget).map(|cuts| build(cuts, Manner::Thorough)) {
            Some(Err(refusal)) if refusal.verdict() == Verdict::Unproved => {}
            Some(along_hidden) => return along_hidden,
            None => {}
        }
        let cuts = |with_ridges| breaks::find(problem, root, with_ridges, bits, budget);
        let layout =
            build(Cuts::none(root), Manner::Hopeful).or_else(|_| build(cuts(false), Manner::Thorough))?;
        if !layout.has_ridge {
            return Ok(layout);
        }
        match build(cuts(true), Manner::Thorough) {
            Err(refusal) if refusal.verdict() == Verdict::Unproved => Ok(layout),
            along_ridges => along_ridges,
        }
    }

    /// Has tanh-sinh, which is Sinc quadrature, used on regular edges too.
    pub fn with_strips(mut self) -> Self {
        for edge in
            self.patches.iter_mut().flat_map(|patch| &mut patch.edges).filter(|edge| **edge == Edge::Regular)
        {
            *edge = Edge::Algebraic { alpha: Fraction::ONE, degree: None };
        }
        self
    }

    /// The whole integral as it is typed, if a few boxes show that it is analytic.
    pub fn verbatim<R: Real>(core: &mut Core<R>, root: &Region, budget: &Budget) -> Option<Self> {
        let region = root.divide(core.problem(), &Division::Verbatim)?.pop()?;
        let (index, axes) = (core.patch(&region, budget).ok()?, root.axes());
        let prover = core.prover(index);
        let is_analytic = |sides: &dyn Fn(Axis) -> Segment, boxes: usize| {
            let effort = Effort { boxes, polish: 0, enough: Mag::ZERO, slack: 0.0 };
            prover
                .bound(
                    &prover.unweighted(),
                    per_axis(axes, |axis| Contour::Real(sides(axis))),
                    effort,
                    budget,
                )
                .is_ok()
        };
        // Most singular integrands show it at a corner, which costs less than a covering that fails.
        let at_corner = |corner: usize| is_analytic(&|axis| Segment::point((corner >> axis & 1) as f64), 1);
        let whole = |_| Segment::UNIT;
        (is_analytic(&whole, 1) || (0..1 << axes).all(at_corner) && is_analytic(&whole, 12 * axes * axes))
            .then_some(())?;
        let patches = vec![Patch { region, index, edges: vec![Edge::Regular; axes] }];
        Some(Self { nodes: vec![Some(Step::Divide(Division::Verbatim)), None], patches, has_ridge: false })
    }

    /// The region as it stands. Its forms stay small, so a bounded integrand has a crude enclosure.
    pub fn plain<R: Real>(core: &mut Core<R>, root: &Region, budget: &Budget) -> Result<Self, Refusal> {
        Builder::build(core, root, Cuts::none(root), Manner::Plain, 0.0, budget)
    }
}

impl<'b, 'a, R: Real> Builder<'b, 'a, R> {
    fn new(core: &'b mut Core<'a, R>, manner: Manner, bits: f64, budget: &'b Budget) -> Self {
        Self { core, budget, bits, layout: Layout::default(), manner, cell_start: 0, trial_cuts: 0 }
    }

    fn build(
        core: &'b mut Core<'a, R>,
        root: &Region,
        cuts: Cuts,
        manner: Manner,
        bits: f64,
        budget: &'b Budget,
    ) -> Result<Layout, Refusal> {
        let mut builder = Self::new(core, manner, bits, budget);
        builder.cells(root, cuts).map(|()| builder.layout)
    }

    fn divide(&mut self, region: &Region, division: Division) -> Result<Vec<Region>, Refusal> {
        let parts = region.divide(self.core.problem(), &division).ok_or_else(indivisible)?;
        self.layout.nodes.push(Some(Step::Divide(division)));
        Ok(parts)
    }

    fn cells(&mut self, root: &Region, cuts: Cuts) -> Result<(), Refusal> {
        let mut pending = vec![root.clone()];
        for step in cuts.into_steps() {
            let region = pending.pop().ok_or_else(indivisible)?;
            if let Some(division) = step {
                pending.extend(self.divide(&region, division)?.into_iter().rev());
            } else {
                (self.cell_start, self.trial_cuts) = (self.layout.patches.len(), 0);
                self.cell(region)?;
            }
        }
        Ok(())
    }

    fn cell(&mut self, cell: Region) -> Result<(), Refusal> {
        let index = self.core.patch(&cell, self.budget)?;
        let chart = self.core.prover(index).chart();
        let (value, algebra) = (chart.value, &chart.setting.algebra);
        // An infinite end at which the integrand has no limit, and does not vanish exponentially.
        let is_slow = cell.axes() == 1 && algebra.wild(chart.point[0]) != 0 && algebra.flat(value) == 0;
        let scratch = is_slow.then(|| chart.scratch(self.budget));
        drop(chart);
        let may_oscillate = scratch.is_some_and(|mut chart| {
            matches!(Survey::new(&mut chart).edge(chart.algebra(), 0), Edge::Steep(_))
        });
        let Some(division) =
            may_oscillate.then(|| waves::division(self.core, &cell, self.bits, self.budget)).flatten()
        else {
            return self.patches(cell);
        };
        for part in self.divide(&cell, division)? {
            if matches!(part.integrand, Integrand::Rest(_)) {
                self.layout
                    .nodes
                    .push(Some(waves::rest_step(self.core, &part, self.budget).ok_or_else(indivisible)?));
            } else {
                self.patches(part)?;
            }
        }
        Ok(())
    }

    /// Whether a chart is 0, with guards that hold as they stand.
    fn is_empty(&self, index: usize, axes: usize) -> bool {
        let prover = self.core.prover(index);
        let is_zero = prover.chart().value == Id::ZERO;
        is_zero && prover.range(&prover.unweighted(), &Panel::whole(axes).0).is_ok()
    }

    fn patches(&mut self, region: Region) -> Result<(), Refusal> {
        self.budget.check()?;
        if self.layout.patches.len() >= MAX_PATCHES {
            return Err(Refusal::unproved(format!("the region falls into more than {MAX_PATCHES} patches")));
        }
        let (problem, index) = (self.core.problem(), self.core.patch(&region, self.budget)?);
        if region.axes() > 2 && self.is_empty(index, region.axes()) {
            self.layout.nodes.push(None);
            self.layout.patches.push(Patch { edges: vec![Edge::Regular; region.axes()], region, index });
            return Ok(());
        }
        let chart = &mut self.core.prover(index).chart().scratch(self.budget);
        let survey = Survey::new(chart);
        let algebra = chart.algebra();
        let edges: Vec<Edge> = (0..region.axes()).map(|axis| survey.edge(algebra, axis)).collect();
        let further = region.axes().saturating_sub(2);
        let has_room = self.manner != Manner::Plain
            && region.moves.len() < MAX_MOVES + further * MAX_MOVES / 4
            && self.layout.patches.len() - self.cell_start < MAX_PATCHES_IN_CELL * (1 + 4 * further)
            && !(further > 0 && region.moves.is_empty() && space::is_crossed(algebra, &survey.critical));
        let mut division = has_room.then(|| next_move(algebra, &survey, &region, &edges)).flatten();
        let range = if division.is_none() {
            Some(Segment::UNIT)
        } else {
            (self.manner == Manner::Hopeful && region.moves.is_empty()).then_some(INTERIOR)
        };
        if let Some((id, cell)) = range.and_then(|range| doubt(algebra, &survey, range)) {
            if self.manner == Manner::Hopeful {
                return Err(indivisible());
            }
            division =
                cut_through(algebra, id, cell).filter(|_| has_room && self.trial_cuts < MAX_TRIAL_CUTS);
            self.trial_cuts += 1;
        }
        if let Some(division) = division {
            return self.divide(&region, division)?.into_iter().try_for_each(|part| self.patches(part));
        }
        if let Some(axis) = edges.iter().position(|&edge| edge == Edge::Unbounded) {
            let refusal = self
                .core
                .divergent(&region, axis, self.budget)
                .or_else(|| undefined_near(self.core, &region, index, &per_axis(region.axes(), |_| 0.4)));
            return Err(refusal.unwrap_or_else(|| explain::not_integrable(problem, &region, chart, axis)));
        }
        self.layout.has_ridge =
            self.layout.has_ridge || (region.axes() == 2 && survey.has_ridge(chart.algebra()));
        self.layout.nodes.push(None);
        self.layout.patches.push(Patch { region, index, edges });
        Ok(())
    }
}

/// A critical expression that may vanish, and where.
fn doubt(algebra: &mut Algebra, survey: &Survey, range: Segment) -> Option<(Id, Doubt)> {
    survey.critical.iter().find_map(|&id| {
        Some((
            id,
            algebra.doubt(id, per_axis(algebra.axes(), |_| range), |value: &Fast| !value.holds_zero())?,
        ))
    })
}
