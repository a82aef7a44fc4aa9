//! The value of each aspect of a function at one point, from FLINT.

use super::super::declaration::Naming;
use super::call::{Aspect, Ratio};
use super::flint::Acb;
use super::numbers::factorial;
use super::rough::{Instance, size};
use super::wide::Wide;
use crate::interval::{Ball, Complex, Fast, Mag, Precise, Real};

const GUARD_BITS: u32 = 20;
/// Cancellation is made up for until the precision passes a multiple of that asked for, plus this.
const SPARE_BITS: u32 = 4096;

pub(super) fn to_box<R: Real>([re, im]: [&Ball; 2]) -> Wide<R> {
    let interval = |ball: &Ball| match ball.radius().is_zero().then(|| ball.mid().to_f64()) {
        Some(double) if *ball.mid() == double => R::point(double),
        _ => R::from_ball(ball),
    };
    Wide(Some(Complex { re: interval(re), im: interval(im) }))
}

fn widened(value: Acb, error: Mag) -> Acb {
    let error = Ball::zero(2).widened(error);
    &value + Acb::new([&error; 2], value.bits())
}

impl Instance {
    /// Encloses the value, to about `bits` bits, on a narrow ball where the function is analytic.
    pub fn at(&self, z: [&Ball; 2], bits: u32) -> Option<[Ball; 2]> {
        let modulus = z[0].magnitude() + z[1].magnitude();
        let value = match self.series_at_zero() {
            Some((centre, terms)) if modulus <= Mag::pow2(-i64::from(bits)) => {
                let next = self.with_aspect(Aspect::Rest { centre, terms: terms + 1 });
                let error =
                    if modulus.is_zero() { modulus } else { modulus * size(&next.rough(&to_box::<Fast>(z))) };
                widened(self.refined(bits, 0, |bits| self.coefficient(centre, terms.into(), bits)), error)
            }
            series => {
                let lost = series.map_or(0.0, |(_, terms)| -modulus.log2().min(0.0) * f64::from(terms));
                self.refined(bits, lost as u32, |bits| self.by_flint(&Acb::new(z, bits)))
            }
        };
        let [re, im] = value.parts();
        (re.is_finite() && im.is_finite()).then_some([re, im])
    }

    /// The centre and the first term of its series, if its formula may cancel or fail at 0.
    fn series_at_zero(&self) -> Option<(Ratio, u8)> {
        let kernel = self.special.kernel();
        match self.special.aspect {
            Aspect::Rest { centre, terms } => Some((centre, terms)),
            Aspect::Value if kernel.facts.naming == Naming::Hidden => kernel.series.map(|_| (Ratio::ZERO, 0)),
            _ => None,
        }
    }

    /// The most accurate of a few results at rising precision.
    fn refined(&self, bits: u32, lost: u32, evaluate: impl Fn(u32) -> Acb) -> Acb {
        let most = 4 * (bits + lost) + SPARE_BITS + 4 * self.order(2).magnitude().to_f64() as u32;
        let mut working = bits + lost + GUARD_BITS;
        let mut best = evaluate(working);
        while best.accuracy() < i64::from(bits) && working < most {
            let missing = u32::try_from(i64::from(bits) - best.accuracy().max(0)).unwrap_or(bits);
            working = if best.accuracy() > 0 {
                working + (missing + GUARD_BITS).max(working / 4)
            } else {
                2 * working
            };
            let next = evaluate(working);
            let has_stalled = next.accuracy() <= best.accuracy();
            best = if has_stalled { best } else { next };
            if has_stalled && !self.has_sharp_order() {
                break;
            }
        }
        best
    }

    /// One evaluation, at the precision of `z`.
    pub fn by_flint(&self, z: &Acb) -> Acb {
        let (bits, whole) = (z.bits(), self.with_aspect(Aspect::Value));
        match self.special.aspect {
            // Off the axis, its formula may take another branch.
            _ if self.special.kernel().is_real_only && !z.is_real() => z.failed(),
            Aspect::Value => (self.special.kernel().value)(&Acb::real(&self.order(bits), bits), z),
            Aspect::Slope => {
                let [re, im] = z.parts();
                whole.by_differences(|bits| Acb::new([&re, &im], bits), 1, bits)
            }
            Aspect::Rest { centre, terms } => {
                let value = whole.by_flint(&(z + exact(centre, bits)));
                (0..terms).fold(value, |rest, j| (rest - self.coefficient(centre, j.into(), bits)) / z)
            }
        }
    }

    /// The coefficient of z^j in the series of f(centre + z).
    pub fn coefficient(&self, centre: Ratio, j: u32, bits: u32) -> Acb {
        match self.exact_coefficient(self.order(bits), centre, j) {
            Some(coefficient) => Acb::real(&coefficient, bits),
            None => self.with_aspect(Aspect::Value).by_differences(|bits| exact(centre, bits), j, bits),
        }
    }

    /// The same from a divided difference on j + 1 points next to the centre.
    pub fn by_differences(&self, centre: impl Fn(u32) -> Acb, j: u32, bits: u32) -> Acb {
        let (step, centre) = (-i64::from(bits + GUARD_BITS), centre((j + 3) * (bits + GUARD_BITS)));
        let [re, im] = centre.parts();
        let count = Mag::from_f64((j + 1).into());
        let rest = self.cauchy(&to_box::<Precise>([&re, &im]), count.mul_pow2(step), j + 1);
        if !rest.is_finite() {
            return centre.failed();
        }
        let h = Acb::real(&Ball::from_i64(1, 2).mul_pow2(step), centre.bits());
        let mut values: Vec<Acb> =
            (1..=j + 1).map(|k| self.by_flint(&(&centre + &h * f64::from(k)))).collect();
        while values.len() > 1 {
            values = values.windows(2).map(|pair| (&pair[1] - &pair[0]) / &h).collect();
        }
        let divisor = Acb::real(&Ball::from_rational(&factorial(j), bits), bits);
        widened(&values[0] / divisor, (count.powi((j + 1).into()) * rest).mul_pow2(step))
    }
}

fn exact(ratio: Ratio, bits: u32) -> Acb {
    Acb::real(&Ball::from_rational(&ratio.rational(), bits.max(32)), bits)
}
