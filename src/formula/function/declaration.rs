//! What a function declares. Identities take the first and the last argument, which are the same if
//! there is only one.

use super::evaluate::by_definition;
use super::registry::Func;
use super::term::Term;
use crate::interval::{Ball, Complex, Real, Unary};

/// An expression in a function's arguments.
pub(crate) type Identity = for<'t> fn(Term<'t>, Term<'t>) -> Term<'t>;
/// An identity that is worth using for some arguments only.
pub(crate) type Rewriting = for<'t> fn(Term<'t>, Term<'t>) -> Option<Term<'t>>;
/// f(u) - f(u₀) with Δ = u - u₀ as a factor, given the first argument, u, u₀ and Δ.
pub(crate) type Change = for<'t> fn([Term<'t>; 4]) -> Option<Term<'t>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Naming {
    /// No variable may take its name.
    Reserved,
    /// A variable or a parameter may take its name.
    Open,
    /// It arises in rewriting, and cannot be typed.
    Hidden,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Smoothness {
    Analytic,
    /// f(c·u) = c^(1/root)·f(u) for c ≥ 0, f(1) = 1, and f(-1) is `at_minus_one`.
    Kink {
        root: i64,
        at_minus_one: i32,
    },
    /// Constant between its jumps.
    Jump,
}

/// The values that a function takes on the real line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Range {
    Any,
    Bounded,
    Positive,
    NonNegative,
}

/// How sums evaluate a function.
#[derive(Clone, Copy)]
pub(crate) enum Columns {
    Native(Unary),
    Formula(Identity),
    /// By [`Declaration::ball`], node by node.
    Balls,
}

/// What a function does for large arguments, as far as the search cares.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Growth {
    Moderate,
    /// It levels off, so that a large argument makes it a step.
    Levelling,
    /// It grows or decays exponentially.
    Exponential,
}

pub(crate) struct Facts {
    /// Its own name, then those of other systems, in lower case.
    pub spellings: &'static [&'static str],
    pub naming: Naming,
    pub arity: usize,
    /// Whether a kept function's first argument may vary too. It then has no derivative and no change.
    pub varies_in_both: bool,
    /// Positive inside the domain, and negative only where the function is not real.
    pub room: Option<Identity>,
    /// The function in terms of others, wherever those are defined.
    pub definition: Option<Identity>,
    /// Whether the algebra keeps the call. If not, the definition replaces it and brings its guards.
    pub is_kept: bool,
    /// Whether a kept call can be undefined, and so needs a guard.
    pub is_partial: bool,
    /// By the last argument, where the function is analytic.
    pub derivative: Option<Identity>,
    pub at_zero: Option<i32>,
    /// Tried on each call in a chart: its form at a singular point, or for a large argument.
    /// Failing that, a large argument gets the definition.
    pub rewriting: Option<Rewriting>,
    /// Takes out its zeros. Failing that, the definition is used.
    pub change: Option<Change>,
    pub smoothness: Smoothness,
    pub range: Range,
    pub columns: Columns,
    /// The function that is its reciprocal, if that is safer to evaluate.
    pub reciprocal: Option<Func>,
    /// Points x + iy of its poles and cuts, at which the generic test expects failure.
    pub cuts: &'static [[f64; 2]],

    // The rest are hints, on which no conclusion rests.
    /// In multiplications.
    pub cost: f64,
    /// Vanishes where a kept function is singular, kinks and jumps aside.
    pub breaks: Option<Identity>,
    /// One solution u of f(u) = v, given v.
    pub inverse: Option<Identity>,
    pub is_even: bool,
    pub growth: Growth,
}

impl Facts {
    /// A function of one argument that is kept, and analytic on the whole line.
    pub const KEPT: Self = Self {
        spellings: &[],
        naming: Naming::Open,
        arity: 1,
        varies_in_both: false,
        room: None,
        definition: None,
        is_kept: true,
        is_partial: false,
        derivative: None,
        at_zero: None,
        rewriting: None,
        change: None,
        smoothness: Smoothness::Analytic,
        range: Range::Any,
        columns: Columns::Balls,
        reciprocal: None,
        cuts: &[],
        cost: 25.0,
        breaks: None,
        inverse: None,
        is_even: false,
        growth: Growth::Moderate,
    };

    /// A function that its definition replaces.
    pub const fn defined(spellings: &'static [&'static str], naming: Naming, definition: Identity) -> Self {
        Self { spellings, naming, definition: Some(definition), is_kept: false, ..Self::KEPT }
    }
}

/// A function's facts and enclosures. Each enclosure fails unless all of its operands are in the domain.
pub(crate) trait Declaration: Copy {
    fn facts(self) -> &'static Facts;

    /// Also the witness against the definition, so it should not be written by that.
    fn ball(self, arguments: &[Ball]) -> Option<Ball>;

    fn real<R: Real>(self, arguments: &[R]) -> Option<R> {
        by_definition(self.facts().definition?, arguments)
    }

    /// The continuation from the real axis. Fails unless it is analytic near the closed box, and real at its real points.
    fn complex<R: Real>(self, arguments: &[Complex<R>]) -> Option<Complex<R>> {
        by_definition(self.facts().definition?, arguments)
    }

    /// [`Facts::rewriting`], unless the identity depends on more than the facts.
    fn rewritten<'t>(self, [first, last]: [Term<'t>; 2]) -> Option<Term<'t>> {
        self.facts().rewriting?(first, last)
    }

    /// Likewise [`Facts::change`].
    fn change(self, terms: [Term; 4]) -> Option<Term> {
        self.facts().change?(terms)
    }
}

/// Declares a function: its facts, then its enclosures, each with a pattern for the arguments.
macro_rules! function {
    ($name:ident = $facts:expr; ball $ball:pat => $by_ball:expr
        $(; real $real:pat => $by_real:expr; complex $complex:pat => $by_complex:expr)? $(;)?) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name;

        impl Declaration for $name {
            fn facts(self) -> &'static Facts {
                static FACTS: Facts = $facts;
                &FACTS
            }

            fn ball(self, arguments: &[Ball]) -> Option<Ball> {
                let $ball = arguments else { return None };
                Option::<Ball>::from($by_ball).filter(Ball::is_finite)
            }

            $(#[inline]
            fn real<R: Real>(self, arguments: &[R]) -> Option<R> {
                let $real = arguments else { return None };
                $by_real.into()
            }

            #[inline]
            fn complex<R: Real>(self, arguments: &[Complex<R>]) -> Option<Complex<R>> {
                let $complex = arguments else { return None };
                $by_complex.into()
            })?
        }
    };
}

/// Makes an enum of declarations. Those after `with` carry a value that is itself a declaration.
macro_rules! registry {
    ($enum:ident { $($family:ident: $($name:ident)*,)* } $(with $($nested:ident)*)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $enum {
            $($($name,)*)*
            $($($nested($nested),)*)?
        }

        impl $enum {
            pub fn all() -> impl Iterator<Item = Self> {
                const OWN: &[$enum] = &[$($($enum::$name,)*)*];
                OWN.iter().copied()$($(.chain($nested::all().map(Self::$nested)))*)?
            }
        }

        impl Declaration for $enum {
            fn facts(self) -> &'static Facts {
                match self {
                    $($(Self::$name => $family::$name.facts(),)*)*
                    $($(Self::$nested(own) => own.facts(),)*)?
                }
            }

            fn ball(self, arguments: &[Ball]) -> Option<Ball> {
                match self {
                    $($(Self::$name => $family::$name.ball(arguments),)*)*
                    $($(Self::$nested(own) => own.ball(arguments),)*)?
                }
            }

            fn real<R: Real>(self, arguments: &[R]) -> Option<R> {
                match self {
                    $($(Self::$name => $family::$name.real(arguments),)*)*
                    $($(Self::$nested(own) => own.real(arguments),)*)?
                }
            }

            fn complex<R: Real>(self, arguments: &[Complex<R>]) -> Option<Complex<R>> {
                match self {
                    $($(Self::$name => $family::$name.complex(arguments),)*)*
                    $($(Self::$nested(own) => own.complex(arguments),)*)?
                }
            }

            fn rewritten<'t>(self, arguments: [Term<'t>; 2]) -> Option<Term<'t>> {
                match self {
                    $($(Self::$name => $family::$name.rewritten(arguments),)*)*
                    $($(Self::$nested(own) => own.rewritten(arguments),)*)?
                }
            }

            fn change(self, terms: [Term; 4]) -> Option<Term> {
                match self {
                    $($(Self::$name => $family::$name.change(terms),)*)*
                    $($(Self::$nested(own) => own.change(terms),)*)?
                }
            }
        }
    };
}

pub(super) use {function, registry};
