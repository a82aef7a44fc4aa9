//! Real bounds on an exponential times the powers that it beats (docs/theory/covering.md, "Damped powers").
//!
//! The exponent is G·r, with G a product of negative powers of the σ. Taking G^m out of the other powers
//! leaves them bounded, and G^m·exp(G·r) is bounded wherever r stays below 0.

use super::Builder;
use crate::formula::algebra::{Func, Gauge, Id};
use crate::formula::axes::{Axis, PerAxis, members, per_axis};
use crate::formula::exact::Exact;
use crate::formula::tape::code::{Op, Slot};
use crate::interval::{Ball, Mag, Real};

const MAX_ORDER: f64 = 1000.0;

/// An exponent for each σ.
type Powers = PerAxis<Id>;
type Gauges = Vec<(Axis, Gauge)>;

/// Encloses G^m·exp(E), from enclosures of G > 0, of r and of E = G·r.
pub(in crate::formula::tape) fn damped<R: Real>([large, rate, exponent]: [R; 3], order: u32) -> R {
    let peak = large.mul(&rate).exp().magnitude().min(exponent.exp().magnitude());
    let by_rate = || {
        // G^m·exp(E) = |E|^m·exp(-|E|)/|r|^m, and t^m·exp(-t) is largest at t = m and falls from there on.
        let inverse = rate.recip().filter(|_| rate.is_negative())?;
        let depth = interval::<R>(peak).log()?.neg().max(&R::point(order.into()));
        let height = depth.log()?.mul(&R::point(order.into())).sub(&depth).exp();
        Some(height.magnitude() * inverse.magnitude().powi(order.into()))
    };
    let plain = if large.is_bounded() { peak * large.magnitude().powi(order.into()) } else { Mag::INFINITY };
    interval::<R>(by_rate().map_or(plain, |bound| bound.min(plain))).abs().hull(&R::point(0.0))
}

fn interval<R: Real>(size: Mag) -> R {
    R::from_ball(&Ball::new(size.to_float(), Mag::ZERO))
}

impl Builder<'_> {
    /// A product's exponential and gauges as damped factors, what is left of the exponent, and other gauges.
    /// None unless these are bounded on each axis on which the exponential falls.
    pub(super) fn damped_factors(&mut self, id: Id) -> Option<(Vec<Slot>, Id, Gauges)> {
        let (flat, axes) = (self.algebra.flat(id), self.algebra.axes());
        let mut gauges: Vec<Gauge> = (0..axes).map(|axis| self.algebra.gauge_of(id, axis)).collect();
        let (mut groups, mut rest) = (Vec::new(), Vec::new());
        let exponent = Some(self.algebra.exponent_of(id)).filter(|&own| !self.algebra.is_constant(own))?;
        for group in self.algebra.factor_exponent(exponent) {
            let (mut powers, mut order) = (per_axis(axes, |_| Id::ZERO), 1f64);
            for axis in members(flat & self.algebra.wild(group)) {
                let own = self.algebra.gauge_of(group, axis).power;
                let [rate, power] = [own, gauges[axis].power].map(|id| self.algebra.constant_ball(id, 53));
                let spare = if gauges[axis].depth == Id::ZERO { 0.0 } else { 0.125 };
                if rate.is_negative() {
                    powers[axis] = own;
                    order = order.max(((power.lower().to_f64() - spare) / rate.upper().to_f64()).ceil());
                }
            }
            if powers.iter().all(|&power| power == Id::ZERO) || order > MAX_ORDER {
                rest.push(group);
                continue;
            }
            let order = order as u32;
            for (gauge, power) in gauges.iter_mut().zip(powers) {
                gauge.power =
                    self.algebra.combine([(gauge.power, Exact::ONE), (power, &-&Exact::from(order))]);
            }
            groups.push((group, powers, order));
        }
        members(flat).all(|axis| gauges[axis].is_bounded(self.algebra)).then_some(())?;
        let slots =
            groups.into_iter().map(|(group, powers, order)| self.damped(group, powers, order)).collect();
        let gauges = gauges.into_iter().enumerate().filter(|own| !own.1.is_one()).collect();
        Some((slots, self.algebra.sum(rest), gauges))
    }

    fn damped(&mut self, exponent: Id, powers: Powers, order: u32) -> Slot {
        let inverse = per_axis(powers.len(), |axis| self.algebra.neg(powers[axis]));
        let [large, rate] = [(Id::ONE, powers), (exponent, inverse)].map(|(id, powers)| {
            let product = self.times_powers(id, powers);
            self.value(product)
        });
        let exponent = self.spread(exponent);
        self.emit(Op::Damped([large, rate, exponent], order))
    }

    fn times_powers(&mut self, id: Id, powers: Powers) -> Id {
        powers
            .into_iter()
            .enumerate()
            .fold(id, |product, (axis, power)| self.algebra.shifted(product, axis, power))
    }

    /// The value with its negative powers of the σ multiplied into its sums, so that a variable that is
    /// large throughout a box shows as that.
    fn spread(&mut self, id: Id) -> Slot {
        let terms = self.algebra.terms(id);
        if terms.len() > 1 {
            let spread = |(term, coefficient): (Id, Exact)| {
                let term = self.algebra.scale(term, &coefficient);
                self.spread(term)
            };
            let slots: Vec<Slot> = terms.into_iter().map(spread).collect();
            return slots[1..].iter().fold(slots[0], |sum, &term| self.emit(Op::Add(sum, term)));
        }
        let algebra = &mut *self.algebra;
        let negative = |axis| {
            Some(algebra.gauge_of(id, axis).power).filter(|&power| algebra.known_sign(power) == Some(-1))
        };
        let powers = per_axis(algebra.axes(), |axis| negative(axis).unwrap_or(Id::ZERO));
        let is_target = |&(base, exponent): &(Id, Id)| {
            algebra.terms(base).len() > 1
                && algebra.as_number(exponent).is_some_and(|exponent| exponent.sign() > 0)
                && (0..powers.len()).any(|axis| powers[axis] != Id::ZERO && algebra.depends_on(base, axis))
        };
        let target = algebra.factors(id).1.into_iter().filter(is_target).max_by_key(|own| own.0);
        let Some((base, exponent)) = target else { return self.value(id) };
        // G·b^e = (G^(1/e)·b)^e.
        let (root, rest) =
            (algebra.power(exponent, Id::MINUS_ONE), algebra.without(id, |_, other| other == base));
        let (inside, outside) = (
            per_axis(powers.len(), |axis| algebra.mul(powers[axis], root)),
            per_axis(powers.len(), |axis| algebra.neg(powers[axis])),
        );
        let mut terms = algebra.terms(base);
        terms.iter_mut().for_each(|term| term.0 = self.times_powers(term.0, inside));
        let (base, rest) = (self.algebra.sum_terms(&terms), self.times_powers(rest, outside));
        let (base, rest) = (self.spread(base), self.value(rest));
        let power = match self.algebra.as_small_integer(exponent) {
            Some(count) => self.writer.whole_power(base, count.unsigned_abs().into()),
            None if self.algebra.is_integer(exponent) => return self.value(id),
            None => {
                // A base under a fractional exponent is not negative, though its enclosure may reach below 0.
                let (base, exponent) = (self.emit(Op::Call(Func::Ramp, base)), self.value(exponent));
                self.emit(Op::Power(base, exponent))
            }
        };
        self.emit(Op::Mul(rest, power))
    }
}
