//! Bisects patches into panels, the one with the widest crude enclosure first.
//!
//! A panel gets a product rule if one converges fast on it, and is halved if not. What is left
//! when the crude enclosures are within the tolerance stays as measure times range.

use crate::formula::axes::per_axis;
use std::collections::BinaryHeap;

use super::attempt::{Attempt, TapeCosts, crude_radius};
use super::ladder::{Foothold, box_ns, likely_precision};
use super::mass::{Mass, sampled_mass};
use super::sizing::{NodeCosts, Scheme, Sizer};
use super::tails::tail_axis;
use crate::budget::Budget;
use crate::formula::algebra::{Axis, Func};
use crate::formula::syntax;
use crate::search::goal::Goal;
use crate::search::goal::log2_sum;
use crate::search::layout::waves;
use crate::search::layout::{Layout, Patch};
use crate::search::rules::planner::{Draft, Planner};
use crate::search::settings::{Halt, in_doubles};

use crate::interval::Real;
use crate::proof::Core;
use crate::proof::plan::{AxisRule, Panel, PanelStep, Step};
use crate::proof::prover::Prover;
use crate::proof::refusal::Refusal;
use crate::region::Region;

/// The most panels, and the most that may turn out to have no finite range.
const MAX_PANELS: usize = 60_000;
const MAX_UNBOUNDED: usize = 8_000;
const MAX_PROOF_NS: f64 = 3e9;
const MAX_ROOM: usize = 5;
/// A shorter sum is not worth a look at its halves.
const WORTH_HALVING_NS: f64 = 1e6;

/// What a brief search may spend on proofs, and on a sum in one and in two variables.
const BRIEF_PROOF_NS: f64 = 1.5e6;
const BRIEF_SUM_NS: [f64; 2] = [4e6, 250e3];
const BRIEF_PANELS: usize = 400;

struct Node {
    patch: usize,
    panel: Panel,
    /// The log2 of its crude enclosure's radius.
    radius: f64,
    /// Whether that enclosure is below what doubles resolve.
    underflows: bool,
    state: State,
}

impl Node {
    fn new<R: Real>(prover: &Prover<R>, patch: usize, scheme: &Scheme) -> Self {
        let (radius, underflows) = crude_radius(prover, scheme);
        Self { patch, panel: scheme.panel, radius, underflows, state: State::Open }
    }
}

/// An attempt that succeeded.
struct Ruling {
    attempt: Attempt,
    footholds: Vec<Vec<Foothold>>,
    proof_ns: f64,
}

impl Ruling {
    fn cost_ns(&self) -> f64 {
        self.attempt.cost_ns(&self.footholds)
    }
}

enum State {
    Open,
    /// With the index of its first half.
    Halved(Axis, usize),
    Ruled(Vec<Vec<Foothold>>),
}

pub(crate) struct PanelPlanner {
    root: Region,
    layout: Layout,
    costs: Vec<TapeCosts>,
    /// The first are the whole patches.
    nodes: Vec<Node>,
    /// Open panels: the widest first, and of the unbounded ones the newest.
    open: BinaryHeap<(i64, usize)>,
    ruled: usize,
    unbounded: usize,
    /// The estimated time spent on attempts.
    proof_ns: f64,
    /// The estimated integral of |integrand| over the ruled panels.
    log2_mass: f64,
    /// Whether it gives up as soon as the job turns out not to be small.
    is_brief: bool,
    /// Whether there are special functions that their tables may not serve.
    has_dear_nodes: bool,
}

impl PanelPlanner {
    pub fn new<R: Real>(
        core: &mut Core<R>,
        root: &Region,
        goal: &Goal,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let layout = Layout::new(core, root, goal.bits, budget)?;
        Ok(Self::on(layout, core, root))
    }

    pub fn on<R: Real>(layout: Layout, core: &mut Core<R>, root: &Region) -> Self {
        let cost = |patch: &Patch| {
            let prover = core.prover(patch.index);
            TapeCosts { sum: prover.sum_costs(), one_box: prover.box_cost() }
        };
        let costs = layout.patches.iter().map(cost).collect();
        let (nodes, open) = Default::default();
        let mut planner = Self {
            root: root.clone(),
            layout,
            costs,
            nodes,
            open,
            ruled: 0,
            unbounded: 0,
            proof_ns: 0.0,
            log2_mass: f64::NEG_INFINITY,
            is_brief: false,
            has_dear_nodes: core
                .problem()
                .integrand
                .find(&|part| matches!(part.node(), syntax::Node::Call(Func::Special(_), _)))
                .is_some(),
        };
        for patch in 0..planner.layout.patches.len() {
            planner.add(core, patch, Panel::whole(root.axes()));
        }
        planner
    }

    /// The same for a small job. None if one rule of the usual length already costs too much.
    pub fn briefly(self, bits: f64) -> Option<Self> {
        let counts = per_axis(self.root.axes(), |_| bits / 4.0);
        let cost_ns = NodeCosts::new(self.costs[0].sum, likely_precision(bits, true)).total(counts);
        self.is_brief_sum(cost_ns).then_some(Self { is_brief: true, has_dear_nodes: false, ..self })
    }

    fn is_brief_sum(&self, cost_ns: f64) -> bool {
        cost_ns < BRIEF_SUM_NS[usize::from(self.root.axes() > 1)] + 2.0 * self.proof_ns
    }

    fn add<R: Real>(&mut self, core: &mut Core<R>, patch: usize, panel: Panel) {
        let own = &self.layout.patches[patch];
        let node = Node::new(core.prover(own.index), patch, &Scheme::new(own, panel));
        self.open.push(((node.radius * 4.0).ceil() as i64, self.nodes.len()));
        self.nodes.push(node);
    }

    /// Gives the panel a rule, or returns the axis to halve.
    fn treat<R: Real>(
        &mut self,
        core: &mut Core<R>,
        node: usize,
        radius: f64,
        goal: &Goal,
        budget: &Budget,
    ) -> Result<(), Axis> {
        let Node { patch, panel, .. } = self.nodes[node];
        let own = &self.layout.patches[patch];
        let (prover, scheme) = (core.prover(own.index), Scheme::new(own, panel));
        let steep = (0..scheme.axes).fold(0, |all, axis| all | u8::from(own.is_steep(panel, axis)) << axis);
        if steep != 0 {
            return Err(tail_axis(prover, &scheme, steep, radius));
        }
        let mass = sampled_mass(prover, &scheme);
        let known = log2_sum(self.log2_mass, mass.log2);
        let log2_tolerance =
            goal.log2_radius(known) - 1.5 - ((self.ruled + self.open.len() + 1) as f64).log2();
        let (harmless_level, sharers) =
            (scheme.harmless_level(log2_tolerance), (2 + self.nodes.len() / 4) as f64);
        let bits = Some(known - goal.log2_radius(known))
            .filter(|bits| !bits.is_nan())
            .map_or(16.0, |bits| bits.clamp(16.0, 1e5));
        let precision = likely_precision(bits, !self.has_dear_nodes);
        let attempt =
            Attempt { scheme, costs: self.costs[patch], mass, harmless_level, sharers, bits, precision };
        let ruling = self.rule(prover, attempt, budget)?;
        self.log2_mass = known;
        self.settle(prover, node, ruling, budget);
        Ok(())
    }

    fn rule<R: Real>(
        &mut self,
        prover: &Prover<R>,
        attempt: Attempt,
        budget: &Budget,
    ) -> Result<Ruling, Axis> {
        let before = prover.spent();
        let footholds = attempt.run(prover, budget);
        let proof_ns = (prover.spent() - before) as f64 * box_ns::<R>(attempt.costs.one_box);
        self.proof_ns += proof_ns;
        Ok(Ruling { attempt, footholds: footholds?, proof_ns })
    }

    /// Keeps a panel's rule, unless those of its halves turn out cheaper.
    fn settle<R: Real>(&mut self, prover: &Prover<R>, node: usize, ruling: Ruling, budget: &Budget) {
        let Some((axis, halves)) = self.cheaper_halves(prover, self.nodes[node].patch, &ruling, budget)
        else {
            (self.nodes[node].state, self.ruled) = (State::Ruled(ruling.footholds), self.ruled + 1);
            return;
        };
        let (patch, first) = (self.nodes[node].patch, self.nodes.len());
        self.nodes[node].state = State::Halved(axis, first);
        self.nodes.extend(halves.iter().map(|half| Node::new(prover, patch, &half.attempt.scheme)));
        for (index, half) in halves.into_iter().enumerate() {
            self.settle(prover, first + index, half, budget);
        }
    }

    /// In three or more variables the nodes multiply, and are worth a second proof.
    fn cheaper_halves<R: Real>(
        &mut self,
        prover: &Prover<R>,
        patch: usize,
        whole: &Ruling,
        budget: &Budget,
    ) -> Option<(Axis, [Ruling; 2])> {
        let Attempt { scheme, mass, .. } = whole.attempt;
        (scheme.axes > 2 && whole.cost_ns() > 5.0 * whole.proof_ns + WORTH_HALVING_NS).then_some(())?;
        let axis = whole.attempt.slow_axis(&whole.footholds)?;
        let [first, second] = scheme.panel.halves(axis)?.map(|panel| Attempt {
            scheme: Scheme::new(&self.layout.patches[patch], panel),
            mass: Mass { log2: mass.log2 - 1.0, ..mass },
            ..whole.attempt
        });
        let halves = [self.rule(prover, first, budget).ok()?, self.rule(prover, second, budget).ok()?];
        (halves[0].cost_ns() + halves[1].cost_ns() < 0.9 * whole.cost_ns()).then_some((axis, halves))
    }

    /// Whether there are so many panels that the rest is unlikely ever to converge.
    fn is_spent(&self, slowness: usize) -> bool {
        self.nodes.len() * slowness > MAX_PANELS * self.room()
            || (self.nodes.len() > MAX_PANELS / 16 && self.proof_ns > MAX_PROOF_NS * self.room() as f64)
    }

    /// The factor on the limits. In three or more variables, sound layouts have many patches.
    fn room(&self) -> usize {
        if self.root.axes() > 2 { (1 + self.layout.patches.len() / 16).min(MAX_ROOM) } else { 1 }
    }

    /// The widest open panel and its radius, unless all together are within the tolerance.
    fn widest(&self, log2_tolerance: f64) -> Option<(usize, f64)> {
        let &(_, node) = self.open.peek()?;
        let radius = self.nodes[node].radius;
        (radius + (self.open.len() as f64).log2() > log2_tolerance - 2.0).then_some((node, radius))
    }
}

fn not_brief() -> Refusal {
    Refusal::unproved("the job is not small")
}

impl<R: Real> Planner<R> for PanelPlanner {
    fn refine(&mut self, core: &mut Core<R>, goal: &Goal, budget: &Budget) -> Result<(), Halt> {
        let bits = self.log2_mass - goal.log2_radius(self.log2_mass);
        if bits.is_finite() && waves::fall_short(self.layout.nodes.iter().flatten(), bits) {
            *self = Self::new(core, &self.root.clone(), &Goal { bits, ..*goal }, budget)?;
        }
        let slowness = if in_doubles::<R>() { 1 } else { 8 } * (1 + goal.bits as usize / 160).min(16);
        while let Some((node, radius)) = self.widest(goal.log2_radius(self.log2_mass) - 1.0) {
            budget.check()?;
            let Node { patch, panel, .. } = self.nodes[node];
            let unbounded = radius == f64::INFINITY;
            self.unbounded += usize::from(unbounded);
            let is_narrow = || panel.0.iter().any(|side| side.width() < 1e-6);
            if self.is_brief
                && (self.proof_ns > BRIEF_PROOF_NS || self.nodes.len() > BRIEF_PANELS || is_narrow())
            {
                return Err(not_brief().into());
            }
            if unbounded && self.unbounded * slowness > MAX_UNBOUNDED * self.room() {
                return Err(self.layout.patches[patch].failure(core, panel, budget));
            } else if !unbounded && self.is_spent(slowness) {
                break;
            }
            // Where the widest panel underflows, samples would take the rounding for the integrand's size.
            if in_doubles::<R>() && self.nodes[node].underflows {
                return Err(Halt::BeyondDoubles);
            }
            let rank = self.open.pop();
            let Err(axis) = self.treat(core, node, radius, goal, budget) else { continue };
            let is_due = self.nodes.len() % 128 < 2;
            if in_doubles::<R>() && is_due && self.layout.patches[patch].overflows(core, panel, budget) {
                return Err(Halt::BeyondDoubles);
            }
            let Some(halves) = panel.halves(axis) else {
                self.open.extend(rank);
                return if unbounded {
                    Err(self.layout.patches[patch].failure(core, panel, budget))
                } else {
                    Ok(())
                };
            };
            self.nodes[node].state = State::Halved(axis, self.nodes.len());
            halves.into_iter().for_each(|half| self.add(core, patch, half));
            if self.nodes.len() % 1024 < 2 {
                budget.report("proof", self.ruled as f64 / (self.ruled + self.open.len()) as f64);
            }
        }
        Ok(())
    }

    fn may_risk_few_bits(&self) -> bool {
        !self.has_dear_nodes
    }

    fn log2_mass(&self) -> f64 {
        if self.ruled > 0 {
            self.log2_mass
        } else {
            self.widest(f64::NEG_INFINITY).map_or(f64::NEG_INFINITY, |widest| widest.1)
        }
    }

    fn draft(&mut self, core: &mut Core<R>, log2_tolerance: f64, bits: u32) -> Result<Draft, Refusal> {
        // At a loose tolerance, the crude enclosure of a panel can be good enough after all.
        let negligible = log2_tolerance - 4.0 - (self.nodes.len() as f64).log2();
        let share = log2_tolerance - 0.6 - (self.ruled as f64).log2();
        let (mut sizer, mut lists, mut leftover) = (Sizer::default(), Vec::new(), f64::NEG_INFINITY);
        for (root, patch) in self.layout.patches.iter().enumerate() {
            let (costs, mut list, mut pending) =
                (NodeCosts::new(self.costs[root].sum, bits), Vec::new(), vec![root]);
            while let Some(node) = pending.pop() {
                let (scheme, radius) = (Scheme::new(patch, self.nodes[node].panel), self.nodes[node].radius);
                list.push(match &self.nodes[node].state {
                    &State::Halved(axis, first) if radius > negligible => {
                        pending.extend([first + 1, first]);
                        PanelStep::Halve(axis)
                    }
                    State::Ruled(footholds) if radius > negligible => {
                        PanelStep::Product(sizer.rules(&scheme, footholds, share, costs)?)
                    }
                    _ => {
                        leftover = log2_sum(leftover, radius);
                        PanelStep::Range(scheme.alphas().to_vec())
                    }
                });
            }
            lists.push(list);
        }
        let degrees = sizer.shared_degrees(bits);
        if self.is_brief && !self.is_brief_sum(sizer.cost_ns) {
            return Err(not_brief());
        }
        for step in lists.iter_mut().flatten() {
            let PanelStep::Product(rules) = step else { continue };
            for rule in rules {
                if let AxisRule::Gauss { points, .. } = rule {
                    *points = degrees[points];
                }
            }
        }
        let mut lists = lists.into_iter();
        let step =
            |node: &Option<_>| node.clone().unwrap_or_else(|| Step::Panels(lists.next().unwrap_or_default()));
        let steps = self.layout.nodes.iter().map(step).collect();

        let unresolved =
            self.widest(log2_tolerance).filter(|_| leftover > log2_tolerance).map(|(node, _)| {
                let (problem, Node { patch, panel, .. }) = (core.problem(), &self.nodes[node]);
                let (patch, at) = (&self.layout.patches[*patch], panel.at(0.5));
                let place = core.prover(patch.index).chart().place(&at, &patch.region.variables(problem));
                (format!("the integrand has only a crude bound near {place}"), leftover)
            });
        Ok(Draft { steps, cost_ns: sizer.cost_ns, unresolved })
    }
}
