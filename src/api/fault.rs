//! The words for what is wrong with a statement, and where. Binding decides that something is.

use super::stated::{Definition, MAX_ARGUMENTS, Variable};
use crate::formula::syntax::{Formula, Node, Notation};
use crate::formula::text::{InputError, excerpt};

/// Bad input, with what it takes to find the place in a text.
pub(super) struct Fault {
    pub error: InputError,
    /// One of the formulas as stated.
    pub within: Option<Formula>,
    /// A part of it.
    pub at: Option<Formula>,
}

impl From<InputError> for Fault {
    fn from(error: InputError) -> Self {
        Self { error, within: None, at: None }
    }
}

impl Fault {
    pub fn at(part: &Formula, error: InputError) -> Self {
        Self { error, within: None, at: Some(part.clone()) }
    }

    /// The innermost formula counts, so that a fault in a function's body is shown there.
    pub fn within(self, formula: &Formula) -> Self {
        Self { within: self.within.or_else(|| Some(formula.clone())), ..self }
    }
}

impl Definition {
    /// At its first mention of `name`.
    fn fault(&self, name: &str, error: InputError) -> Fault {
        let part = self.references().into_iter().find(|found| found.0 == name).map(|found| found.1.clone());
        let end = self.ends.iter().find(|end| end.mentions(name)).unwrap_or(&self.ends[0]);
        Fault { error, within: Some(end.clone()), at: part }
    }
}

#[cold]
pub(super) fn misplaced(part: &Formula) -> Fault {
    let error = match part.node() {
        Node::Name(name) => InputError::new(format!("unknown name `{}`", excerpt(name))),
        Node::Notation(Notation::Apply(name), _) => {
            InputError::new(format!("unknown function `{}`", excerpt(name)))
        }
        Node::Infinity => InputError::new("`inf` can only be a whole limit of integration")
            .suggest("write a range such as `x=0..inf` or `x=-inf..inf`"),
        _ => InputError::new("an integral cannot stand here")
            .suggest("give the integrand alone, with a range for each variable"),
    };
    Fault::at(part, error)
}

pub(super) fn defined_twice(name: &str) -> Fault {
    InputError::new(format!("`{}` is defined twice", excerpt(name))).into()
}

pub(super) fn circular_definition(this: &Definition, next: &Definition) -> Fault {
    let message = format!("the definition of `{}` leads round in a circle", excerpt(&this.name));
    this.fault(&next.name, InputError::new(message))
}

/// The limit on this `side` of the first variable mentions the second.
pub(super) fn circular_limits(variables: &[Variable], [this, next]: [usize; 2], side: usize) -> Fault {
    let [name, other] = [this, next].map(|index| excerpt(&variables[index].name));
    let message = match this == next {
        true => format!("the limits of `{name}` depend on `{name}` itself"),
        false => format!("the limits of `{name}` and `{other}` depend on each other"),
    };
    let limit = &variables[this].limits[side];
    Fault::at(&Formula::var(&variables[next].name), InputError::new(message)).within(limit)
}

pub(super) fn too_many_arguments() -> Fault {
    InputError::new(format!("the limit is {MAX_ARGUMENTS} arguments of a function")).into()
}

pub(super) fn argument_count(call: &Formula, Definition { name, arguments, .. }: &Definition) -> Fault {
    let message = format!("the number of arguments of `{}` is {}", excerpt(name), arguments.len());
    Fault::at(call, InputError::new(message))
}

pub(super) fn index_range(series: &Formula, index: &str, what: &str) -> Fault {
    Fault::at(series, InputError::new(format!("the range of `{}` {what}", excerpt(index))))
}

pub(super) fn varying_range(definition: &Definition, other: &str) -> Fault {
    let message = format!("the range of `{}` cannot depend on `{other}`, which varies too", definition.name);
    definition.fault(other, InputError::new(message))
}

pub(super) fn unreal_range(Definition { name, ends, .. }: &Definition) -> Fault {
    let error = InputError::new(format!("the range of `{name}` cannot hold an integral or the unit i"));
    Fault::from(error).within(&ends[0])
}

pub(super) fn empty_range(definition: &Definition) -> Fault {
    let error = InputError::new(format!("the range of `{}` is empty", excerpt(&definition.name)));
    Fault::from(error.suggest("put the lower end first")).within(&definition.ends[0])
}
