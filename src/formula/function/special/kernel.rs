//! What is declared of each special function, and of the hidden ones that its forms are made of.

use super::super::declaration::{Facts, Naming};
use super::super::term::Term;
use super::flint::Acb;
use super::wide::Wide;
use crate::formula::exact::Exact;
use crate::interval::Real;

/// A function's order in an identity. A function without one gets something meaningless.
#[derive(Clone, Copy)]
pub(super) struct Order<'t> {
    pub term: Term<'t>,
    pub whole: Option<i32>,
}

/// The coefficient of z^j in a series at 0.
type Series = for<'t> fn(Order<'t>, u32) -> Option<Term<'t>>;
/// An identity in the order and the argument. Its guards must imply that the function is defined.
type Form = for<'t> fn(Order<'t>, Term<'t>) -> Option<Term<'t>>;

pub(super) struct Kernel {
    pub facts: Facts,
    /// Encloses the function on a narrow ball on which it is analytic. It may fail.
    pub value: fn(&Acb, &Acb) -> Acb,
    /// Whether `value` takes real arguments only.
    pub is_real_only: bool,
    /// Whether it is a factor of a form for large arguments u, as a function of w = 1/u or the like.
    /// It then has only a limit at w = 0, and a series there is asymptotic.
    pub is_far: bool,
    pub series: Option<Series>,
    /// Its form where the argument is at a singular point, or reaches one on an edge.
    pub near: Option<Form>,
    /// Its forms at x and at -x, for a large x > 0.
    pub far: [Option<Form>; 2],
    /// A hint, given about the order: forms with this function hold, and cancel little, for
    /// arguments up to this size.
    pub reach: fn(f64) -> f64,
}

/// The facts that typed functions share.
pub(super) const TYPED: Facts = Facts { is_partial: true, cost: 4000.0, ..Facts::KEPT };
pub(super) const HIDDEN: Facts = Facts { naming: Naming::Hidden, ..TYPED };

impl Kernel {
    pub const PLAIN: Self = Self {
        facts: HIDDEN,
        value: |_, z| z.failed(),
        is_real_only: false,
        is_far: false,
        series: None,
        near: None,
        far: [None; 2],
        reach: |_| f64::INFINITY,
    };
}

/// The parts of a declaration that run on any real arithmetic.
pub(super) trait Bounds: Copy {
    fn kernel(self) -> &'static Kernel;

    /// Whether the function is analytic near each point of the box; 0 is left out if it is a far factor.
    fn is_analytic<R: Real>(self, order: &Wide<R>, z: &Wide<R>) -> bool;

    /// An enclosure on such a box. It need not be narrow, and does not call FLINT.
    fn rough<R: Real>(self, order: &Wide<R>, z: &Wide<R>) -> Wide<R>;

    /// For an asymptotic series: a bound on the modulus of the rest after so many terms, over w^terms.
    fn rest<R: Real>(self, _order: &Wide<R>, _terms: u32, _w: &Wide<R>) -> Wide<R> {
        Wide::UNKNOWN
    }
}

/// Declares a function: its [`Kernel`], then its [`Bounds`], with names for the order and the argument.
macro_rules! kernel {
    ($name:ident($order:ident, $z:ident) = $kernel:expr; analytic => $analytic:expr; rough => $rough:expr;
        $(rest($terms:ident) => $rest:expr;)?) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name;

        #[allow(unused_variables, reason = "few need both names in each part")]
        impl Bounds for $name {
            fn kernel(self) -> &'static Kernel {
                static KERNEL: Kernel = $kernel;
                &KERNEL
            }

            fn is_analytic<R: Real>(self, $order: &Wide<R>, $z: &Wide<R>) -> bool {
                $analytic
            }

            fn rough<R: Real>(self, $order: &Wide<R>, $z: &Wide<R>) -> Wide<R> {
                $rough
            }

            $(fn rest<R: Real>(self, $order: &Wide<R>, $terms: u32, $z: &Wide<R>) -> Wide<R> {
                $rest
            })?
        }
    };
}

pub(super) use kernel;

/// u - point in endpoint form, if that is zero or seems to vanish on an edge.
pub(super) fn gap<'t>(u: Term<'t>, point: Term<'t>) -> Option<Term<'t>> {
    let gap = u - point;
    let glimpses = gap.glimpses();
    // A constant has no edges.
    let suspects = &glimpses[usize::from(glimpses.len() > 1)..];
    let may_vanish = suspects.iter().flatten().any(|value| value.holds_zero() && value.is_bounded());
    may_vanish.then(|| gap.factored())
}

/// As [`gap`], from 0.
pub(super) fn small(u: Term) -> Option<Term> {
    gap(u, u.number(0))
}

pub(super) fn ratio(like: Term, above: i64, below: i64) -> Term {
    like.number(Exact::ratio(above, below))
}
