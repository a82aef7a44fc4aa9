//! The sets of complex σ on which a rule needs its integrand analytic, and boxes that cover them.

use std::hash::{Hash, Hasher};

use crate::formula::site::{Branch, Segment, Site};
use crate::interval::{Complex, Real};
use crate::region::fraction::Fraction;

/// What one variable ranges over. Of a set symmetric about the real axis, the upper half is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Contour {
    Real(Segment),
    /// The filled Bernstein ellipse round a segment.
    Ellipse {
        segment: Segment,
        rho: Fraction,
    },
    /// σ = width·ψ(ξ) for Re ξ ≤ 0 and 0 ≤ Im ξ ≤ d, or its conjugate. The width is at most 1.
    NearStrip {
        width: f64,
        d: Fraction,
        conjugate: bool,
    },
    /// σ = width·(1 - ψ(ξ)) for the same ξ.
    FarStrip {
        width: f64,
        d: Fraction,
    },
    /// Re(1/σ) ≥ 1, the disc with diameter (0, 1), as one box.
    Disc,
}

impl Default for Contour {
    fn default() -> Self {
        Self::Real(Segment::UNIT)
    }
}

impl Eq for Contour {}

impl Hash for Contour {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match *self {
            Self::Real(segment) => (segment.lower.to_bits(), segment.upper.to_bits()).hash(state),
            Self::Disc => {}
            Self::Ellipse { segment, rho } => (Self::Real(segment), rho).hash(state),
            Self::NearStrip { width, d, .. } | Self::FarStrip { width, d } => {
                (width.to_bits(), d).hash(state)
            }
        }
    }
}

/// A box of a contour's own coordinate: σ, a point of the ellipse round [-1, 1], or ξ.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub re: Segment,
    pub im: Segment,
}

impl Rect {
    fn complex<R: Real>(self) -> Complex<R> {
        Complex { re: self.re.interval(), im: self.im.interval() }
    }

    pub fn is_tail(self) -> bool {
        self.re.lower == f64::NEG_INFINITY
    }
}

/// A contour with the numbers that its boxes need.
pub(super) struct Shape<R> {
    pub contour: Contour,
    /// The semi-axes of the ellipse round [-1, 1].
    radii: [R; 2],
    inverse_radii: [R; 2],
}

impl<R: Real> Shape<R> {
    /// None unless ρ > 1 or 0 < d < π/2.
    pub fn new(contour: Contour) -> Option<Self> {
        let ones = || [R::point(1.0), R::point(1.0)];
        match contour {
            Contour::Ellipse { rho, .. } => {
                let half = rho.interval::<R>().mul(&R::point(0.5));
                let half_inverse = half.recip()?.mul(&R::point(0.25));
                let radii = [half.add(&half_inverse), Some(half.sub(&half_inverse)).filter(R::is_positive)?];
                Some(Self { contour, inverse_radii: [radii[0].recip()?, radii[1].recip()?], radii })
            }
            Contour::NearStrip { d, .. } | Contour::FarStrip { d, .. }
                if d == Fraction::ZERO || d.approximate() > 1.57 =>
            {
                None
            }
            _ => Some(Self { contour, radii: ones(), inverse_radii: ones() }),
        }
    }

    /// One box that covers the contour.
    pub fn whole(&self) -> Rect {
        let from_zero = |upper| Segment { lower: 0.0, upper };
        match self.contour {
            Contour::Real(re) => Rect { re, im: from_zero(0.0) },
            Contour::Disc => Rect { re: from_zero(0.0), im: from_zero(0.0) },
            Contour::Ellipse { .. } => {
                let [major, minor] = self.radii.each_ref().map(R::upper);
                Rect { re: Segment { lower: -major, upper: major }, im: from_zero(minor) }
            }
            Contour::NearStrip { d, .. } | Contour::FarStrip { d, .. } => Rect {
                re: Segment { lower: f64::NEG_INFINITY, upper: 0.0 },
                im: from_zero(d.interval::<R>().upper()),
            },
        }
    }

    /// A box that holds all of `rect` that is in the contour; none if nothing is.
    pub fn clip(&self, mut rect: Rect) -> Option<Rect> {
        if matches!(self.contour, Contour::Ellipse { .. }) {
            // How far the ellipse reaches along one axis, at a distance from it on the other.
            let reach = |axis: usize, distance: f64| {
                let rest = R::point(1.0).sub(&R::point(distance).mul(&self.inverse_radii[1 - axis]).square());
                Some(R::point(rest.upper()).sqrt()?.mul(&self.radii[axis]).upper())
            };
            let (wide, high) =
                (reach(0, rect.im.lower)?, reach(1, rect.re.lower.max(-rect.re.upper).max(0.0))?);
            rect.re = Segment { lower: rect.re.lower.max(-wide), upper: rect.re.upper.min(wide) };
            rect.im.upper = rect.im.upper.min(high);
        }
        (rect.re.lower <= rect.re.upper && rect.im.lower <= rect.im.upper).then_some(rect)
    }

    /// The values of σ on a box; none if the box is too large to say.
    pub fn site(&self, rect: Rect) -> Option<Site<Complex<R>>> {
        match self.contour {
            Contour::Real(_) => Some(Site::real(rect.re)),
            // There |σ| ≤ 1 and |arg σ| ≤ π/2, so Re Λ ≥ 4 and |Λ| ≤ 2·Re Λ.
            Contour::Disc => Some(Site {
                value: Complex { re: R::between(0.0, 1.0), im: R::between(-0.5, 0.5) },
                branch: Branch::Tail { depth: R::point(4.0), spread: R::point(2.0) },
            }),
            Contour::Ellipse { segment, .. } => {
                let (lower, upper) = (R::point(segment.lower), R::point(segment.upper));
                let half = upper.sub(&lower).mul(&R::point(0.5));
                let offset = rect.complex().scale(&half);
                Some(Site::plain(Complex { re: lower.add(&half).add(&offset.re), im: offset.im }))
            }
            Contour::NearStrip { width, conjugate, .. } => {
                let (psi, width) = (psi::<R>(rect)?, R::point(width));
                let turn = |z: Complex<R>| if conjugate { z.conj() } else { z };
                let branch = match psi.branch {
                    Branch::Given(log) => Branch::Given(turn(log.add(&Complex::real(width.log()?)))),
                    Branch::Tail { depth, spread } => {
                        Branch::Tail { depth: depth.sub(&width.log()?), spread }
                    }
                    other => other,
                };
                Some(Site { value: turn(psi.value.scale(&width)), branch })
            }
            Contour::FarStrip { width, .. } => {
                Some(Site::plain(Complex::real(R::point(1.0)).sub(&psi(rect)?.value).scale(&R::point(width))))
            }
        }
    }
}

/// ψ and the continuation of its logarithm, on a box with Re ξ ≤ 0 (docs/theory/covering.md, "Tails").
fn psi<R: Real>(rect: Rect) -> Option<Site<Complex<R>>> {
    let one = Complex::real(R::point(1.0));
    if !rect.is_tail() {
        let z = rect.complex::<R>().sinh().scale(&R::pi());
        let w = z.exp();
        let log_far = one.add(&w).log()?.neg();
        let log = z.add(&log_far);
        let value = one.sub(&one.add(&w).recip()?).meet(&log.exp());
        return Some(Site { value, branch: Branch::Given(log) });
    }
    // With z = π sinh ξ: -Re z ≥ π sinh T·cos y, and |Im z| ≤ -Re z·coth T·tan y.
    let start = Complex::real(R::point(-rect.re.upper));
    let (sinh, cosh, (sin, cos)) = (start.sinh().re, start.cosh().re, R::point(rect.im.upper).sin_cos());
    let decay = R::pi().mul(&sinh).mul(&cos);
    let size = decay.exp().sub(&one.re).recip().filter(R::is_nonnegative)?;
    if size.upper() > 1.0 {
        return None;
    }
    let slope = cosh.mul(&sin).mul(&sinh.mul(&cos).recip()?);
    let branch =
        Branch::Tail { depth: R::point(4.0).add(&decay).sub(&size), spread: R::point(2.0).add(&slope) };
    Some(Site { value: Complex::disc(&size), branch })
}
