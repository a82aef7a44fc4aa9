//! Solves an equation for one of the user's variables in closed form, where its shape allows.
//!
//! The results are candidates: some may be spurious or not real, and cuts there do no harm.

use crate::formula::function::{Backend, Declaration};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

use crate::formula::exact::Exact;

use crate::formula::algebra::{Algebra, Axis, Expr, Func, Id};
use crate::interval::{Fast, Real};
use crate::region::Bound;

/// The most periods of a sine that are gone through.
const MAX_PERIODS: f64 = 500.0;
/// The most expressions that the branches of kinks may turn one into.
const MAX_FACTORS: usize = 64;

#[derive(Default)]
pub(crate) struct Solutions {
    pub roots: Vec<Id>,
    /// Where pairs of roots meet as they leave the real line.
    pub vertices: Vec<Id>,
    /// The arcsine of something that varies makes large forms, which are slow to prove.
    pub has_arcsine: bool,
}

/// Expressions free of kinks, at least one of which vanishes wherever this one does.
pub(crate) fn zero_factors(algebra: &mut Algebra, id: Id) -> Vec<Id> {
    let (mut pending, mut found) = (vec![id], Vec::new());
    for _ in 0..8 * MAX_FACTORS {
        let Some(id) = pending.pop().filter(|_| found.len() < MAX_FACTORS) else { break };
        if algebra.is_constant(id) || algebra.known_sign(id).is_some() || found.contains(&id) {
            continue;
        }
        let factors = algebra.factors(id).1;
        match *algebra.expr(id) {
            _ if factors[..] != [(id, Id::ONE)] => pending.extend(factors.iter().map(|factor| factor.0)),
            Expr::Call(func, argument) if vanishes_only_at_zero(func) => pending.push(argument),
            Expr::Call(Func::Log, argument) => pending.push(algebra.sub(argument, Id::ONE)),
            _ => match algebra.reachable([id]).into_iter().find_map(|part| branches(algebra, part)) {
                Some((kink, branches)) => {
                    pending.extend(branches.map(|branch| algebra.substitute(id, &[(kink, branch)])))
                }
                None => found.push(id),
            },
        }
    }
    found
}

fn vanishes_only_at_zero(func: Func) -> bool {
    let facts = func.facts();
    facts.at_zero == Some(0) && func != Func::Floor && (func.is_piecewise() || facts.inverse.is_some())
}

fn branches(algebra: &mut Algebra, id: Id) -> Option<(Id, [Id; 2])> {
    match *algebra.expr(id) {
        _ if algebra.is_constant(id) => None,
        Expr::Call(Func::Abs, argument) => Some((id, [argument, algebra.neg(argument)])),
        Expr::Call(Func::Ramp, argument) => Some((id, [argument, Id::ZERO])),
        Expr::Call(Func::Step, _) => Some((id, [Id::ONE, Id::ZERO])),
        _ => None,
    }
}

/// The function, argument and sign of ±f(u).
fn signed_call(algebra: &Algebra, id: Id) -> Option<(Func, Id, Exact)> {
    let (sign, factors) = algebra.factors(id);
    let [(call, Id::ONE)] = factors[..] else { return None };
    let Expr::Call(func, argument) = *algebra.expr(call) else { return None };
    sign.abs().is_one().then_some((func, argument, sign))
}

/// Solves `id = 0`. `ranges` encloses the variables, and limits the periods that matter.
pub(crate) fn solve(algebra: &mut Algebra, id: Id, axis: Axis, ranges: &[(Id, Fast)]) -> Option<Solutions> {
    let mut solver = Solver { algebra, axis, ranges, found: Solutions::default(), at_vertex: false };
    solver.isolate(id, Id::ZERO)?;
    Some(solver.found)
}

struct Solver<'s> {
    algebra: &'s mut Algebra,
    axis: Axis,
    ranges: &'s [(Id, Fast)],
    found: Solutions,
    at_vertex: bool,
}

impl Solver<'_> {
    /// Solves `left = right`, where only `left` holds the variable.
    fn isolate(&mut self, left: Id, right: Id) -> Option<()> {
        let (algebra, axis) = (&mut *self.algebra, self.axis);
        if algebra.exhausted() {
            return None;
        }
        match &*algebra.shared(left) {
            Expr::Free(_) => {
                let root =
                    if algebra.is_constant(right) { algebra.expanded(right).unwrap_or(right) } else { right };
                let list = if self.at_vertex { &mut self.found.vertices } else { &mut self.found.roots };
                list.push(root);
                Some(())
            }
            Expr::Sum(..) => {
                let (own, rest): (Vec<_>, Vec<_>) =
                    algebra.terms(left).into_iter().partition(|term| algebra.depends_on(term.0, axis));
                let [(term, coefficient)] = &own[..] else {
                    return self.polynomial(left, right).or_else(|| self.squared(left, right));
                };
                let rest = algebra.sum_terms(&rest);
                let right = algebra.sub(right, rest);
                let right = algebra.scale(right, &coefficient.recip());
                self.isolate(*term, right)
            }
            Expr::Product(factors) => {
                let (own, rest): (Vec<(Id, Id)>, Vec<_>) =
                    factors.iter().partition(|factor| algebra.depends_on(factor.0, axis));
                if right == Id::ZERO {
                    return own.into_iter().try_for_each(|(base, _)| self.isolate(base, right));
                }
                let rest = algebra.powers(&rest);
                let quotient = algebra.div(right, rest);
                match own[..] {
                    [(base, exponent)] => self.power(base, exponent, quotient),
                    [(above, Id::ONE), (below, Id::MINUS_ONE)]
                    | [(below, Id::MINUS_ONE), (above, Id::ONE)]
                        if let Expr::Call(Func::Sin, angle) = *algebra.expr(above)
                            && *algebra.expr(below) == Expr::Call(Func::Cos, angle) =>
                    {
                        let turn = algebra.call(Func::Atan, quotient);
                        let rest = algebra.sub(angle, turn);
                        self.periodic(Func::Sin, rest, Id::ZERO)
                    }
                    _ => self.polynomial(left, right),
                }
            }
            &Expr::Call(func, argument) => self.call(func, argument, right),
            _ => None,
        }
    }

    /// Files what `solve` finds as vertices.
    fn vertex(&mut self, solve: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let outside = std::mem::replace(&mut self.at_vertex, true);
        let solved = solve(self);
        self.at_vertex = outside;
        solved
    }

    fn both_signs(&mut self, left: Id, right: Id) -> Option<()> {
        let opposite = self.algebra.neg(right);
        self.isolate(left, right).and_then(|()| self.isolate(left, opposite))
    }

    fn power(&mut self, base: Id, exponent: Id, right: Id) -> Option<()> {
        let algebra = &mut *self.algebra;
        let (whole, inverse) = (algebra.as_small_integer(exponent), algebra.power(exponent, Id::MINUS_ONE));
        let root = match whole {
            Some(3) => algebra.call(Func::Cbrt, right),
            Some(odd) if odd % 2 != 0 && odd.abs() > 1 => {
                let size = algebra.call(Func::Abs, right);
                let root = algebra.power(size, inverse);
                return self.both_signs(base, root);
            }
            _ => algebra.power(right, inverse),
        };
        if whole.is_some_and(|whole| whole % 2 == 0) {
            self.vertex(|this| this.isolate(base, Id::ZERO))?;
            return self.both_signs(base, root);
        }
        self.isolate(base, root)
    }

    fn call(&mut self, func: Func, argument: Id, right: Id) -> Option<()> {
        if matches!(func, Func::Sin | Func::Cos) {
            return self.periodic(func, argument, right);
        }
        let facts = func.facts();
        if let Some((_, other, _)) = signed_call(self.algebra, right)
            .filter(|call| call.0 == func && (facts.is_even || facts.at_zero == Some(0)))
        {
            return self.both_signs(argument, other);
        }
        let inverse = self.algebra.apply(facts.inverse?, &[right])?;
        if facts.is_even { self.both_signs(argument, inverse) } else { self.isolate(argument, inverse) }
    }

    fn periodic(&mut self, func: Func, angle: Id, right: Id) -> Option<()> {
        let (algebra, zero) = (&mut *self.algebra, Fast::point(0.0));
        let (pi, mut range) = (algebra.leaf(Expr::Pi), algebra.enclose(angle, &zero, self.ranges)?);
        // Where the right side is a wave too, its own angle gives straight lines and no arcsine.
        let principal = match signed_call(algebra, right) {
            Some((other @ (Func::Sin | Func::Cos), own, sign)) => {
                let size = algebra.enclose(own, &zero, self.ranges)?;
                range = range.add(&size.hull(&size.neg()));
                let quarter = Exact::ratio((other == Func::Cos).into(), 2);
                algebra.combine([(own, &sign), (pi, &(&quarter * &sign))])
            }
            _ => {
                self.found.has_arcsine |= !algebra.is_constant(right);
                algebra.call(Func::Asin, right)
            }
        };
        let (first, last) = ((range.lower() / TAU).floor(), (range.upper() / TAU).ceil());
        if last - first > MAX_PERIODS || !range.is_bounded() || first.abs() > 1e8 {
            return None;
        }
        // sin(kπ + (-1)^k·φ) = sin φ, and cos u = sin(u + π/2).
        for k in 2 * first as i32 - 1..=2 * last as i32 + 1 {
            let turns = Exact::ratio((2 * k - i32::from(func == Func::Cos)).into(), 2);
            let sign = if k % 2 == 0 { Exact::ONE } else { Exact::NEG_ONE };
            let solution = self.algebra.combine([(pi, &turns), (principal, sign)]);
            self.isolate(angle, solution)?;
        }
        Some(())
    }

    /// The powers of the variable in the numerator of an expression, ascending, with their coefficients.
    fn coefficients(&mut self, id: Id, variable: Id) -> Option<Vec<(Exact, Id)>> {
        let algebra = &mut *self.algebra;
        let (numerator, mut coefficients) = (algebra.numerator(id)?, BTreeMap::new());
        for (term, factor) in algebra.terms(numerator) {
            let mut factors = algebra.factors(term).1;
            let own = factors
                .iter()
                .position(|factor| factor.0 == variable)
                .map_or(Id::ZERO, |index| factors.remove(index).1);
            let (degree, rest) = (algebra.as_number(own)?.clone(), algebra.powers(&factors));
            let sum = coefficients.entry(degree).or_insert(Id::ZERO);
            *sum = algebra.combine([(*sum, Exact::ONE), (rest, &factor)]);
        }
        coefficients
            .values()
            .all(|&own| !algebra.depends_on(own, self.axis))
            .then(|| coefficients.into_iter().collect())
    }

    /// Solves an equation with a square root in one term, by squaring it away.
    fn squared(&mut self, left: Id, right: Id) -> Option<()> {
        let (algebra, axis) = (&mut *self.algebra, self.axis);
        let is_root = |&(base, exponent): &(Id, Id)| {
            algebra.depends_on(base, axis) && algebra.as_halves(exponent).is_some_and(|count| count % 2 != 0)
        };
        let root =
            algebra.terms(left).into_iter().find(|term| algebra.factors(term.0).1.iter().any(is_root))?;
        let root = algebra.sum_terms(&[root]);
        let rest = algebra.combine([(right, Exact::ONE), (root, Exact::ONE), (left, Exact::NEG_ONE)]);
        let [left, right] = [root, rest].map(|side| algebra.mul(side, side));
        self.polynomial(left, right)
    }

    /// Solves an equation that is linear or quadratic in a power of the variable.
    fn polynomial(&mut self, left: Id, right: Id) -> Option<()> {
        let (variable, difference) =
            (self.algebra.leaf(Expr::Free(self.axis)), self.algebra.sub(left, right));
        let terms = self.coefficients(difference, variable)?;
        if terms.first()?.0.sign() > 0 {
            self.isolate(variable, Id::ZERO)?;
        }
        let algebra = &mut *self.algebra;
        match &terms[..] {
            [_] => Some(()),
            [(low, c), (high, b)] => {
                let (degree, minus_c) = (algebra.number(high - low), algebra.neg(*c));
                let root = algebra.div(minus_c, *b);
                self.power(variable, degree, root)
            }
            [(low, c), (middle, b), (high, a)] if high + low == middle + middle => {
                let (degree, square, product) =
                    (algebra.number(middle - low), algebra.mul(*b, *b), algebra.mul(*a, *c));
                let discriminant = algebra.combine([(square, Exact::ONE), (product, &Exact::from(-4))]);
                let discriminant = algebra.expanded(discriminant)?;
                let (root, divisor) = (algebra.sqrt(discriminant), algebra.scale(*a, &Exact::from(-2)));
                let [middle, first, second] = [0, 1, -1].map(|sign| {
                    let above = algebra.combine([(*b, Exact::ONE), (root, &Exact::from(sign))]);
                    algebra.div(above, divisor)
                });
                self.vertex(|this| this.power(variable, degree, middle))?;
                self.power(variable, degree, first).and_then(|()| self.power(variable, degree, second))
            }
            _ => None,
        }
    }
}

/// An enclosure of all that lies between two limits.
pub(crate) fn span(algebra: &Algebra, ends: [Bound; 2], variables: &[(Id, Fast)]) -> Fast {
    let [from, to] = ends.map(|end| match end {
        Bound::Finite(id) => algebra
            .enclose(id, &Fast::point(0.0), variables)
            .unwrap_or(Fast::between(f64::NEG_INFINITY, f64::INFINITY)),
        Bound::Infinite(sign) => Fast::between(f64::MAX, f64::INFINITY).mul(&Fast::point(sign.into())),
    });
    from.hull(&to)
}

/// The parts at whose zeros the expressions are not analytic.
pub(crate) fn singular_parts(algebra: &mut Algebra, roots: Vec<Id>) -> Vec<Id> {
    let all = algebra.reachable(roots);
    let parts = |id| match &*algebra.shared(id) {
        Expr::Product(factors) => {
            factors.iter().filter(|factor| !algebra.is_natural(factor.1)).map(|factor| factor.0).collect()
        }
        call if let Some((func, arguments)) = call.as_call() => match func.facts().breaks {
            Some(breaks) => Vec::from_iter(algebra.apply(breaks, &arguments)),
            None => Vec::from_iter(func.is_piecewise().then_some(arguments[1])),
        },
        _ => Vec::new(),
    };
    all.into_iter().flat_map(parts).collect()
}
