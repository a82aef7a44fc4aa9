//! What the search is asked, and how it can end early.

use rug::Rational;

use crate::budget::Stopped;
use crate::interval::Real;
use crate::proof::Assumed;
use crate::proof::refusal::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Auto,
    Sinc,
    MuhammadMori,
    Product,
}

/// The arithmetic that the caller asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    Auto,
    Inari,
    Simd,
    Mpfr,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub digits: u32,
    pub abs_tol: Option<Rational>,
    pub method: Method,
    pub arithmetic: Choice,
    pub step: Option<Rational>,
    pub assume: Option<Assumed>,
}

impl Settings {
    pub(super) fn asks_for_sinc(&self) -> bool {
        matches!(self.method, Method::Sinc | Method::MuhammadMori)
    }
}

/// Why a search ended without an enclosure.
#[derive(Debug)]
pub(super) enum Halt {
    Refused(Refusal),
    /// The proof needs more range or precision than doubles have.
    BeyondDoubles,
}

impl From<Refusal> for Halt {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Self::Refused(stopped.into())
    }
}

pub(super) fn in_doubles<R: Real>() -> bool {
    R::BITS <= f64::MANTISSA_DIGITS
}
