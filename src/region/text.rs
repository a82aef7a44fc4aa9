//! Regions, places and fractions in words.

use crate::formula::axes::{MAX_AXES, members};
use std::fmt;

use super::fraction::Fraction;
use super::problem::{Limit, Problem};
use super::{Chart, End, Move, Region, Root};
use crate::formula::algebra::Expr;
use crate::interval::Ball;

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rational().fmt(f)
    }
}

impl From<Fraction> for String {
    fn from(value: Fraction) -> Self {
        value.to_string()
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::MinusInfinity => f.write_str("-inf"),
            Self::Finite(formula) => formula.fmt(f),
            Self::PlusInfinity => f.write_str("inf"),
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Limit(limit) => limit.fmt(f),
            Self::Root(root) => root.fmt(f),
        }
    }
}

impl fmt::Display for Root {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "(the zero of {} in [{}, {}]", self.zero_of, self.between[0], self.between[1])?;
        if let Some((name, curve)) = self.along.as_deref() {
            write!(f, ", for {name}={curve}")?;
        }
        f.write_str(")")
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let axis = match *self {
            Self::Below(axis, _) | Self::Above(axis, _) | Self::Power(axis, _) | Self::Exponential(axis) => {
                axis
            }
            Self::Wedge { lead, others } => {
                let names = Region::UNIT_NAMES;
                let wedge = |axis: usize| {
                    format!("{} -> {}*{}", names[axis], names[axis.min(lead)], names[axis.max(lead)])
                };
                return f.write_str(&members(others).map(wedge).collect::<Vec<_>>().join(", "));
            }
        };
        let name = Region::UNIT_NAMES[axis];
        write!(f, "{name} -> ")?;
        match self {
            Self::Below(_, at) => write!(f, "{at}*{name}"),
            Self::Above(_, at) if at.rational() == 0 => write!(f, "1-{name}"),
            Self::Above(_, at) => write!(f, "1-{}*{name}", 1u32 - at.rational()),
            Self::Power(_, degree) => write!(f, "{name}^{degree}"),
            _ => write!(f, "exp(1-1/{name})"),
        }
    }
}

impl Region {
    /// The names of the variables on the unit cube.
    pub const UNIT_NAMES: [&'static str; MAX_AXES] = ["s", "t", "u", "v", "w", "r", "q", "p"];

    pub fn describe(&self, problem: &Problem) -> String {
        let names = self.variables(problem);
        let mut parts: Vec<_> =
            names.iter().zip(&self.ends).map(|(name, [from, to])| format!("{name}={from}..{to}")).collect();
        parts.extend(
            self.inner_unit.iter().zip(names.last()).map(|(unit, name)| format!("{name} in units of {unit}")),
        );
        for (parameter, share) in problem.parameters.iter().zip(&self.shares).filter(|pair| pair.1.level > 0)
        {
            parts.push(format!("{} in part {} of {}", parameter.name, share.index + 1, 1u64 << share.level));
        }
        parts.extend(self.integrand.describe());
        parts.extend(self.moves.iter().map(Move::to_string));
        parts.join(", ")
    }
}

impl Chart<'_> {
    /// The user's variables at a point of the unit cube.
    pub fn locate(&self, at: &[f64], bits: u32) -> Vec<Option<Ball>> {
        let algebra = &self.setting.algebra;
        let variable = |(axis, &at): (usize, &f64)| {
            Some((algebra.find(&Expr::Distance(axis))?, Ball::from_f64(at, bits)))
        };
        let variables: Vec<_> = at.iter().enumerate().filter_map(variable).collect();
        self.point
            .iter()
            .map(|&coordinate| algebra.enclose(coordinate, &Ball::zero(bits), &variables))
            .collect()
    }

    /// For example "x = 0.25, y = 0.25". A name that is empty is left out.
    pub fn place(&self, at: &[f64], variables: &[&str]) -> String {
        let point = self.locate(&at.iter().map(|share| share.max(1e-300)).collect::<Vec<_>>(), 128);
        Self::coordinates(variables.iter().copied().zip(point.iter().map(Option::as_ref)))
    }

    pub fn coordinates<'n>(point: impl Iterator<Item = (&'n str, Option<&'n Ball>)>) -> String {
        let named = point.filter(|pair| !pair.0.is_empty());
        let coordinate = |(name, value): (_, Option<&Ball>)| match value {
            Some(value) => format!("{name} = {}", roughly(value.mid().to_f64())),
            None => format!("an unknown {name}"),
        };
        named.map(coordinate).collect::<Vec<_>>().join(", ")
    }
}

/// Six digits, with all that is next to 0 or to infinity written as that.
fn roughly(value: f64) -> String {
    match value.abs() {
        ..1e-11 => "0".to_owned(),
        1e40.. => (value * f64::INFINITY).to_string(),
        _ => format!("{value:.5e}").parse().unwrap_or(value).to_string(),
    }
}
