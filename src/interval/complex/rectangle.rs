//! Rectangles in the complex plane.
//!
//! Each operation encloses its result for every choice of points in the operands. One that can
//! fail succeeds only if its function is analytic on a neighbourhood of the closed box. Formulas
//! are chosen to stay tight on wide boxes (docs/theory/double-precision.md, "Complex boxes").

use super::ranges::{hypot, odd, recip_part, sinh_cosh};
use crate::interval::{Mag, Real};

/// The box `re + i·im`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Complex<R: Real> {
    pub re: R,
    pub im: R,
}

impl<R: Real> Complex<R> {
    #[inline]
    pub fn real(re: R) -> Self {
        Self { re, im: R::point(0.0) }
    }

    /// The box round the disc about 0 of any radius in `radius`.
    #[inline]
    pub fn disc(radius: &R) -> Self {
        let side = radius.hull(&radius.neg());
        Self { re: side.clone(), im: side }
    }

    #[inline]
    pub fn hull(&self, other: &Self) -> Self {
        Self { re: self.re.hull(&other.re), im: self.im.hull(&other.im) }
    }

    /// The common part of two enclosures of one set.
    #[inline]
    pub fn meet(&self, other: &Self) -> Self {
        Self { re: self.re.meet(&other.re), im: self.im.meet(&other.im) }
    }

    #[inline]
    pub fn holds_zero(&self) -> bool {
        self.re.holds_zero() && self.im.holds_zero()
    }

    /// Whether the box lies on the real axis.
    #[inline]
    pub fn is_real(&self) -> bool {
        self.im.is_nonnegative() && self.im.neg().is_nonnegative()
    }

    /// The range of |z|.
    #[inline]
    pub fn modulus(&self) -> R {
        hypot(&self.re, &self.im)
    }

    /// An upper bound on |z|.
    #[inline]
    pub fn magnitude(&self) -> Mag {
        self.modulus().magnitude()
    }

    /// The range of the principal argument. Fails if the box touches (-∞, 0].
    pub fn arg(&self) -> Option<R> {
        if self.re.is_positive() {
            return Some(self.im.mul(&self.re.recip()?).atan());
        }
        let from_axis = self.re.mul(&self.im.recip()?).atan();
        Some(R::pi().mul(&R::point(if self.im.is_positive() { 0.5 } else { -0.5 })).sub(&from_axis))
    }

    #[inline]
    pub fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg() }
    }

    #[inline]
    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.neg() }
    }

    #[inline]
    pub fn add(&self, other: &Self) -> Self {
        Self { re: self.re.add(&other.re), im: self.im.add(&other.im) }
    }

    #[inline]
    pub fn sub(&self, other: &Self) -> Self {
        Self { re: self.re.sub(&other.re), im: self.im.sub(&other.im) }
    }

    #[inline]
    pub fn scale(&self, factor: &R) -> Self {
        Self { re: self.re.mul(factor), im: self.im.mul(factor) }
    }

    /// The bounding box of the products.
    #[inline]
    pub fn mul(&self, other: &Self) -> Self {
        // Constants and all but one variable are real.
        if self.is_real() {
            return other.scale(&self.re);
        } else if other.is_real() {
            return self.scale(&other.re);
        }
        Self {
            re: self.re.mul(&other.re).sub(&self.im.mul(&other.im)),
            im: self.re.mul(&other.im).add(&self.im.mul(&other.re)),
        }
    }

    /// The bounding box of the squares.
    #[inline]
    pub fn square(&self) -> Self {
        let product = self.re.mul(&self.im);
        Self { re: self.re.square().sub(&self.im.square()), im: product.add(&product) }
    }

    /// The bounding box of 1/z. Fails if the box holds 0.
    pub fn recip(&self) -> Option<Self> {
        if self.is_real() {
            return self.re.recip().map(Self::real);
        }
        let from_extremes =
            || Some(Self { re: recip_part(&self.re, &self.im)?, im: recip_part(&self.im, &self.re)?.neg() });
        Self::sharpest(from_extremes(), || {
            let shrink = self.modulus().recip()?;
            Some(self.conj().scale(&shrink).scale(&shrink))
        })
    }

    /// The bounding box of the principal root. Fails if the box touches (-∞, 0].
    pub fn sqrt(&self) -> Option<Self> {
        if !self.re.is_positive() && self.im.holds_zero() {
            return None;
        }
        if self.is_real() {
            return self.re.sqrt().map(Self::real);
        }
        Self::sharpest(self.sqrt_from_extremes(), || self.sqrt_by_formula())
    }

    /// The bounding box of the principal logarithm. Fails if the box touches (-∞, 0].
    pub fn log(&self) -> Option<Self> {
        if self.is_real() {
            return self.re.log().map(Self::real);
        }
        Some(Self { im: self.arg()?, re: self.modulus().log()? })
    }

    /// Encloses the principal power. Fails if the box touches (-∞, 0].
    pub fn pow(&self, exponent: &R) -> Option<Self> {
        Some(self.log()?.scale(exponent).exp())
    }

    /// The bounding box of the exponential.
    pub fn exp(&self) -> Self {
        if self.is_real() {
            return Self::real(self.re.exp());
        }
        let (sin, cos) = self.im.sin_cos();
        Self { re: cos, im: sin }.scale(&self.re.exp())
    }

    /// The bounding box of the sine.
    pub fn sin(&self) -> Self {
        let ((sin, cos), (sinh, cosh)) = (self.re.sin_cos(), sinh_cosh(&self.im));
        Self { re: sin.mul(&cosh), im: cos.mul(&sinh) }
    }

    /// The bounding box of the cosine.
    pub fn cos(&self) -> Self {
        let ((sin, cos), (sinh, cosh)) = (self.re.sin_cos(), sinh_cosh(&self.im));
        Self { re: cos.mul(&cosh), im: sin.mul(&sinh).neg() }
    }

    /// The bounding box of the hyperbolic sine.
    pub fn sinh(&self) -> Self {
        self.transposed().sin().transposed()
    }

    /// The bounding box of the hyperbolic cosine.
    pub fn cosh(&self) -> Self {
        self.transposed().cos().conj()
    }

    /// Encloses the hyperbolic tangent. Fails if the box may hold a pole.
    pub fn tanh(&self) -> Option<Self> {
        self.by_symmetry(Self::neg, |z| Some(z.one_plus_tanh()?.sub(&Self::real(R::point(1.0)))))
    }

    /// Encloses the hyperbolic secant. Fails if the box may hold a pole.
    pub fn sech(&self) -> Option<Self> {
        let decaying = self.by_symmetry(Self::clone, |z| Some(z.one_plus_tanh()?.mul(&z.neg().exp())))?;
        // The direct form is tighter on flat boxes, but fails on tall ones, whose image winds round 0.
        Some(self.cosh().recip().map_or(decaying.clone(), |direct| direct.meet(&decaying)))
    }

    /// Encloses the principal arctangent. Fails if the box touches a cut: Re z = 0, |Im z| ≥ 1.
    pub fn atan(&self) -> Option<Self> {
        let [near, far] = self.offsets_from_branch_points();
        let re = near.arg()?.add(&far.arg()?);
        let one = R::point(1.0);
        let im = odd(&self.im, |height| {
            // |z + i| / |z - i| = |1 + 2/(y - 1 + ix)|, which is at least 1 for y ≥ 0.
            let recip = Self { re: height.sub(&one), im: self.re.clone() }.recip()?;
            recip.add(&recip).add(&Self::real(one.clone())).modulus().max(&one).log()
        })?;
        Some(Self { re, im }.scale(&R::point(0.5)))
    }

    /// Encloses the principal inverse of sinh. Fails if the box touches a cut: Re z = 0, |Im z| ≥ 1.
    pub fn asinh(&self) -> Option<Self> {
        let [near, far] = self.offsets_from_branch_points();
        let (a, b) = (near.sqrt()?, far.sqrt()?);
        // Both imaginary parts have the sign of Re z, so neither sum cancels.
        let sinh_re = a.re.mul(&b.im).add(&a.im.mul(&b.re));
        let cosh_re_cos_im = a.re.mul(&b.re).add(&a.im.mul(&b.im).abs());
        Some(Self {
            re: odd(&sinh_re, |size| size.add(&hypot(&R::point(1.0), size)).log())?,
            im: Self { re: cosh_re_cos_im, im: self.im.clone() }.arg()?,
        })
    }

    /// The mirror image in the diagonal.
    fn transposed(&self) -> Self {
        Self { re: self.im.clone(), im: self.re.clone() }
    }

    /// `1 - y + ix` and `1 + y + ix`, which touch (-∞, 0] where z touches the upper and the lower cut.
    fn offsets_from_branch_points(&self) -> [Self; 2] {
        let one = R::point(1.0);
        [one.sub(&self.im), one.add(&self.im)].map(|re| Self { re, im: self.re.clone() })
    }

    /// `2 / (1 + exp(-2z))`, which cannot overflow for Re z ≥ 0.
    fn one_plus_tanh(&self) -> Option<Self> {
        let recip = self.add(self).neg().exp().add(&Self::real(R::point(1.0))).recip()?;
        Some(recip.add(&recip))
    }

    /// Extends `right` from the half-plane Re z ≥ 0 by `f(-z) = reflect(f(z))`.
    fn by_symmetry(&self, reflect: fn(&Self) -> Self, right: impl Fn(&Self) -> Option<Self>) -> Option<Self> {
        let half = |z: &Self| right(&Self { re: z.re.max(&R::point(0.0)), im: z.im.clone() });
        if self.re.is_nonnegative() {
            return half(self);
        }
        let left = reflect(&half(&self.neg())?);
        Some(if self.re.is_negative() { left } else { left.hull(&half(self)?) })
    }

    /// Values at extreme points are tight on wide boxes, but those points are only doubles. A direct
    /// formula serves where they fail, and keeps the digits of a finer arithmetic.
    #[inline]
    fn sharpest(from_extremes: Option<Self>, by_formula: impl FnOnce() -> Option<Self>) -> Option<Self> {
        match from_extremes {
            Some(tight) if R::BITS <= f64::MANTISSA_DIGITS => Some(tight),
            Some(tight) => Some(by_formula().map_or(tight.clone(), |fine| fine.meet(&tight))),
            None => by_formula(),
        }
    }

    /// Re √z grows with x and |y|. Im √z grows with y, and shrinks in size as x grows.
    fn sqrt_from_extremes(&self) -> Option<Self> {
        let (left, right, bottom, top) = (self.re.lower(), self.re.upper(), self.im.lower(), self.im.upper());
        let height = self.im.abs();
        let touches_cut = left <= 0.0 && height.lower() <= 0.0;
        if touches_cut || ![left, right, height.upper()].iter().all(|end| end.is_finite()) {
            return None;
        }
        let at = |x, y| Self { re: R::point(x), im: R::point(y) }.sqrt_by_formula();
        let lowest = at(if bottom < 0.0 { left } else { right }, bottom)?;
        let highest = at(if top > 0.0 { left } else { right }, top)?;
        let re = at(left, height.lower())?.re.hull(&at(right, height.upper())?.re);
        Some(Self { re, im: lowest.im.hull(&highest.im) })
    }

    /// The root of a box that is clear of the cut.
    #[inline(always)]
    fn sqrt_by_formula(&self) -> Option<Self> {
        let half = R::point(0.5);
        let larger = self.modulus().add(&self.re.abs()).mul(&half).sqrt()?;
        let smaller = self.im.mul(&half).mul(&larger.recip()?);
        if self.re.is_nonnegative() {
            return Some(Self { re: larger, im: smaller });
        }
        let im = if self.im.is_positive() { larger.clone() } else { larger.neg() };
        let left = Self { re: smaller.abs(), im };
        Some(if self.re.is_negative() { left } else { left.hull(&Self { re: larger, im: smaller }) })
    }
}
