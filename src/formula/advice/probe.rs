//! Quick looks at an expression at a few points.

use crate::formula::value::Value;
use rug::Rational;

use crate::formula::algebra::{Algebra, Expr, Id, Spots};
use crate::formula::axes::{Axis, MAX_AXES, members};
use crate::formula::function::Evaluate;
use crate::interval::{Ball, Fast, Mag, Real};

/// A point inside the unit cube at which no ordinary expression vanishes by chance.
pub(crate) const SAMPLE: [f64; MAX_AXES] =
    [0.371_093_8, 0.292_968_9, 0.431_640_7, 0.337_890_4, 0.263_671_7, 0.404_296_3, 0.318_359_1, 0.458_984_6];
/// The far end is looked at with this margin, so that a near miss counts as a hit.
const FAR_MARGIN: f64 = 1e-11;
/// The precision of a second look, where doubles show nothing.
const CLOSE_BITS: u32 = 320;
/// Below this power of two, a width at that precision is taken for rounding and not for a parameter's range.
const NOISE_EXPONENT: i64 = -200;

impl Algebra {
    /// The value at a point of the closed cube; none where it may be undefined.
    pub fn probe(&self, id: Id, spots: Spots) -> Option<Fast> {
        let spots = spots.on(self.varies(id));
        if let Some(value) = self.as_number(id) {
            return Some(Fast::point(0.0).rational(value));
        }
        if let Some(&value) = self.notes.borrow().probes.get(&(id, spots)) {
            return value;
        }
        let value = self.probe_anew(id, spots);
        let probes = &mut self.notes.borrow_mut().probes;
        // One allocation, where growing from nothing takes four.
        probes.reserve(if probes.is_empty() { 28 } else { 0 });
        probes.insert((id, spots), value);
        value
    }

    fn probe_anew(&self, id: Id, spots: Spots) -> Option<Fast> {
        let (zero, huge) = (Fast::point(0.0), Fast::between(1e150, f64::INFINITY));
        let distance = |axis: Axis| {
            if spots.far >> axis & 1 == 1 {
                Fast::between(1.0 - FAR_MARGIN, 1.0)
            } else {
                Fast::point(SAMPLE[axis])
            }
        };
        let depth = |axis| Some(Fast::point(4.0).sub(&distance(axis).log()?));
        let by_parts = |expr: &Expr| self.combine_values(expr, &zero, |part| self.probe(part, spots));
        match *self.expr(id) {
            _ if self.is_constant(id) => self.constant_real(id),
            Expr::Distance(_) | Expr::LogDepth(_) if spots.edge != 0 => Some(zero),
            Expr::Depth(_) if spots.edge != 0 => Some(huge),
            Expr::Distance(axis) | Expr::Free(axis) => Some(distance(axis)),
            Expr::Depth(axis) => depth(axis),
            Expr::LogDepth(axis) => depth(axis)?.log_ratio(),
            Expr::Product(ref factors) if spots.edge != 0 => {
                let (mut rest, mut scale) = (factors.clone(), Fast::point(1.0));
                for axis in members(spots.edge) {
                    let gauge = self.gauge_in(factors, axis);
                    if self.flat(id) & (1 << axis) != 0 {
                        return Some(zero);
                    } else if !gauge.is_one() {
                        scale = scale.mul(if gauge.is_bounded(self) { &zero } else { &huge });
                        rest.retain(|factor| self.gauge_axis(factor.0) != Some(axis));
                    }
                }
                Some(by_parts(&Expr::Product(rest))?.mul(&scale))
            }
            ref expr => by_parts(expr),
        }
    }

    /// The values inside, and on each edge that the expression or the `other` depends on.
    pub fn probes_at_edges(&self, id: Id, other: Id) -> Vec<Option<Fast>> {
        let edges = members(self.varies(id) | self.varies(other)).map(Spots::edge);
        [Spots::INSIDE].into_iter().chain(edges).map(|spots| self.probe(id, spots)).collect()
    }

    pub fn may_vanish(&self, id: Id, spots: Spots) -> bool {
        self.probe(id, spots).is_none_or(|value| value.holds_zero())
    }

    /// Whether the expression is negative at the sample point.
    pub fn likely_negative(&self, id: Id) -> bool {
        match self.probe(id, Spots::INSIDE) {
            Some(value) if !value.holds_zero() => value.is_negative(),
            _ => self.sample_closely(id).is_some_and(|value| value.is_negative()),
        }
    }

    /// The whole part of the expression at the sample point.
    pub fn likely_floor(&self, id: Id) -> Option<Rational> {
        Some(self.sample_closely(id)?.upper())
            .filter(|value| value.get_exp() < Some(4000))?
            .floor()
            .to_rational()
    }

    pub fn seems_constant(&self, id: Id) -> bool {
        let values = self.probe(id, Spots::INSIDE).zip(self.probe(id, Spots { edge: 0, far: !0 }));
        values.is_some_and(|(inside, far)| inside.sub(&far).holds_zero())
    }

    /// Whether the expression seems to vanish on an edge, and to a finite order.
    pub fn is_worth_peeling(&self, id: Id, axis: Axis) -> bool {
        let seems_defined = || self.probe(id, Spots::INSIDE).is_some() || self.sample_closely(id).is_some();
        self.depends_on(id, axis)
            && self.may_vanish(id, Spots::edge(axis))
            && seems_defined()
            && !self.kink_hides_zero(id)
    }

    /// Whether a factor of a form may still vanish on the edge of an axis after this one.
    pub fn keeps_later_zero(&self, form: Id, axis: Axis) -> bool {
        let vanishes = |base| (axis + 1..self.axes()).any(|later| self.may_vanish(base, Spots::edge(later)));
        self.factors(form).1.iter().any(|factor| self.gauge_axis(factor.0).is_none() && vanishes(factor.0))
    }

    /// A zero in disguise vanishes to every order, and would be peeled until the algebra is exhausted.
    fn kink_hides_zero(&self, id: Id) -> bool {
        let is_kink = |part| matches!(self.expr(part), Expr::Call(func, _) if func.is_piecewise());
        let is_noise = |value: Ball| value.holds_zero() && value.magnitude() < Mag::pow2(NOISE_EXPONENT);
        self.may_vanish(id, Spots::INSIDE)
            && self.reachable([id]).into_iter().any(is_kink)
            && self.sample_closely(id).is_some_and(is_noise)
    }

    fn sample_closely(&self, id: Id) -> Option<Ball> {
        if self.exhausted() {
            return None;
        }
        self.charge(id.index() / 256 + 4 * self.reachable([id]).len());
        let variable =
            |axis| Some((self.find(&Expr::Distance(axis))?, Ball::from_f64(SAMPLE[axis], CLOSE_BITS)));
        let mut samples = std::mem::take(&mut self.notes.borrow_mut().samples);
        samples.extend((0..self.axes()).filter_map(variable));
        let value = self.walk(id, &Ball::zero(CLOSE_BITS), &mut samples);
        self.notes.borrow_mut().samples = samples;
        value
    }

    /// A guess whether the expression vanishes on an edge that is a curve over this axis. That zero must
    /// be taken out first, since the curve's own difference would hide it from the exact test.
    pub fn is_zero_along_curve(&self, id: Id, axis: Axis) -> bool {
        let is_edge = |part: Id| {
            matches!(self.expr(part), Expr::Curve(..))
                && self.depends_on(part, axis)
                && members(self.varies(id) & !self.varies(part))
                    .any(|other| self.may_vanish(id, Spots::edge(other)))
        };
        self.has_curves() && self.reachable([id]).into_iter().any(is_edge)
    }

    /// A guess at the axes on whose edge, or at whose corner, rounding takes half of the digits.
    pub fn blurred_edges(&self, id: Id) -> Vec<Axis> {
        let is_blurred = |edge| {
            let value = self.probe(id, Spots { edge, far: 0 });
            value.is_some_and(|value| value.upper() - value.lower() > 1e-7 * value.upper().abs())
        };
        let mut axes: Vec<Axis> = members(self.varies(id)).filter(|axis| is_blurred(1 << axis)).collect();
        if axes.is_empty() && is_blurred(self.varies(id)) {
            axes.extend(members(self.varies(id)));
        }
        // An underflow looks like rounding, and no difference helps it.
        let is_tiny = self.probe(id, Spots::INSIDE).is_none_or(|value| value.abs().upper() < 1e-100);
        if is_tiny && is_blurred(0) { Vec::new() } else { axes }
    }
}
