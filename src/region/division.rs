//! The ways to divide an integral. Their layout is part of the certificate format (docs/plan.md).

use serde::{Deserialize, Serialize};

use super::fraction::Fraction;
use super::problem::Limit;
use crate::formula::axes::{Axes, Axis};
use crate::formula::syntax::Formula;

/// An end of a range of a region.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Limit(Limit),
    Root(Root),
}

impl End {
    pub fn is_infinite(&self) -> bool {
        matches!(self, Self::Limit(limit) if limit.is_infinite())
    }

    pub fn mentions(&self, name: &str) -> bool {
        match self {
            Self::Limit(limit) => matches!(limit, Limit::Finite(formula) if formula.mentions(name)),
            Self::Root(root) => root.mentions(name),
        }
    }
}

/// The one zero of a formula in the range's variable between two numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Root {
    pub zero_of: Formula,
    pub between: [Formula; 2],
    /// If the formula mentions the outermost variable too: a range of that, on all of which there is one zero.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub over: Option<[Formula; 2]>,
    /// Places that such a curve may meet where its strip ends. They only help the exact algebra.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub meets: Vec<Place>,
    /// If the formula is to be taken along a curve: the name of that curve's variable, and the curve.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub along: Option<Box<(String, Root)>>,
}

impl Root {
    fn mentions(&self, name: &str) -> bool {
        let mut formulas = self.between.iter().chain(self.over.iter().flatten()).chain([&self.zero_of]);
        formulas.any(|formula| formula.mentions(name))
            || self.along.as_ref().is_some_and(|along| along.1.mentions(name))
    }
}

/// A place at which a range is cut.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Place {
    Exact(Formula),
    Root(Root),
}

impl From<Place> for End {
    fn from(place: Place) -> Self {
        match place {
            Place::Exact(formula) => Self::Limit(Limit::Finite(formula)),
            Place::Root(root) => Self::Root(root),
        }
    }
}

/// A way to write one integral as a sum of others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Division {
    /// The two halves of a parameter's range. Their results are joined, not added.
    HalveParameter(usize),
    /// Changes the order of this axis and the next, whose limits do not mention it.
    Exchange(Axis),
    /// The cells between places that may depend on the outer variables.
    CutAlong(Axis, Vec<Place>),
    /// The unit of length for an infinite innermost range: a positive function of the outer variables.
    InnerUnit(Formula),
    /// The same part, with what nearly cancels on an edge written as its difference from there.
    Centre,
    /// The same part, evaluated just as it is typed. It takes the whole region, and no division follows.
    Verbatim,
    /// An infinite end of a single integral, beyond ±`start`, taken wave by wave.
    Waves {
        start: u32,
        order: u32,
    },
    /// Changes the integrand of a single integral.
    Transform(super::wave::Transform),
    /// Two parts of the unit cube, the second reflected.
    Cut(Axis, Fraction),
    Reflect(Axis),
    Power(Axis, u32),
    Exponential(Axis),
    /// For each of these axes, the part of the unit cube in which it is the largest of them.
    Sectors(Vec<Axis>),
    /// `Exchange(0)`.
    Swap,
    /// `CutAlong(0, ..)`.
    CutOuter(Vec<Place>),
    /// `CutAlong(1, ..)`.
    CutInner(Vec<Formula>),
    /// `Sectors([0, 1])`.
    Diagonal,
}

/// A change of variable that maps the unit cube one to one into itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Move {
    /// s = c·σ.
    Below(Axis, Fraction),
    /// s = 1 - (1 - c)·σ.
    Above(Axis, Fraction),
    /// s = σ^k.
    Power(Axis, u32),
    /// s = exp(1 - 1/σ).
    Exponential(Axis),
    /// Each of the `others` is multiplied by the `lead`.
    Wedge { lead: Axis, others: Axes },
}

/// The part from `index` to `index + 1`, out of `2^level`, of a parameter's range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Share {
    pub index: u64,
    pub level: u32,
}
