//! The iterated Sinc formula.

use std::ops::Range;

use rug::Rational;

use super::axis::{Axis, Node, check_size, check_value, checked_k, map_nodes};
use super::goal::{Pass, Sizes, Spacing, reach};
use super::{Assumed, Conditional, Direction, Error, Goal, Interval, Point};
use crate::budget::Budget;
use crate::environment::{as_host, guarded};
use crate::interval::{Arithmetic, Ball, Column, Mag, Mpfr};
use crate::rule::sinc::{Grid, Kernel, bound, fast};
use crate::rule::{closed, grid, nodes};

/// Which iterated formula to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// Okayama's, whose outer step is twice the inner one.
    #[default]
    Modified,
    /// Muhammad and Mori's, with equal steps and so twice the nodes.
    Original,
}

/// The integral of f(x, y) for x from a to b, and y from q(a) or q(b) to q(x).
///
/// The rule substitutes y = q(s), so the integrand to give is `f(x, q(s)) · q'(s)`, sign included,
/// for x and s anywhere between a and b.
///
/// ```
/// use sincert::closure::{Assumed, Direction, Goal, Interval, Iterated};
///
/// // x + y over 0 < y < x < 1. Where d = 1/2, both variables stay below 1.4 in size.
/// let assumed = Assumed { exponents: [1; 4].map(Interval::from), d: 0.5.into(), k: 3.into() };
/// let triangle = Iterated::new(0.into()..1.into(), Direction::Increasing, assumed);
/// let result = triangle.integrate(|x, s| &x.x + &s.x, &Goal::Digits(8))?;
/// assert!(result.enclosure.contains(&0.5.into()));
/// # Ok::<(), sincert::closure::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Iterated {
    range: Range<Interval>,
    direction: Direction,
    assumed: Assumed<4>,
    variant: Variant,
}

/// What a double sum is formed from.
struct Setup<'a> {
    arith: Mpfr,
    grid: &'a Grid,
    outer: Vec<Node>,
    inner: Vec<Node>,
    k: Mag,
    budget: &'a Budget,
}

type Entries = <Mpfr as Arithmetic>::Column;

impl Iterated {
    /// The integral over this range of x, by the modified formula.
    pub fn new(range: Range<Interval>, direction: Direction, assumed: Assumed<4>) -> Self {
        Self { range, direction, assumed, variant: Variant::default() }
    }

    /// Selects the formula.
    #[must_use]
    pub fn variant(self, variant: Variant) -> Self {
        Self { variant, ..self }
    }

    /// Encloses the integral, with a call of `integrand(x, s)` for each pair of nodes.
    ///
    /// # Errors
    ///
    /// If an argument is out of bounds, or a value is not finite or refutes the assumed constants.
    pub fn integrate(
        &self,
        integrand: impl Fn(&Point, &Point) -> Interval + Sync,
        goal: &Goal,
    ) -> Result<Conditional, Error> {
        self.run(goal, |setup| {
            let Setup { arith, grid, outer, inner, k, budget } = setup;
            let kernel = Kernel::new(arith, grid, self.direction, budget).map_err(Error::stopped)?;
            let rows = map_nodes(outer, inner.len(), budget, |index, x| {
                let (mut terms, mut sum) = (Entries::default(), Entries::default());
                for s in inner {
                    let value = as_host(|| integrand(&x.point, &s.point)).0;
                    check_value(&value, *k, &[x, s])?;
                    arith.push(&mut terms, &(value * &s.weight));
                }
                arith.push_dot(&mut sum, terms.all(), kernel.row(index));
                Ok::<_, Error>(arith.ball(&sum, 0) * &x.weight)
            })?;
            let sum =
                rows.into_iter().try_fold(Ball::zero(arith.bits()), |sum, row| row.map(|row| sum + row))?;
            Ok((sum, outer.len() as u64 * inner.len() as u64))
        })
    }

    /// As [`Self::integrate`] for the integrand `of_x(x) · of_s(s)`, with one call for each node.
    ///
    /// # Errors
    ///
    /// As for [`Self::integrate`].
    pub fn integrate_product(
        &self,
        of_x: impl Fn(&Point) -> Interval + Sync,
        of_s: impl Fn(&Point) -> Interval + Sync,
        goal: &Goal,
    ) -> Result<Conditional, Error> {
        self.run(goal, |setup| {
            let Setup { arith, grid, outer, inner, k, budget } = setup;
            let u = map_nodes(outer, 1, budget, |_, x| as_host(|| of_x(&x.point)).0)?;
            let v = map_nodes(inner, 1, budget, |_, s| as_host(|| of_s(&s.point)).0)?;
            let (i, j) = (worst(&u, outer), worst(&v, inner));
            check_value(&(&u[i] * &v[j]), *k, &[&outer[i], &inner[j]])?;
            let weighted = |values: Vec<Ball>, nodes: &[Node]| {
                let mut column = Entries::default();
                for (value, node) in values.into_iter().zip(nodes) {
                    arith.push(&mut column, &(value * &node.weight));
                }
                column
            };
            let terms = [(weighted(u, outer), weighted(v, inner))];
            let sum =
                fast::product_sum(arith, grid, self.direction, &terms, budget).map_err(Error::stopped)?;
            Ok((sum, (outer.len() + inner.len()) as u64))
        })
    }

    /// The cut-offs are never below the theorem's, so that its closed form applies.
    fn choose(&self, outer: &Axis, inner: &Axis, spacing: Spacing) -> Option<Grid> {
        let ratio = if self.variant == Variant::Modified { 2 } else { 1 };
        let theorem = |step: &Rational| grid::theorem_grid(&outer.decay, &inner.decay, step, ratio);
        match spacing {
            Spacing::Step(step) => theorem(step),
            Spacing::Error(log2_error) => {
                let least =
                    grid::grid_for(outer.exponents(), inner.exponents(), outer.d(), ratio, log2_error)?;
                let grid = theorem(&least.step)?;
                Some(Grid {
                    outer: grid.outer.at_least(least.outer),
                    inner: grid.inner.at_least(least.inner),
                    ..grid
                })
            }
        }
    }

    /// `double_sum` returns the sum and its number of evaluations.
    fn run(
        &self,
        goal: &Goal,
        double_sum: impl Fn(&Setup) -> Result<(Ball, u64), Error>,
    ) -> Result<Conditional, Error> {
        guarded(|| {
            let Assumed { exponents: [alpha, beta, gamma, delta], d, k } = &self.assumed;
            let (x, s) =
                (Axis::new(&self.range, [alpha, beta], d)?, Axis::new(&self.range, [gamma, delta], d)?);
            let (k, budget) = (checked_k(k)?, &Budget::default());
            let weight = bound::weight_integral(&x.decay) * bound::weight_integral(&s.decay);
            let sizes = Sizes { k: k * x.scale() * s.scale(), weight, lost_bits: x.offset_bits() };
            reach(goal, &sizes, |spacing, bits| {
                let grid = &self.choose(&x, &s, spacing).ok_or(Error::TooLarge)?;
                check_size(grid.outer, bits).and(check_size(grid.inner, bits))?;
                let bound = bound::iterated(&x.decay, &s.decay, grid).map_err(Error::constants)?;
                let arith = Mpfr::new(bits);
                let (outer, inner) = nodes::grid_halves(&arith, grid, budget)
                    .map(|(outer, inner)| (x.nodes(&arith, &outer), s.nodes(&arith, &inner)))
                    .map_err(Error::stopped)?;
                let (sum, evaluations) = double_sum(&Setup { arith, grid, outer, inner, k, budget })?;
                let closed_form = match self.variant {
                    Variant::Modified => closed::iterated(&x.decay, &s.decay, &grid.step).ok(),
                    Variant::Original => None,
                };
                Ok(Pass { sum, bound, closed_form, step: grid.step.clone(), evaluations })
            })
        })
    }
}

/// The node where a factor is not finite, or else largest against its envelope.
fn worst(values: &[Ball], nodes: &[Node]) -> usize {
    let excess = |index: usize| match &values[index] {
        value if !value.is_finite() => f64::INFINITY,
        value => Mag::from_float(&value.least_magnitude()).log2() - nodes[index].envelope.log2(),
    };
    let excesses =
        (0..values.len()).map(|index| (excess(index), index)).filter(|(excess, _)| !excess.is_nan());
    excesses.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, index)| index)
}
