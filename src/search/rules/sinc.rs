//! Chooses the constants and the grid of a Sinc formula.

use super::ladder::{Foothold, Prices, STRIPS, box_ns, likely_precision};
use super::mass::sample;
use crate::budget::Budget;
use crate::formula::algebra::Id;
use crate::formula::tape::multiplication_ns;
use crate::interval::{Mag, Real};
use crate::proof::plan::{Level, SincPlan, Step};
use crate::proof::refusal::Refusal;
use crate::search::goal::Goal;
use crate::search::layout::edge::exponent;
use crate::search::rules::planner::{Draft, Planner};
use crate::search::settings::{Halt, Method, Settings, in_doubles};

use crate::proof::sinc::{Exponents, Sinc};
use crate::proof::{Core, Effort};
use crate::region::Region;
use crate::region::fraction::Fraction;
use crate::rule::bound::Decay;
use crate::rule::grid::{grid_for, theorem_grid};
use crate::rule::sinc::Grid;

/// The rungs tried for a first strip, each with its number of boxes.
const FIRST_STRIPS: [(usize, usize); 4] = [(5, 1500), (3, 4000), (1, 10_000), (0, 30_000)];
/// A first strip whose K is this many bits above the integral is no reason to stop looking.
const HUGE_K: f64 = 100.0;

pub(crate) struct SincPlanner<'s> {
    root: &'s Region,
    settings: &'s Settings,
    separated: bool,
    constants: Constants,
    /// In multiplications: one outer node, one inner node and one pair.
    costs: [f64; 3],
    log2_mass: f64,
}

enum Constants {
    Proved { exponents: Exponents, footholds: Vec<Foothold> },
    Assumed { decays: Box<[Decay; 2]>, log2_k: f64 },
}

impl<'s> SincPlanner<'s> {
    pub fn new<R: Real>(
        core: &mut Core<R>,
        root: &'s Region,
        settings: &'s Settings,
        product_type_only: bool,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        // Terms of a sum of products can be singular where their sum is not.
        match Self::with(core, root, settings, true, budget) {
            Err(Halt::Refused(_)) if !product_type_only => Self::with(core, root, settings, false, budget),
            result => result,
        }
    }

    fn with<R: Real>(
        core: &mut Core<R>,
        root: &'s Region,
        settings: &'s Settings,
        separated: bool,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let sinc = core.sinc(&root.shares, separated, budget)?;
        let (mut costs, mut sizes) = ([0.0; 3], Vec::new());
        for part in &sinc.parts {
            let own = part.prover.sum_costs();
            let own = [own.own[0], own.own[1], own.mixed[1]];
            (0..3).for_each(|level| costs[level] += own[level] / if separated { 2.0 } else { 4.0 });
            sizes.push(sample(&part.prover, &[0.29, 0.23]).unwrap_or(Mag::ONE));
        }
        let log2_mass =
            Some(sinc.combine(&sizes).log2() - 2.0).filter(|mass| mass.is_finite()).unwrap_or(0.0);
        let constants = match &settings.assume {
            Some(assumed) => {
                if separated {
                    exponents(sinc)?;
                }
                let (decays, k) = assumed.enclose(&sinc.form)?;
                Constants::Assumed { decays: Box::new(decays), log2_k: k.magnitude().log2() }
            }
            None => {
                let exponents = exponents(sinc)?;
                Constants::Proved { exponents, footholds: first_strips(sinc, exponents, log2_mass, budget)? }
            }
        };
        Ok(Self { root, settings, separated, constants, costs, log2_mass })
    }

    /// The theorem's grid for a fixed step, else the cheapest whose bound for K = 1 is small enough.
    fn grid(
        &self,
        decays: impl FnOnce() -> [Decay; 2],
        exponents: [[f64; 2]; 2],
        d: f64,
        log2_error: f64,
    ) -> Option<Grid> {
        let ratio = if self.settings.method == Method::MuhammadMori { 1 } else { 2 };
        match &self.settings.step {
            Some(step) => {
                let [outer, inner] = decays();
                theorem_grid(&outer, &inner, step, ratio)
            }
            None => grid_for(exponents[0], exponents[1], d, ratio, log2_error.min(-2.0)),
        }
    }

    /// The grid on a rung, and a price by which rungs compare.
    fn priced_grid(
        &self,
        exponents: Exponents,
        rung: usize,
        log2_k: f64,
        log2_tolerance: f64,
        bits: u32,
    ) -> Option<(f64, Grid)> {
        let d = STRIPS[rung];
        let approximate = exponents.map(|pair| pair.map(Fraction::approximate));
        let grid = self.grid(
            || SincPlan::decays(exponents, d),
            approximate,
            d.approximate(),
            log2_tolerance - log2_k,
        )?;
        let price = match &self.settings.step {
            // With the step fixed, a wider strip buys a narrower bound: each bit is worth some boxes.
            Some(step) => 1e5 * (log2_k + (2.0 - d.approximate()) * 4.5 / step.to_f64() - self.log2_mass),
            None => self.cost_ns(&grid, bits),
        };
        Some((price, grid))
    }

    fn cost_ns(&self, grid: &Grid, bits: u32) -> f64 {
        let (outer, inner) = (grid.outer.count() as f64, grid.inner.count() as f64);
        // The nodes, σ_k and the packed correlation each cost some tens of products a node.
        let tables = 50.0 * inner;
        let pairs = if self.separated {
            (outer * inner).min(40.0 * inner)
        } else {
            outer * inner * (self.costs[2] + 2.0)
        };
        (tables + outer * self.costs[0] + inner * self.costs[1] + pairs) * multiplication_ns(bits)
    }
}

impl<R: Real> Planner<R> for SincPlanner<'_> {
    fn refine(&mut self, core: &mut Core<R>, goal: &Goal, budget: &Budget) -> Result<(), Halt> {
        let Constants::Proved { exponents, footholds } = &self.constants else { return Ok(()) };
        let (exponents, mut footholds, tolerance) =
            (*exponents, footholds.clone(), goal.log2_radius(self.log2_mass));
        let sinc = core.sinc(&self.root.shares, self.separated, budget)?;
        let box_cost: f64 = sinc.parts.iter().map(|part| part.prover.box_cost() + 30.0).sum();
        let bits = (self.log2_mass - tolerance).clamp(16.0, 1e5);
        let rule_ns = |rung: usize, log2_k: f64| {
            self.priced_grid(exponents, rung, log2_k, tolerance, likely_precision(bits, false))
                .map_or(f64::INFINITY, |priced| priced.0)
        };
        footholds.sort_unstable_by(|a, b| {
            rule_ns(b.rung, b.level.0.into()).total_cmp(&rule_ns(a.rung, a.level.0.into()))
        });
        let attempt =
            |rung: usize, effort| sinc.bound(exponents, STRIPS[rung], effort, budget).map_err(|(_, gap)| gap);
        Prices { box_ns: box_ns::<R>(box_cost), bits, rule_ns }.climb(
            &mut footholds,
            STRIPS.len(),
            None,
            attempt,
        );
        self.constants = Constants::Proved { exponents, footholds };
        Ok(())
    }

    fn log2_mass(&self) -> f64 {
        self.log2_mass
    }

    fn draft(&mut self, _: &mut Core<R>, log2_tolerance: f64, bits: u32) -> Result<Draft, Refusal> {
        let too_fine = || Refusal::unproved("the Sinc formula would need too many nodes");
        let (step, grid) = match (&self.constants, &self.settings.assume) {
            (Constants::Assumed { decays, log2_k }, Some(assumed)) => {
                let exponents = decays
                    .each_ref()
                    .map(|decay| [&decay.left, &decay.right].map(|value| value.mid().to_f64()));
                let grid = self.grid(
                    || (**decays).clone(),
                    exponents,
                    decays[0].d.mid().to_f64(),
                    log2_tolerance - log2_k,
                );
                let grid = grid.ok_or_else(too_fine)?;
                (Step::Assumed(Box::new(assumed.clone()), self.separated, grid.clone()), grid)
            }
            (&Constants::Proved { exponents, ref footholds }, _) => {
                let priced = |own: &Foothold| {
                    Some((
                        self.priced_grid(exponents, own.rung, own.level.0.into(), log2_tolerance, bits)?,
                        *own,
                    ))
                };
                let ((_, grid), best) = footholds
                    .iter()
                    .filter_map(priced)
                    .min_by(|a, b| a.0.0.total_cmp(&b.0.0))
                    .ok_or_else(too_fine)?;
                let step = Fraction::exactly(&grid.step)
                    .ok_or_else(|| Refusal::unproved("the step has too many digits"))?;
                let cutoffs = [grid.outer, grid.inner].map(|cutoffs| [cutoffs.left, cutoffs.right]);
                let (separated, d) = (self.separated, STRIPS[best.rung]);
                (
                    Step::Sinc(SincPlan {
                        separated,
                        exponents,
                        d,
                        log2_k: best.level,
                        step,
                        ratio: grid.ratio,
                        cutoffs,
                    }),
                    grid,
                )
            }
            _ => return Err(too_fine()),
        };
        Ok(Draft { steps: vec![step], cost_ns: self.cost_ns(&grid, bits), unresolved: None })
    }
}

/// Narrows the strip until the hypothesis is proved on it.
fn first_strips<R: Real>(
    sinc: &Sinc<R>,
    exponents: Exponents,
    log2_mass: f64,
    budget: &Budget,
) -> Result<Vec<Foothold>, Halt> {
    let (mut footholds, mut last) = (Vec::new(), None);
    for (rung, boxes) in FIRST_STRIPS.into_iter().take(if in_doubles::<R>() { 4 } else { 2 }) {
        match sinc.bound(
            exponents,
            STRIPS[rung],
            Effort { boxes, polish: 60, enough: Mag::ZERO, slack: 16.0 },
            budget,
        ) {
            Ok(bound) => footholds.push(Foothold { rung, level: Level::above(bound) }),
            Err(gap) => last = Some(gap),
        }
        if footholds.last().is_some_and(|foothold| f64::from(foothold.level.0) < log2_mass + HUGE_K) {
            break;
        }
        budget.check()?;
    }
    let Some((part, gap)) = last.filter(|_| footholds.is_empty()) else { return Ok(footholds) };
    if in_doubles::<R>()
        && gap.guard.is_none()
        && sinc.parts[part].prover.overflows_at(&[0, 1].map(|axis| gap.at[axis].clamp(0.01, 0.5)), budget)
    {
        return Err(Halt::BeyondDoubles);
    }
    Err(sinc.explain((part, gap)).into())
}

/// At each of the four ends, the least exponent among the parts that touch it.
fn exponents<R: Real>(sinc: &Sinc<R>) -> Result<Exponents, Refusal> {
    let mut least: [[Option<Fraction>; 2]; 2] = Default::default();
    for part in sinc.parts.iter().filter(|part| part.prover.chart().value != Id::ZERO) {
        let chart = &mut part.prover.chart().clone();
        for (axis, side) in (0..2).filter_map(|axis| Some((axis, part.sides[axis]?))) {
            let gauge = chart.setting.algebra.gauge_of(chart.value, axis);
            let alpha = exponent(chart.algebra(), gauge).ok_or_else(|| {
                let names = [0, 1].map(|own| if own == axis { sinc.variables[own] } else { "" });
                Refusal::unproved(format!(
                    "the Sinc formulas need an integrable power at {}",
                    chart.place(&[0.0; 2], &names)
                ))
            })?;
            let slot = &mut least[axis][side];
            *slot = slot.filter(|old| old.rational() < alpha.rational()).or(Some(alpha));
        }
    }
    Ok(least.map(|pair| pair.map(|alpha| alpha.unwrap_or(Fraction::ONE))))
}
