//! The factors that tend to 1 in the forms for large arguments. All are made of
//! F(w) = ∫ e^(-t)·t^(a-1)·(1 + t·w)^(-c) dt/Γ(a) (docs/theory/special.md, "The far factors").

use super::prelude::*;

/// Which values of F make the factor.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// F(w), which goes with a falling exponential.
    Falling,
    /// The mean of F(w·e^(±iπ)), which goes with a rising one.
    Rising,
    /// (F(iw) + F(-iw))/2 and (F(iw) - F(-iw))/2i, which go with a wave.
    Even,
    Odd,
}

/// F at w = 1/z, for z off the negative axis or exactly on it, where arg z = π.
pub(super) fn factor_value(a: &Acb, c: &Acb, z: &Acb) -> Acb {
    Acb::ternary(Ternary::TricomiU, [a, &(a - c + 1.0), z]) * z.pow(a)
}

/// Bounds |F(w) less its first terms|/|w|^terms, given |w| and |arg w| < 3π/2, for a > 0.
pub(super) fn factor_bound<R: Real>(
    [a, c]: &[Wide<R>; 2],
    terms: u32,
    size: &Wide<R>,
    angle: &Wide<R>,
) -> Wide<R> {
    let step = |product, k| product * (a + f64::from(k)) * (c + f64::from(k)) / f64::from(k + 1);
    let coefficient = (0..terms).fold(a.number(1.0), step);
    let (a, c) = (a + f64::from(terms), c + f64::from(terms));
    let cosine = (angle / 2.0 - Wide::pi() / 4.0).at_least(0.0).cos();
    let (above, below) = (c.at_least(0.0), (-c).at_least(0.0));
    let turning = -cosine.log() * (&a + above);
    let growth = (1.0 + size * (a + &below) / cosine).log() * below;
    coefficient.abs() * (turning + growth).exp()
}

/// Encloses F(w), under the same conditions.
pub(super) fn factor<R: Real>(shape: &[Wide<R>; 2], size: &Wide<R>, angle: &Wide<R>) -> Wide<R> {
    let near_one = 1.0 + (size * factor_bound(shape, 1, size, angle)).disc();
    factor_bound(shape, 0, size, angle).disc().meet(near_one)
}

/// a and c for the Bessel functions of an order.
pub(super) fn bessel_shape<R: Real>(order: &Wide<R>) -> [Wide<R>; 2] {
    [0.5 + order.abs(), 0.5 - order.abs()]
}

/// a and c for the exponential integral of an order.
pub(super) fn expint_shape<R: Real>(order: &Wide<R>) -> [Wide<R>; 2] {
    [order.number(1.0), order.clone()]
}

impl Part {
    fn value(self, a: &Acb, c: &Acb, w: &Acb) -> Acb {
        let z = 1.0 / w;
        let at = |z: &Acb| factor_value(a, c, z);
        match self {
            Self::Falling => at(&z),
            _ if !w.re().is_positive() => w.failed(),
            Self::Rising if w.is_real() => at(&-z).of(Unary::RealPart),
            Self::Even if w.is_real() => at(&z.times_i()).of(Unary::RealPart),
            Self::Odd if w.is_real() => at(&z.times_i()).times_i().of(Unary::RealPart),
            Self::Even => (at(&z.times_i()) + at(&-z.times_i())) / 2.0,
            Self::Odd => (at(&z.times_i()) - at(&-z.times_i())).times_i() / 2.0,
            Self::Rising if w.im().is_negative() => self.value(a, c, &w.of(Unary::Conj)).of(Unary::Conj),
            Self::Rising if w.im().is_positive() => {
                let scale = w.pi() * a.of(Unary::RecipGamma) * c.of(Unary::RecipGamma);
                let half_jump = scale * z.pow(&(a + c - 1.0)) * (-&z).exp();
                at(&-&z) - (half_jump * factor_value(&(1.0 - a), &(1.0 - c), &z)).times_i()
            }
            Self::Rising => w.failed(),
        }
    }

    fn coefficient<'t>(self, a: Term<'t>, c: Term<'t>, j: u32) -> Option<Term<'t>> {
        let signs = match self {
            Self::Falling => [1, -1, 1, -1],
            Self::Rising => [1; 4],
            Self::Even => [1, 0, -1, 0],
            Self::Odd => [0, -1, 0, 1],
        };
        Some(rising(a, j) * rising(c, j) * a.number(signs[j as usize % 4] / factorial(j)))
    }

    fn rest<R: Real>(self, shape: &[Wide<R>; 2], terms: u32, w: &Wide<R>) -> Wide<R> {
        let turn = match self {
            Self::Falling => 0.0,
            Self::Even | Self::Odd => 0.5,
            Self::Rising => 1.0,
        };
        factor_bound(shape, terms, &w.abs(), &(w.angle() + Wide::pi() * turn))
    }
}

/// Declares the parts for one shape, given a and c on bounds, on values and in identities.
macro_rules! parts {
    ($shape:ident, $reach:expr, |$order:ident| $values:expr, $terms:expr; $($name:ident $part:ident)*) => {$(
        kernel! {
            $name(order, w) = Kernel {
                facts: Facts { arity: 2, cost: 12000.0, cuts: &[[0.0, 0.0], [-1.0, 0.0]], ..HIDDEN },
                value: |$order, w| {
                    let (a, c) = $values;
                    Part::$part.value(&a, &c, w)
                },
                is_far: true,
                reach: $reach,
                series: Some(|Order { term: $order, .. }, j| {
                    let (a, c) = $terms;
                    Part::$part.coefficient(a, c, j)
                }),
                ..Kernel::PLAIN
            };
            analytic => w.is_nonnegative() || (Part::$part == Part::Falling && w.is_off_cut());
            rough => Wide::UNKNOWN;
            rest(terms) => Part::$part.rest(&$shape(order), terms, w);
        }
    )*};
}

// F is symmetric in a and c, so the sign of a Bessel function's order does not matter.
parts!(bessel_shape, |order| 1.5 / (1.0 + 3.0 * order * order), |order| (0.5 + order, 0.5 - order), ((1 + 2 * order) / 2, (1 - 2 * order) / 2);
    BesselFalling Falling BesselRising Rising BesselEven Even BesselOdd Odd);
parts!(expint_shape, |_| 2.5, |order| (order.number(1.0), order.clone()), (order.number(1), order);
    ExpintFalling Falling ExpintRising Rising ExpintEven Even ExpintOdd Odd);

/// The real and the imaginary part of e^(i·phase)·(even + i·odd).
pub(super) fn wave<'t>(phase: Term<'t>, even: Term<'t>, odd: Term<'t>) -> [Term<'t>; 2] {
    let (sin, cos) = (phase.sin(), phase.cos());
    [even * cos - odd * sin, even * sin + odd * cos]
}
