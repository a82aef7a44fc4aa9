//! The iterated Sinc formula on one integral: its hypothesis and its sum.

use super::contour::Contour;
use super::cover::{Domain, Effort, Gap};
use super::plan::{MAX_NODES, SincPlan, malformed};
use super::prover::{Prover, Weights};
use super::refusal::Refusal;
use super::sum::underflows;
use super::witness;
use crate::budget::{Budget, Stopped};
use crate::formula::algebra::Axis;
use crate::formula::axes::{Axes, per_axis};
use crate::formula::site::Segment;
use crate::formula::syntax::Formula;
use crate::formula::tape::{Program, Samples, multiplication_ns};
use crate::interval::{Arithmetic, Ball, Binary, Column, Mag, Real};
use crate::region::Share;
use crate::region::fraction::Fraction;
use crate::region::iterated::{Iterated, Side};
use crate::region::problem::Problem;
use crate::region::separate::Separator;
use crate::rule::bound::{Bound, Cutoffs, Decay};
use crate::rule::closed;
use crate::rule::nodes::{Half, grid_halves, plain_halves};
use crate::rule::sinc::{Grid, Kernel, bound, fast, is_short};

const NEAR_HALF: Contour = Contour::Real(Segment { lower: 0.0, upper: 0.5 });

/// α, β and γ, δ.
pub(crate) type Exponents = [[Fraction; 2]; 2];

/// The integrand, or one factor of it, next to one corner or end.
pub(crate) struct Part<'a, R: Real> {
    pub prover: Prover<'a, R>,
    /// None for an axis that a factor does not depend on.
    pub sides: [Option<Side>; 2],
}

/// An integral in the paper's form whose curved limit is proved analytic.
pub(crate) struct Sinc<'a, R: Real> {
    pub form: Iterated<'a>,
    pub variables: [&'a str; 2],
    pub separated: bool,
    /// The four corners; or for each product, the two ends of X and then those of Y.
    pub parts: Vec<Part<'a, R>>,
}

impl<R: Real> Part<'_, R> {
    /// The theorem's exponents, that of this part's own end first.
    fn weights(&self, exponents: Exponents) -> Weights {
        per_axis(2, |axis| {
            self.sides[axis]
                .map_or([Fraction::ONE; 2], |side| [exponents[axis][side], exponents[axis][1 - side]])
        })
    }

    /// The pairs that the hypothesis speaks of.
    fn domains(&self, d: Fraction) -> Vec<Domain> {
        let strip = |conjugate| Contour::NearStrip { width: 1.0, d, conjugate };
        let pairs = match self.sides {
            // On a right half σ = ψ(-ξ), so Im ξ = Im η pairs unlike halves with conjugates.
            [Some(outer), Some(inner)] => {
                vec![[strip(false), strip(outer != inner)], [NEAR_HALF, strip(false)]]
            }
            [Some(_), None] => vec![[strip(false), NEAR_HALF]],
            _ => vec![[NEAR_HALF, strip(false)]],
        };
        pairs.into_iter().map(Domain::from_iter).collect()
    }
}

impl<'a, R: Real> Sinc<'a, R> {
    pub(super) fn new(
        problem: &'a Problem,
        shares: &[Share],
        separated: bool,
        confirm: bool,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let form = Iterated::new(problem, shares, confirm, budget).map_err(Refusal::unproved)?;
        let variables = [0, 1].map(|axis| &problem.ranges[axis].variable[..]);
        let mut terms = Vec::new();
        let mut formulas = Vec::new();
        if separated {
            let is_negative = |factor: &Formula| form.seems_negative(factor);
            let found = Separator { variables, is_negative, budget }.terms(&problem.integrand);
            terms = found.ok_or_else(|| Refusal::unproved("the integrand is not of product type"))?;
            for [x, y] in &terms {
                formulas.extend([0, 1].map(|side| (x.clone(), [Some(side), None])));
                formulas.extend([0, 1].map(|side| (y.clone(), [None, Some(side)])));
            }
        } else {
            formulas.extend(
                [[0, 0], [0, 1], [1, 0], [1, 1]].map(|sides| (problem.integrand.clone(), sides.map(Some))),
            );
        }
        for side in 0..2 {
            let curve = Prover::<R>::new(form.curve_chart(side).map_err(Refusal::unproved)?);
            let effort = Effort { boxes: 4000, polish: 0, enough: Mag::ZERO, slack: 0.0 };
            if let Err(gap) = curve.bound(&curve.unweighted(), per_axis(2, |_| NEAR_HALF), effort, budget) {
                let place = curve.chart().place(&gap.at, &variables[..1]);
                return Err(Refusal::unproved(format!(
                    "the limit `{}` may not be analytic near {place}",
                    form.curve
                )));
            }
        }
        let part = |(formula, sides): &(Formula, _)| {
            let chart = form.chart(formula, *sides).map_err(Refusal::unproved)?;
            if confirm {
                witness::check_sinc(&form, formula, *sides, &terms, &chart)?;
            }
            budget.check()?;
            Ok(Part { prover: Prover::new(chart), sides: *sides })
        };
        let parts = formulas.iter().map(part).collect::<Result<_, Refusal>>()?;
        Ok(Self { form, variables, separated, parts })
    }

    /// A constant K with which the hypothesis holds, from a bound for each part on each domain.
    fn assemble<E>(
        &self,
        exponents: Exponents,
        d: Fraction,
        mut bound: impl FnMut(&Prover<R>, &Weights, Domain) -> Result<Mag, E>,
    ) -> Result<Mag, (usize, E)> {
        let mut bounds = Vec::with_capacity(self.parts.len());
        for (index, part) in self.parts.iter().enumerate() {
            let (weights, mut largest) = (part.weights(exponents), Mag::ZERO);
            for domain in part.domains(d) {
                largest = largest.max(bound(&part.prover, &weights, domain).map_err(|error| (index, error))?);
            }
            bounds.push(largest);
        }
        Ok(self.combine(&bounds))
    }

    /// A bound of the integrand, from one for each part.
    pub fn combine(&self, bounds: &[Mag]) -> Mag {
        let term = |four: &[Mag]| {
            let (first, second) = (four[0].max(four[1]), four[2].max(four[3]));
            if self.separated { first * second } else { first.max(second) }
        };
        bounds.chunks_exact(4).map(term).fold(Mag::ZERO, |sum, term| sum + term)
    }

    /// A constant K with which the hypothesis holds on the unit square.
    pub fn bound(
        &self,
        exponents: Exponents,
        d: Fraction,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Mag, (usize, Gap)> {
        self.assemble(exponents, d, |prover, weights, domain| prover.bound(weights, domain, effort, budget))
    }

    /// Whether the hypothesis can be shown to hold with K = `claim`.
    pub fn confirms(&self, exponents: Exponents, d: Fraction, claim: Mag, budget: &Budget) -> bool {
        if !self.separated {
            let confirm = |prover: &Prover<R>, weights: &Weights, domain| {
                prover.confirms(weights, domain, claim, budget).then_some(claim).ok_or(())
            };
            return self.assemble(exponents, d, confirm).is_ok();
        }
        let holds = |k: Mag| k.is_finite() && k <= claim;
        let effort = |slack| Effort { boxes: 100_000, polish: 100_000, enough: Mag::ZERO, slack };
        self.assemble(exponents, d, |prover, weights, domain| prover.known(weights, domain).ok_or(()))
            .is_ok_and(holds)
            || [8.0, 1.3, 1.03]
                .into_iter()
                .any(|slack| self.bound(exponents, d, effort(slack), budget).is_ok_and(holds))
    }

    /// Proves the plan's hypothesis, and bounds the formula's error. Also the theorem's closed form.
    pub fn error(&self, plan: &SincPlan, budget: &Budget) -> Result<(Bound, Option<Mag>), Refusal> {
        let decays = SincPlan::decays(plan.exponents, plan.d);
        let bounds = error_bounds(&decays, plan.log2_k.bound(), &plan.grid())?;
        if !self.confirms(plan.exponents, plan.d, plan.log2_k.bound(), budget) {
            budget.check()?;
            return Err(Refusal::unproved("the hypothesis of the Sinc formula could not be confirmed"));
        }
        Ok(bounds)
    }

    /// The formula's sum, and the number of evaluations.
    pub fn sum<A: Arithmetic>(
        &self,
        arith: &A,
        grid: &Grid,
        budget: &Budget,
    ) -> Result<(Ball, u64), Stopped> {
        let halves: [[Half<A::Column>; 2]; 2] = if self.form.confirm {
            [
                plain_halves(arith, &grid.outer_step(), grid.outer, budget)?,
                plain_halves(arith, &grid.step, grid.inner, budget)?,
            ]
        } else {
            grid_halves(arith, grid, budget)?.into()
        };
        let deep = halves.iter().any(|[left, right]| {
            underflows(arith, left, 0) || underflows(arith, right, right.len().wrapping_sub(1))
        });
        let compile = |part: &Part<R>| {
            part.prover.program(
                arith,
                usize::from(part.sides[0].is_none()),
                Axes::from(part.sides[0].is_some()) | Axes::from(part.sides[1].is_some()) << 1,
                deep,
            )
        };
        let programs: Vec<Program<A>> = self.parts.iter().map(compile).collect();

        let mut samples: [[Samples<A::Column>; 2]; 2] = Default::default();
        for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (half, own) = (&halves[axis][side], &mut samples[axis][side]);
            (own.distance, own.weights) =
                (half.near.clone(), arith.zip(Binary::Mul, half.slope.all(), half.far.all()));
            if self
                .parts
                .iter()
                .zip(&programs)
                .any(|(part, program)| part.sides[axis] == Some(side) && program.needs_log(axis))
            {
                [own.log_distance, _] = half.logs(arith, budget)?;
            }
        }
        let time_ns = |(part, program): (&Part<R>, &Program<A>)| {
            let counts =
                [0, 1].map(|axis| part.sides[axis].map_or(0.0, |side| halves[axis][side].len() as f64));
            program.costs().of_sum(&counts) * multiplication_ns(arith.bits())
        };
        budget.begin_sums(self.parts.iter().zip(&programs).map(time_ns).sum());
        let values = |program: &Program<A>, axis: Axis, side: Side| {
            program.axis_values(arith, axis, &samples[axis][side], budget)
        };
        let (outer, inner, direction) =
            (grid.outer.count() as u64, grid.inner.count() as u64, self.form.direction);

        if self.separated {
            let factor = |axis: Axis, pair: &[Program<A>]| {
                let mut column = values(&pair[0], axis, 0)?.weighted;
                arith.extend(&mut column, values(&pair[1], axis, 1)?.weighted.all());
                Ok(column)
            };
            let terms =
                programs.chunks_exact(4).map(|four| Ok((factor(0, &four[..2])?, factor(1, &four[2..])?)));
            let terms: Vec<_> = terms.collect::<Result<_, Stopped>>()?;
            let sum = if self.form.confirm && is_short(grid, terms.len(), arith.bits()) {
                Kernel::plain(arith, grid, direction, budget)?.product_sum(arith, &terms, budget)?
            } else {
                fast::product_sum(arith, grid, direction, &terms, budget)?
            };
            return Ok((sum, terms.len() as u64 * (outer + inner)));
        }
        let kernel = if self.form.confirm { Kernel::plain } else { Kernel::new };
        let kernel = kernel(arith, grid, direction, budget)?;
        let mut sums = Vec::new();
        for (corner, program) in programs.iter().enumerate() {
            let sides = [corner / 2, corner % 2];
            let [first_row, first_column] = [0, 1].map(|axis| sides[axis] * halves[axis][0].len());
            let window =
                |row: usize| kernel.row(first_row + row).part(first_column, halves[1][sides[1]].len());
            let values = [values(program, 0, sides[0])?, values(program, 1, sides[1])?];
            sums.push(program.sum(arith, 0b11, &values, Some(&window), budget)?);
        }
        Ok((Ball::total(sums, arith.bits()), outer * inner))
    }
}

/// The formula's error bound under the hypothesis, and the theorem's closed form where it applies.
pub(super) fn error_bounds(
    [outer, inner]: &[Decay; 2],
    k: Mag,
    grid: &Grid,
) -> Result<(Bound, Option<Mag>), Refusal> {
    let fits =
        |cutoffs: Cutoffs| cutoffs.left > 0 && cutoffs.right > 0 && cutoffs.count() as u64 <= MAX_NODES;
    if !(1..=2).contains(&grid.ratio) || !fits(grid.outer) || !fits(grid.inner) {
        return Err(malformed("the grid is too small or too large"));
    }
    let error = bound::iterated(outer, inner, grid)?.times(k);
    Ok((error, closed::on_grid(outer, inner, grid).map(|bound| bound * k)))
}
