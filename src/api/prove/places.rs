//! Points and boxes of parameters, written exactly.

use std::fmt;

use rug::ops::Pow;
use rug::{Float, Integer, Rational};
use serde::{Serialize, Serializer};

use crate::api::certificate::Ends;
use crate::api::decimal::Decimals;
use crate::api::rational;
use crate::formula::syntax::Formula;
use crate::proof::claim::cell::{Cell, Share, Span};
use crate::proof::claim::statement::Claim;
use crate::region::problem::Value;

/// Text names only so many parameters.
const MOST_SHOWN: usize = 12;

/// A value, or two ends, for each parameter that has a range.
#[derive(Clone, Debug, Default)]
pub(super) struct Place(Vec<(String, Vec<String>)>);

impl Place {
    fn of(claim: &Claim, shares: impl Fn(usize) -> Vec<Share>) -> Self {
        let ranges = claim.parameters.iter().enumerate().filter_map(|(index, parameter)| {
            let Value::Between(low, high) = &parameter.value else { return None };
            Some((
                parameter.name.clone(),
                shares(index).iter().map(|at| write(at.between(low, high))).collect(),
            ))
        });
        Self(ranges.collect())
    }

    pub fn middle(claim: &Claim, cell: &Cell) -> Self {
        Self::of(claim, |index| vec![cell.span(index).middle()])
    }

    pub fn cell(claim: &Claim, cell: &Cell) -> Self {
        Self::of(claim, |index| cell.span(index).ends().to_vec())
    }

    /// A box with short ends that holds all the cells.
    pub fn around(claim: &Claim, cells: &[Cell]) -> Self {
        Self::of(claim, |index| {
            let ends = || cells.iter().flat_map(|cell| cell.span(index).ends().clone());
            ends()
                .min()
                .zip(ends().max())
                .map_or(Vec::new(), |ends| shortened(&<[Share; 2]>::from(ends).into()))
        })
    }

    /// For a point.
    pub fn values(&self) -> Vec<(String, String)> {
        self.0.iter().map(|(name, ends)| (name.clone(), ends[0].clone())).collect()
    }

    pub fn ranges(&self) -> Vec<(String, [String; 2])> {
        self.0
            .iter()
            .map(|(name, ends)| (name.clone(), [ends[0].clone(), ends[ends.len() - 1].clone()]))
            .collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn write(value: Formula) -> String {
    match rational::value_of(&value) {
        Some(value) if value < 0 => format!("-{}", Formula::from(-value)),
        Some(value) => Formula::from(value).to_string(),
        None => value.to_string(),
    }
}

fn shortened(span: &Span) -> Vec<Share> {
    let Some(exponent) = Float::with_val(24, span.radius()).get_exp() else { return span.ends().to_vec() };
    let scale = Integer::from(10).pow(exponent.unsigned_abs() * 3 / 10 + 3);
    let [low, high] = span.ends().each_ref().map(|end| Rational::from(end.get() * &scale));
    [low.floor(), high.ceil()].map(|end| Share::new(end / &scale)).into()
}

pub(super) fn decimals([lower, upper]: &[Float; 2], digits: i64) -> Ends {
    Ends::from(&Decimals::around(lower, upper, digits))
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let item = |(name, ends): &(String, Vec<String>)| match &ends[..] {
            [low, high] if low != high => format!("{name} in [{low}, {high}]"),
            _ => format!("{name} = {}", ends[0]),
        };
        f.write_str(&self.0.iter().take(MOST_SHOWN).map(item).collect::<Vec<_>>().join(", "))?;
        match self.0.len().saturating_sub(MOST_SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

impl Serialize for Place {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Item<'a> {
            Value(&'a str),
            Ends(&'a [String]),
        }
        serializer.collect_map(self.0.iter().map(|(name, ends)| match &ends[..] {
            [value] => (name, Item::Value(value)),
            ends => (name, Item::Ends(ends)),
        }))
    }
}
