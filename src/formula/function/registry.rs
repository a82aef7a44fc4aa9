//! The list of all functions.

use super::declaration::{Declaration, Facts, Naming, Smoothness, registry};
use super::remainder::Remainder;
use super::special::Special;
use super::term::Term;
use super::{circular, exponential, hyperbolic, parts, piecewise, window};
use crate::interval::{Ball, Complex, Real};

registry!(Func {
    exponential: Sqrt Hypot Exp Expm1 Log Log1p Log2 Log10,
    circular: Sin Cos Tan Cot Sec Csc Asin Acos Atan Atan2,
    hyperbolic: Sinh Cosh Tanh Coth Sech Csch Asinh Acosh Atanh,
    piecewise: Abs Ramp Cbrt Step Sign Floor Ceil Fraction,
    parts: Re Im Conj Arg,
    window: Window,
} with Special Remainder);

impl Func {
    /// The functions that can be typed.
    pub fn typed() -> impl Iterator<Item = Self> {
        Self::all().filter(|func| func.facts().naming != Naming::Hidden)
    }

    pub fn name(self) -> &'static str {
        self.facts().spellings.first().unwrap_or(&"")
    }

    pub fn arity(self) -> usize {
        self.facts().arity
    }

    /// Whether [`Declaration::rewritten`] is worth a try.
    pub fn is_rewritten(self) -> bool {
        self.facts().rewriting.is_some() || matches!(self, Self::Special(_))
    }

    /// Whether it has a kink or jumps, and so is analytic only in pieces.
    pub fn is_piecewise(self) -> bool {
        self.facts().smoothness != Smoothness::Analytic
    }
}
