//! Rough enclosures of each aspect of a function, and Cauchy's estimate from them
//! (docs/theory/special.md, "From a rough bound to an enclosure").

use super::super::evaluate::{Enclosures, Evaluate};
use super::super::term::Backend;
use super::call::{Aspect, Ratio, Special};
use super::kernel::Bounds;
use super::wide::Wide;
use crate::interval::{Ball, Complex, Fast, Mag, Real};

/// FLINT cannot be interrupted, and takes too long beyond this order.
pub(super) const MAX_ORDER: f64 = 10_000.0;
/// The most radii tried for one estimate.
const MAX_RADII: usize = 100;
/// A bound from doubles below 2 to this power may be mostly underflow.
const LEAST_EXPONENT: i64 = -700;

/// A function with its order.
#[derive(Clone)]
pub(super) struct Instance {
    pub special: Special,
    /// Unless the function holds its order exactly, or has none.
    order: Option<Ball>,
}

/// Half the diagonal of a box.
pub(super) fn spread<R: Real>(z: &Wide<R>) -> Mag {
    z.0.as_ref().map_or(Mag::INFINITY, |z| z.sub(z).magnitude().mul_pow2(-1))
}

pub(super) fn size<R: Real>(z: &Wide<R>) -> Mag {
    z.0.as_ref().map_or(Mag::INFINITY, Complex::magnitude)
}

/// Encloses the number.
pub(super) fn number<R: Real>(value: Mag) -> Wide<R> {
    match value.to_f64() {
        double if Mag::from_f64(double) == value && value.is_finite() => Wide::between(double, double),
        _ => Wide::when(value.is_finite(), || {
            Wide::real(R::from_ball(&Ball::new(value.to_float(), Mag::ZERO)))
        }),
    }
}

/// Whether a bound found with doubles is as good as a finer arithmetic would find.
pub(super) fn suits_doubles(bound: Mag) -> bool {
    bound.is_finite() && bound > Mag::pow2(LEAST_EXPONENT)
}

impl Instance {
    pub fn new(special: Special, order: impl FnOnce() -> Ball) -> Option<Self> {
        let order = (special.kernel().facts.arity == 2 && special.order.is_none()).then(order);
        let instance = Self { special, order };
        (size(&instance.wide_order::<Fast>()).to_f64() <= MAX_ORDER).then_some(instance)
    }

    pub fn with_aspect(&self, aspect: Aspect) -> Self {
        Self { special: Special { aspect, ..self.special }, order: self.order.clone() }
    }

    pub fn order(&self, bits: u32) -> Ball {
        match (&self.order, self.special.order) {
            (Some(order), _) => order.with_bits(bits.max(order.bits())),
            (_, exact) => Ball::from_rational(&exact.unwrap_or(Ratio::ZERO).rational(), bits.max(32)),
        }
    }

    /// Whether more precision can make the order narrower, or it has no width.
    pub fn has_sharp_order(&self) -> bool {
        self.order.as_ref().is_none_or(|order| order.radius().is_zero())
    }

    fn wide_order<R: Real>(&self) -> Wide<R> {
        match (&self.order, self.special.order) {
            (Some(order), _) => Wide::real(R::from_ball(order)),
            (_, exact) => wide_ratio(exact.unwrap_or(Ratio::ZERO)),
        }
    }

    /// The coefficient of z^j at a centre, if it has a formula.
    pub fn exact_coefficient<V: Evaluate>(&self, order: V, centre: Ratio, j: u32) -> Option<V> {
        Enclosures(&order).run([Some(order.clone())], |[first]| self.special.coefficient(first, centre, j))?
    }

    /// Whether the series at this centre is only asymptotic.
    pub fn is_asymptotic(&self, centre: Ratio) -> bool {
        self.special.kernel().is_far && self.special.kernel().series.is_some() && centre == Ratio::ZERO
    }

    pub fn is_analytic<R: Real>(&self, z: &Wide<R>) -> bool {
        let (name, order) = (self.special.name, self.wide_order());
        match self.special.aspect {
            Aspect::Value => name.is_analytic(&order, z),
            Aspect::Slope => name.is_analytic(&order, z) && !name.kernel().is_far,
            Aspect::Rest { centre, .. } => {
                let start = wide_ratio(centre);
                let is_clear = !name.kernel().is_far || centre == Ratio::ZERO || (z + &start).is_nonzero();
                is_clear && name.is_analytic(&order, &(z + &start)) && name.is_analytic(&order, &start)
            }
        }
    }

    /// Succeeds only where the function is analytic.
    pub fn rough<R: Real>(&self, z: &Wide<R>) -> Wide<R> {
        let name = self.special.name;
        match self.special.aspect {
            _ if !self.is_analytic(z) => Wide::UNKNOWN,
            Aspect::Value if self.is_asymptotic(Ratio::ZERO) => self.asymptotic(0, z),
            Aspect::Value => name.rough(&self.wide_order(), z),
            Aspect::Slope => number(self.with_aspect(Aspect::Value).cauchy(z, Mag::ZERO, 1)).disc(),
            Aspect::Rest { centre, terms } if self.is_asymptotic(centre) => self.asymptotic(terms.into(), z),
            Aspect::Rest { centre, terms } => {
                let (whole, start) = (self.with_aspect(Aspect::Value), wide_ratio(centre));
                let by_series = number(whole.cauchy(&start, size(z), terms.into())).disc();
                by_series.meet(Wide::when(z.is_nonzero(), || {
                    let step = |rest, j| (rest - number(whole.cauchy(&start, Mag::ZERO, j)).disc()) / z;
                    (1..terms.into()).fold((whole.rough(&(z + &start)) - whole.rough(&start)) / z, step)
                }))
            }
        }
    }

    /// The same for Cauchy's estimate, which cannot take the point 0 of a far factor: that has only a limit there.
    pub fn rough_if_analytic<R: Real>(&self, z: &Wide<R>) -> Wide<R> {
        Wide::when(!self.special.kernel().is_far || z.is_nonzero(), || self.rough(z))
    }

    /// The rest of an asymptotic series: by its bound, and as its first term plus the next rest.
    fn asymptotic<R: Real>(&self, terms: u32, w: &Wide<R>) -> Wide<R> {
        let (name, order) = (self.special.name, self.wide_order::<R>());
        let first =
            order.0.as_ref().and_then(|order| self.exact_coefficient(order.re.clone(), Ratio::ZERO, terms));
        let near = first.map_or(Wide::UNKNOWN, |first| {
            Wide::real(first) + (w.abs() * name.rest(&order, terms + 1, w)).disc()
        });
        name.rest(&order, terms, w).disc().meet(near)
    }

    /// Bounds Σ |a_j|·reach^(j - terms) over j ≥ terms ≥ 1, for the series at any point of `centre`.
    /// Finite only if the function is analytic as far as `reach` from there.
    pub fn cauchy<R: Real>(&self, centre: &Wide<R>, reach: Mag, terms: u32) -> Mag {
        if R::BITS > Fast::BITS {
            let ends = |part: &R| Fast::between(part.lower(), part.upper());
            let quick = Wide(centre.0.as_ref().map(|z| Complex { re: ends(&z.re), im: ends(&z.im) }));
            let (bound, radius) = self.best_radius(&quick, reach, terms);
            if suits_doubles(bound) {
                return self.cauchy_on(centre, radius, reach, terms);
            }
        }
        self.best_radius(centre, reach, terms).0
    }

    /// The least bound on a ladder of radii, and its radius.
    fn best_radius<R: Real>(&self, centre: &Wide<R>, reach: Mag, terms: u32) -> (Mag, Mag) {
        let (half, least) = (size(centre).mul_pow2(-1), reach.mul_pow2(1));
        let is_singular = self.special.kernel().is_far || !self.is_analytic(&centre.number(0.0));
        let mut radius = if is_singular { half } else { half.max(Mag::ONE) }.max(least);
        let floor = least.max(half.mul_pow2(4 - i64::from(R::BITS))).min(radius);
        let mut best = (Mag::INFINITY, radius);
        for _ in 0..MAX_RADII {
            match self.cauchy_on(centre, radius, reach, terms) {
                bound if bound < best.0 => best = (bound, radius),
                _ if best.0.is_finite() => break,
                _ => {}
            }
            if radius <= floor || !radius.is_finite() {
                break;
            }
            radius = radius.mul_pow2(-2).max(floor);
        }
        best
    }

    /// If the values on a disc lie within M of one number, then |a_j| ≤ M/radius^j for j ≥ 1.
    fn cauchy_on<R: Real>(&self, centre: &Wide<R>, radius: Mag, reach: Mag, terms: u32) -> Mag {
        let (radius, reach) = (number::<R>(radius), number(reach));
        let (square, room) = (centre + radius.disc(), &radius - reach);
        if !room.is_positive() {
            return Mag::INFINITY;
        }
        let (spread, scale) = (
            spread(&self.rough_if_analytic(&square)),
            size(&(1..terms).fold(1.0 / room, |scale, _| scale / &radius)),
        );
        if spread.is_finite() && scale.is_finite() { spread * scale } else { Mag::INFINITY }
    }
}

fn wide_ratio<R: Real>(ratio: Ratio) -> Wide<R> {
    let above = Wide::between(ratio.0.into(), ratio.0.into());
    if ratio.1 == 1 { above } else { above / f64::from(ratio.1) }
}
