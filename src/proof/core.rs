//! Checks a plan, and encloses the integral by it.

mod case;

use std::sync::Arc;
use std::time::Instant;

use rug::Float;
use rustc_hash::FxHashMap;

use self::case::{Case, joined};
use super::outcome::{Outcome, Parts};
use super::plan::{self, PanelStep, Plan, Step, malformed};
use super::prover::Prover;
use super::refusal::Refusal;
use super::sinc::Sinc;
use super::sum::{self, PanelJob};
use super::witness;
use crate::budget::Budget;
use crate::interval::{Arithmetic, Ball, Lanes, Limbs, Mag, Mpfr, Real, TwofoldLanes};

use crate::region::problem::Problem;
use crate::region::wave::Integrand;
use crate::region::{Chart, Region, Share};
use crate::rule::bound::Bound;
use crate::rule::sinc::Grid;

/// The arithmetic of the sums. Those on doubles ignore the plan's precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Backend {
    Lanes,
    TwofoldLanes,
    #[cfg(has_inari)]
    Inari,
    /// Fixed limbs where they reach, else MPFR.
    Fastest,
    Mpfr,
    /// MPFR's own functions alone.
    PlainMpfr,
}

/// The charts of one problem, with all that is proved on them. `R` is the arithmetic of proofs.
pub(crate) struct Core<'a, R: Real> {
    problem: &'a Problem,
    /// The time spent on tables and sums, in all passes.
    pub sum_seconds: f64,
    /// Whether signs are confirmed in MPFR, forms go before the second witness, and tables are the plain ones.
    confirm: bool,
    patches: Vec<Prover<'a, R>>,
    patch_index: FxHashMap<Region, usize>,
    sincs: Vec<Sinc<'a, R>>,
    sinc_index: FxHashMap<(Vec<Share>, bool), usize>,
}

/// A plan whose hypotheses are proved.
#[derive(Default)]
struct Checked<'p> {
    cases: Vec<Case>,
    panels: Vec<PanelJob<'p>>,
    /// The case of each panel.
    owners: Vec<usize>,
    /// Case, Sinc form and grid.
    sincs: Vec<(usize, usize, Grid)>,
    closed_form: Option<Mag>,
}

impl<'a, R: Real> Core<'a, R> {
    pub fn new(problem: &'a Problem, confirm: bool) -> Self {
        let (patches, patch_index, sincs, sinc_index) = Default::default();
        Self { problem, sum_seconds: 0.0, confirm, patches, patch_index, sincs, sinc_index }
    }

    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The index of a region's prover, which is made on first use.
    pub fn patch(&mut self, region: &Region, budget: &Budget) -> Result<usize, Refusal> {
        if let Some(&index) = self.patch_index.get(region) {
            return Ok(index);
        }
        let chart = Chart::new(self.problem, region, self.confirm, budget);
        let chart = chart
            .map_err(|reason| budget.check().map_or_else(Refusal::from, |()| Refusal::unproved(reason)))?;
        let prover = match region.integrand {
            Integrand::Verbatim => Prover::verbatim(chart, self.problem),
            _ => Some(Prover::new(chart)),
        };
        let prover = prover.ok_or_else(|| malformed("the integrand cannot be taken verbatim"))?;
        if self.confirm {
            witness::check_patch(self.problem, region, &prover)?;
        }
        self.patches.push(prover);
        self.patch_index.insert(region.clone(), self.patches.len() - 1);
        Ok(self.patches.len() - 1)
    }

    pub fn prover(&self, index: usize) -> &Prover<'a, R> {
        &self.patches[index]
    }

    fn sinc_index(&mut self, shares: &[Share], separated: bool, budget: &Budget) -> Result<usize, Refusal> {
        let key = (shares.to_vec(), separated);
        if let Some(&index) = self.sinc_index.get(&key) {
            return Ok(index);
        }
        self.sincs.push(Sinc::new(self.problem, shares, separated, self.confirm, budget)?);
        self.sinc_index.insert(key, self.sincs.len() - 1);
        Ok(self.sincs.len() - 1)
    }

    pub fn sinc(
        &mut self,
        shares: &[Share],
        separated: bool,
        budget: &Budget,
    ) -> Result<&Sinc<'a, R>, Refusal> {
        let index = self.sinc_index(shares, separated, budget)?;
        Ok(&self.sincs[index])
    }

    /// Encloses the integral over `root`. None if a sum is not finite in this arithmetic.
    pub fn enclose(
        &mut self,
        root: Region,
        plan: Plan,
        backend: Backend,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Refusal> {
        let subject = (root == Region::whole(self.problem)).then(|| Arc::new(self.problem.clone()));
        let mut checked = self.check(root, &plan.steps, budget)?;
        let start = Instant::now();
        let (arithmetic, summed) = match (backend, Limbs::new(plan.bits)) {
            (Backend::Lanes, _) => ("simd", self.add_sums(&Lanes::detect(), &mut checked, budget)),
            (Backend::TwofoldLanes, _) => {
                ("simd", self.add_sums(&TwofoldLanes::detect(), &mut checked, budget))
            }
            #[cfg(has_inari)]
            (Backend::Inari, _) => ("inari", self.add_sums(&crate::interval::Inari, &mut checked, budget)),
            (Backend::Fastest, Some(limbs)) => ("limbs", self.add_sums(&limbs, &mut checked, budget)),
            (Backend::PlainMpfr, _) => ("mpfr", self.add_sums(&Mpfr::plain(plan.bits), &mut checked, budget)),
            _ => ("mpfr", self.add_sums(&Mpfr::new(plan.bits), &mut checked, budget)),
        };
        self.sum_seconds += start.elapsed().as_secs_f64();
        let (bits, evaluations) = summed?;
        let method = match checked.sincs.first() {
            None => "product",
            Some((_, _, grid)) if grid.ratio == 1 => "muhammad-mori",
            Some(_) => "sinc",
        };
        let Checked { cases, closed_form, .. } = checked;
        let (mut whole, mut sum) = (None, None);
        let (mut discretization, mut truncation) = (Mag::ZERO, Mag::ZERO);
        for Case { sums, error, .. } in
            joined(cases, bits).ok_or_else(|| malformed("a factor stands alone"))?
        {
            let own = Ball::total(sums, bits);
            let enclosure = own.widened(error.total());
            if !enclosure.is_finite() {
                return Ok(None);
            }
            (whole, sum) = (Some(hull(whole, &enclosure)), Some(hull(sum, &own)));
            (discretization, truncation) =
                (discretization.max(error.discretization), truncation.max(error.truncation));
        }
        let finite = |ends: &(Float, Float)| ends.0.is_finite() && ends.1.is_finite();
        Ok(whole.filter(finite).zip(sum).map(|((lower, upper), sum)| Outcome {
            parts: Parts {
                lower,
                upper,
                sum,
                discretization,
                truncation,
                closed_form,
                evaluations,
                arithmetic,
                bits,
                plan: Plan { bits, ..plan },
            },
            subject,
            method,
            sum_seconds: self.sum_seconds,
            shortfall: None,
        }))
    }

    /// Proves every hypothesis, and bounds every error.
    fn check<'p>(
        &mut self,
        root: Region,
        steps: &'p [Step],
        budget: &Budget,
    ) -> Result<Checked<'p>, Refusal> {
        let mut checked = Checked::default();
        for (region, step) in plan::leaves(self.problem, root, steps, budget)? {
            budget.check()?;
            // Parameters are halved only on whole regions, so the parts of one case are consecutive.
            if checked
                .cases
                .last()
                .is_none_or(|case| (&case.shares, case.factor) != (&region.shares, region.factor))
            {
                checked.cases.push(Case {
                    shares: region.shares.clone(),
                    factor: region.factor,
                    sums: Vec::new(),
                    error: Bound::ZERO,
                });
            }
            let case = checked.cases.len() - 1;
            match (step, &region.integrand) {
                (&Step::WaveRest { alpha, log2_k }, Integrand::Rest(wave)) => {
                    let (index, k) = (self.patch(&region, budget)?, log2_k.bound());
                    let prover = &self.patches[index];
                    if !prover.amplitude_bound(alpha, budget).is_some_and(|bound| bound <= k) {
                        return Err(Refusal::unproved("the bound K of a wave could not be confirmed"));
                    }
                    let error = &mut checked.cases[case].error;
                    error.truncation =
                        error.truncation + k * wave.rest_bound(&mut prover.chart.borrow_mut().setting);
                }
                (&Step::Bound { log2_k }, &Integrand::Bounded(level)) if level <= i64::from(log2_k.0) => {
                    let error = &mut checked.cases[case].error;
                    error.truncation = error.truncation + log2_k.bound();
                }
                (Step::WaveRest { .. } | Step::Bound { .. }, _)
                | (_, Integrand::Rest(_) | Integrand::Bounded(_)) => {
                    return Err(malformed("a step does not fit its part"));
                }
                (Step::Panels(steps), _) => self.check_panels(&region, steps, &mut checked, budget)?,
                _ => self.check_sinc(&region, step, &mut checked, budget)?,
            }
        }
        Ok(checked)
    }

    fn check_sinc(
        &mut self,
        region: &Region,
        step: &Step,
        checked: &mut Checked,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        let case = checked.cases.len() - 1;
        if !region.is_whole() {
            return Err(malformed("a Sinc formula takes the whole region"));
        }
        let (index, grid, (error, closed_form)) = match step {
            Step::Sinc(plan) => {
                let index = self.sinc_index(&region.shares, plan.separated, budget)?;
                (index, plan.grid(), self.sincs[index].error(plan, budget)?)
            }
            Step::Assumed(constants, separated, grid) => {
                let index = self.sinc_index(&region.shares, *separated, budget)?;
                (index, grid.clone(), constants.error(&self.sincs[index].form, grid, budget)?)
            }
            _ => return Err(malformed("a division stands in place of a rule")),
        };
        checked.cases[case].error = checked.cases[case].error + error;
        checked.sincs.push((case, index, grid));
        checked.closed_form = closed_form.filter(|_| case == 0);
        Ok(())
    }

    fn check_panels<'p>(
        &mut self,
        region: &Region,
        steps: &'p [PanelStep],
        checked: &mut Checked<'p>,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        let (chart, owner) = (self.patch(region, budget)?, checked.cases.len() - 1);
        let (prover, case) = (&self.patches[chart], &mut checked.cases[owner]);
        for (panel, step) in plan::panels(region.axes(), steps)? {
            match step {
                _ if region.integrand == Integrand::Verbatim && step.has_weights() => {
                    return Err(malformed("a verbatim part takes no weights"));
                }
                PanelStep::Product(rules) => {
                    case.error = case.error + prover.product_error(panel, rules, budget)?;
                    checked.panels.push(PanelJob { chart, panel, rules });
                    checked.owners.push(owner);
                }
                PanelStep::Range(alphas) => {
                    let integral = prover.range_integral(panel, alphas);
                    let integral = integral
                        .ok_or_else(|| Refusal::unproved("the integrand has no finite range on a panel"))?;
                    case.error.truncation = case.error.truncation + integral.radius();
                    case.sums.push(Ball::new(integral.mid().clone(), Mag::ZERO));
                }
                _ => return Err(malformed("a rule does not fit its panel")),
            }
            budget.check()?;
        }
        Ok(())
    }

    /// Runs the sums, and returns their precision and the number of evaluations.
    fn add_sums<A: Arithmetic>(
        &mut self,
        arith: &A,
        checked: &mut Checked,
        budget: &Budget,
    ) -> Result<(u32, u64), Refusal> {
        let (sums, mut evaluations) =
            sum::panel_sums(arith, &self.patches, &checked.panels, self.confirm, budget)?;
        for (sum, &owner) in sums.into_iter().zip(&checked.owners) {
            checked.cases[owner].sums.push(sum);
        }
        for (case, index, grid) in &checked.sincs {
            let (sum, count) = self.sincs[*index].sum(arith, grid, budget)?;
            checked.cases[*case].sums.push(sum);
            evaluations += count;
        }
        Ok((arith.bits(), evaluations))
    }
}

fn hull(ends: Option<(Float, Float)>, ball: &Ball) -> (Float, Float) {
    let (lower, upper) = (ball.lower(), ball.upper());
    match ends {
        Some((least, greatest)) => {
            (if least < lower { least } else { lower }, if greatest > upper { greatest } else { upper })
        }
        None => (lower, upper),
    }
}
