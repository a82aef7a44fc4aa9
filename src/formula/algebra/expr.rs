//! Expressions, and their names.

use crate::formula::axes::Axis;
use crate::formula::exact::Exact;
use crate::formula::function::Func;
use smallvec::SmallVec;

/// Names an expression within one [`Algebra`]. Parts have smaller names than the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Default)]
pub(crate) struct Id(pub(super) u32);

impl Id {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    pub const MINUS_ONE: Self = Self(2);
    /// What every constructor returns once the limits on size or time are passed. It has no value.
    pub const EXHAUSTED: Self = Self(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Terms with their coefficients. Most lists are short, and need no allocation.
pub(crate) type Terms = SmallVec<[(Id, Exact); 3]>;
/// Bases with their exponents.
pub(crate) type Powers = SmallVec<[(Id, Id); 6]>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Number(Exact),
    Exhausted,
    Pi,
    Unknown(usize),
    /// A variable of the user's, of any sign.
    Free(Axis),
    /// σ in (0, 1], the distance to an edge of the unit cube.
    Distance(Axis),
    /// Λ = 4 - log σ.
    Depth(Axis),
    /// (log Λ) / Λ.
    LogDepth(Axis),
    /// A number plus multiples of terms, none of them a number or a sum.
    Sum(Exact, Terms),
    /// Bases with constant exponents.
    Product(Powers),
    Call(Func, Id),
    /// A function of a constant, such as its order, and of an argument.
    Ordered(Func, Id, Id),
    /// The height of the curve with this index.
    Curve(usize, Id),
}

impl Expr {
    /// The direct parts; in a product, each base is followed by its exponent.
    pub fn parts(&self) -> impl Iterator<Item = Id> {
        let (terms, factors, argument): (&[_], &[_], _) = match self {
            Self::Sum(_, terms) => (terms, &[], [None; 2]),
            Self::Product(factors) => (&[], factors, [None; 2]),
            Self::Call(_, argument) | Self::Curve(_, argument) => (&[], &[], [None, Some(*argument)]),
            Self::Ordered(_, order, argument) => (&[], &[], [Some(*order), Some(*argument)]),
            _ => (&[], &[], [None; 2]),
        };
        terms
            .iter()
            .map(|term| term.0)
            .chain(factors.iter().flat_map(|factor| [factor.0, factor.1]))
            .chain(argument.into_iter().flatten())
    }

    /// The function, its first and its last argument.
    pub fn as_call(&self) -> Option<(Func, [Id; 2])> {
        match *self {
            Self::Call(func, argument) => Some((func, [argument; 2])),
            Self::Ordered(func, order, argument) => Some((func, [order, argument])),
            _ => None,
        }
    }
}

/// A real number with no formula of its own.
#[derive(Clone, Debug)]
pub(crate) enum Unknown {
    /// One value, the same throughout, between two constants.
    Parameter { name: String, ends: [Id; 2] },
    /// The one zero of `equation`, in the outer free variable, between the ends.
    Root { equation: Id, slope: Id, ends: [Exact; 2], vanishing: Id },
}
