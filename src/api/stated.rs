//! An integral as the user states it, before its names are bound. `F` is a formula, or the text of one.

use crate::formula::syntax::Formula;
use crate::formula::text::InputError;
use crate::region::problem::Sense;

pub(super) const MAX_RANGES: usize = 6;
pub(super) const MAX_DEFINITIONS: usize = 1000;
pub(super) const MAX_ARGUMENTS: usize = 32;

#[derive(Clone, Debug)]
pub(super) struct Stated<F = Formula> {
    pub integrand: F,
    pub variables: Vec<Variable<F>>,
    /// The integrand counts only where they all hold.
    pub conditions: Vec<F>,
    pub definitions: Vec<Definition<F>>,
    /// Functions take their principal branches. The unit `i` in a formula implies it.
    pub complex: bool,
    pub sense: Sense,
}

#[derive(Clone, Debug)]
pub(super) struct Variable<F = Formula> {
    pub name: String,
    pub limits: [F; 2],
}

/// A parameter, a named part or a function.
#[derive(Clone, Debug)]
pub(super) struct Definition<F = Formula> {
    pub name: String,
    /// Only a function has any.
    pub arguments: Vec<String>,
    /// One value, or the two ends of a parameter's range.
    pub ends: Vec<F>,
}

pub(super) fn check_counts(ranges: usize, definitions: usize) -> Result<(), InputError> {
    if ranges > MAX_RANGES {
        Err(InputError::new(format!("the limit is {MAX_RANGES} ranges")))
    } else if definitions > MAX_DEFINITIONS {
        Err(InputError::new(format!("the limit is {MAX_DEFINITIONS} parameters, named parts and functions")))
    } else {
        Ok(())
    }
}
