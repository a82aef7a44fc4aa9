//! Takes the powers of σ and Λ, and steep exponentials, out of an expression.

use crate::formula::exact::Exact;

use crate::formula::algebra::{Algebra, Axis, Expr, Func, Id, Spot};
use crate::formula::gauge::Gauge;

/// The most rewritings that may be under way at once. It bounds the recursion, and the order of a zero.
const MAX_REWRITINGS: u32 = 64;

impl Algebra {
    /// The expression as a product whose other factors do not vanish on an edge, where that works.
    pub fn factor(&mut self, id: Id) -> Id {
        if self.is_free(id)
            || self.as_number(id).is_some()
            || self.gauge_axis(id).is_some()
            || self.exhausted()
        {
            return id;
        }
        if let Some(&known) = self.forms.factored.get(&id) {
            return known;
        }
        let result = self.factor_anew(id);
        for key in [id, result] {
            if self.forms.factored.insert(key, result).is_none() {
                self.forms.history.push(key);
            }
        }
        result
    }

    fn factor_anew(&mut self, id: Id) -> Id {
        let (coefficient, mut factors) = self.factors(id);
        if factors != [(id, Id::ONE)] {
            for (base, exponent) in &mut factors {
                // A base under any other exponent was factored when the power was made.
                if self.is_natural(*exponent) {
                    *base = self.factor(*base);
                }
            }
            let product = self.monomial(factors);
            let product = self.with_tidy_exponential(product);
            return self.scale(product, &coefficient);
        }
        if self.is_zero(id) {
            return Id::ZERO;
        }
        match *self.expr(id) {
            Expr::Call(Func::Exp, argument) => self.call(Func::Exp, argument),
            Expr::Sum(..) if !self.is_constant(id) => {
                let mut sum = id;
                if self.wild(id) != 0 {
                    let mut terms = self.terms(id);
                    terms.iter_mut().for_each(|term| term.0 = self.factor(term.0));
                    sum = self.sum_terms(&terms);
                }
                match self.take_out_common(sum) {
                    product if product != id => {
                        self.rewriting(|this| Some(this.factor(product))).unwrap_or(product)
                    }
                    _ => self.peel(id),
                }
            }
            _ => self.peel(id),
        }
    }

    /// Factors the argument of an exponential that came from merging several.
    fn with_tidy_exponential(&mut self, product: Id) -> Id {
        if self.wild(product) == 0 {
            return product;
        }
        let (coefficient, mut factors) = self.factors(product);
        let exponent = self.take_exponent(&mut factors);
        factors.extend([(self.call(Func::Exp, exponent), Id::ONE), (self.number(coefficient), Id::ONE)]);
        self.monomial(factors)
    }

    /// Runs a step that goes on with new expressions, unless too many are under way.
    pub(in crate::formula) fn rewriting<T>(
        &mut self,
        step: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.forms.rewritings += 1;
        let result = (self.forms.rewritings <= MAX_REWRITINGS).then(|| step(self)).flatten();
        self.forms.rewritings -= 1;
        result
    }

    /// Where an expression is exactly zero on an edge, goes on with its difference from that edge.
    fn peel(&mut self, id: Id) -> Id {
        let mark = self.mark();
        let Some(form) = self.peel_along(id, 0) else { return self.peel_along(id, 1).unwrap_or(id) };
        let factors = self.factors(form).1;
        let vanishes = |factor: &(Id, Id)| {
            self.gauge_axis(factor.0).is_none() && self.may_vanish(factor.0, Spot::Edge.along(1))
        };
        if !factors.iter().any(vanishes) {
            return form;
        }
        // The remainders of one axis can hide the zero on the other's edge from the exact test.
        self.forget_since(mark);
        self.peel_along(id, 1).or_else(|| self.peel_along(id, 0)).unwrap_or(id)
    }

    fn peel_along(&mut self, id: Id, axis: Axis) -> Option<Id> {
        let suspect = self.depends_on(id, axis) && self.may_vanish(id, Spot::Edge.along(axis));
        // A zero in disguise vanishes to every order, and would be peeled until the algebra is exhausted.
        if !suspect || !self.seems_defined(id) || self.kink_hides_zero(id) {
            return None;
        }
        let mark = self.mark();
        let change = self.rewriting(|this| {
            let parts =
                this.split(id, axis).filter(|parts| parts.change != id && this.is_zero(parts.start))?;
            Some(this.factor(parts.change))
        });
        if change.is_none() {
            self.forget_since(mark);
        }
        change
    }

    /// A sum as its dominant exponential, its dominant gauges and its shared factors, times a sum.
    pub(super) fn take_out_common(&mut self, sum: Id) -> Id {
        let mut terms = self.terms(sum);
        if terms.len() < 2 {
            return sum;
        }
        let steep = self.take_out_exponential(&mut terms);
        let lists: Vec<_> = terms.iter().map(|term| self.factors(term.0).1).collect();
        let mut common = Vec::new();
        for axis in 0..2 {
            let counted = terms.iter().zip(&lists).filter(|(term, _)| self.flat(term.0) & (1 << axis) == 0);
            let gauges: Vec<Gauge> = counted.map(|(_, list)| self.gauge_in(list, axis)).collect();
            if let Some(gauge) =
                gauges.into_iter().reduce(|a, b| self.dominant(a, b)).filter(|gauge| !gauge.is_one())
            {
                common.extend(self.gauge_factors(gauge, axis));
            }
        }
        for &(base, _) in lists[0].iter().filter(|factor| self.gauge_axis(factor.0).is_none()) {
            let exponent_in = |list: &Vec<(Id, Id)>| {
                let exponent = list.iter().find(|factor| factor.0 == base)?.1;
                Some((self.as_number(exponent)?, exponent))
            };
            let exponents: Option<Vec<_>> = lists.iter().map(exponent_in).collect();
            common.extend(exponents.and_then(|all| all.into_iter().min()).map(|least| (base, least.1)));
        }
        if common.is_empty() && steep == Id::ONE {
            return sum;
        }
        let divisors: Vec<_> = common.iter().map(|&(base, exponent)| (base, self.neg(exponent))).collect();
        for term in &mut terms {
            term.0 = self.monomial(divisors.iter().copied().chain([(term.0, Id::ONE)]));
        }
        let rest = self.sum_terms(&terms);
        self.monomial(common.into_iter().chain([(steep, Id::ONE), (rest, Id::ONE)]))
    }

    /// The gauge that is larger near the edge, or one above both if their order is undecided.
    fn dominant(&mut self, a: Gauge, b: Gauge) -> Gauge {
        let (power_gap, depth_gap) = (self.sub(a.power, b.power), self.sub(b.depth, a.depth));
        match self.known_sign(if power_gap == Id::ZERO { depth_gap } else { power_gap }) {
            Some(1) => b,
            Some(_) => a,
            None => {
                let lower = |id| self.constant_ball(id, 32).lower().to_f64();
                let least = (lower(a.power).min(lower(b.power)) * 1024.0).floor() - 1.0;
                Gauge { power: self.number(Exact::ratio((least as i32).into(), 1024)), depth: Id::ZERO }
            }
        }
    }

    /// Removes the exponential from a list of factors, and returns its argument.
    pub(crate) fn take_exponent(&self, factors: &mut Vec<(Id, Id)>) -> Id {
        let mut exponent = Id::ZERO;
        factors.retain(|factor| match *self.expr(factor.0) {
            Expr::Call(Func::Exp, argument) => {
                exponent = argument;
                false
            }
            _ => true,
        });
        exponent
    }

    /// Divides the terms by a steep exponential that dominates all of them, and returns it.
    fn take_out_exponential(&mut self, terms: &mut [(Id, Exact)]) -> Id {
        let split = |term: &(Id, Exact)| {
            let mut factors = self.factors(term.0).1;
            (self.take_exponent(&mut factors), factors)
        };
        if terms.iter().all(|term| self.wild(term.0) | self.flat(term.0) == 0) {
            return Id::ONE;
        }
        let parts: Vec<_> = terms.iter().map(split).collect();
        let mut candidates: Vec<Id> = parts.iter().map(|part| part.0).collect();
        candidates.sort_unstable_by_key(|&exponent| self.wild(exponent) != 0);
        candidates.dedup();
        for leader in candidates {
            let ratio = |part: &(Id, _)| {
                let gap = self.sub(part.0, leader);
                Some(self.call(Func::Exp, gap)).filter(|&ratio| self.wild(ratio) == 0)
            };
            let Some(ratios) = parts.iter().map(ratio).collect::<Option<Vec<Id>>>() else { continue };
            if self.wild(leader) == 0 {
                break;
            }
            for ((term, part), ratio) in terms.iter_mut().zip(&parts).zip(ratios) {
                term.0 = self.monomial(part.1.iter().copied().chain([(ratio, Id::ONE)]));
            }
            return self.call(Func::Exp, leader);
        }
        Id::ONE
    }

    /// log σ.
    pub fn log_distance(&mut self, axis: Axis) -> Id {
        let (four, depth) = (self.number(4), self.leaf(Expr::Depth(axis)));
        self.sub(four, depth)
    }

    /// The logarithm of a gauge.
    pub fn log_gauge(&mut self, gauge: Gauge, axis: Axis) -> Id {
        if gauge.is_one() {
            return Id::ZERO;
        }
        let (log, depth, ratio) =
            (self.log_distance(axis), self.leaf(Expr::Depth(axis)), self.leaf(Expr::LogDepth(axis)));
        let (first, second) = (self.mul(gauge.power, log), self.product(&[gauge.depth, depth, ratio]));
        self.add(first, second)
    }

    /// Factors the argument of an exponential, each axis apart where they do not interact.
    pub fn factor_exponent(&mut self, exponent: Id) -> Vec<Id> {
        let groups = self.by_axes(exponent);
        let groups = if self.wild(groups[3]) == 0 { groups.to_vec() } else { vec![exponent] };
        groups
            .into_iter()
            .map(|group| if self.wild(group) == 0 { group } else { self.factor(group) })
            .collect()
    }
}
