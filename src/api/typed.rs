//! From what the user typed to a posed problem, with each fault marked in its text. No certificate passes through here.

pub(super) mod claim;

use std::ops::Range;
use std::sync::Arc;

use super::binding::{self, Posed};
use super::expansion::{Expansion, UNIT};
use super::fault::Fault;
use super::parameters;
use super::source::{self, Source};
use super::stated::{Definition, Stated, Variable, check_counts};
use crate::formula::function::Declaration;
use crate::formula::syntax::{Formula, Node, Notation};
use crate::formula::text::lenient::{self, Kind, Scope};
use crate::formula::text::{InputError, excerpt};
use crate::region::problem;

/// What a statement writes like a call, whatever the user defines.
const KEYWORDS: [&str; 7] = ["if", "sum", "product", "integral", "and", "or", "not"];

impl<F> Stated<F> {
    pub fn new(integrand: F, variables: Vec<Variable<F>>) -> Self {
        Self {
            integrand,
            variables,
            conditions: Vec::new(),
            definitions: Vec::new(),
            complex: false,
            sense: problem::Sense::Absolute,
        }
    }
}

impl<F> Definition<F> {
    pub fn value(name: &str, ends: Vec<F>) -> Self {
        Self { name: name.to_owned(), arguments: Vec::new(), ends }
    }
}

pub(super) fn integral(
    integrand: &str,
    ranges: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<Stated<Source>, InputError> {
    let mut variables = Vec::new();
    for range in ranges {
        let text: Arc<str> = range.as_ref().into();
        check_counts(variables.len() + 1, 0).map_err(|error| error.at(&text, 0..text.len()))?;
        let (name, limits) = source::assignment(&text, 0..text.len(), "x=0..1")?;
        let name = lenient::as_name(&text, name)?;
        let Some([from, to]) = source::dotted(&text, limits.clone())? else {
            let error = InputError::new("expected two limits with `..` between them").at(&text, limits);
            return Err(error.suggest(format!("write it as in `{name}=0..1`")));
        };
        let limit = |part| Source::parse(&text, part, Kind::Value, Scope::default());
        variables.push(Variable { name, limits: [limit(from)?, limit(to)?] });
    }
    let values: Vec<&str> = variables.iter().map(|variable| variable.name.as_str()).collect();
    let integrand = Source::whole(integrand, Kind::Value, Scope { values: &values, functions: &[] })?;
    Ok(Stated::new(integrand, variables))
}

/// Reads a list such as `a=1/3,b=[1,2],g(t)=a*t`.
pub(super) fn add_definitions(
    definitions: &mut Vec<Definition<Source>>,
    text: &str,
) -> Result<(), InputError> {
    let shared = text.into();
    for (head, value) in source::assignments(text, "a=1/3")? {
        check_counts(0, definitions.len() + 1).map_err(|error| error.at(text, head.clone()))?;
        let (name, arguments) = heading(text, head)?;
        let ends = match source::bracketed(text, value.clone()) {
            Some(ends) => ends.into(),
            None => source::dotted(text, value.clone())?.map_or_else(|| vec![value.clone()], Vec::from),
        };
        if ends.len() == 2 && !arguments.is_empty() {
            return Err(InputError::new("a function cannot have a range").at(text, value));
        }
        let ends = ends.into_iter().map(|end| Source::parse(&shared, end, Kind::Value, Scope::default()));
        definitions.push(Definition { name, arguments, ends: ends.collect::<Result<_, _>>()? });
    }
    Ok(())
}

/// The name and the arguments in `g(t,u)`, or a bare name.
fn heading(text: &str, head: Range<usize>) -> Result<(String, Vec<String>), InputError> {
    let Some((name, arguments)) =
        text[head.clone()].trim_end().strip_suffix(')').and_then(|call| call.split_once('('))
    else {
        return Ok((lenient::as_name(text, head)?, Vec::new()));
    };
    let (place, first) = (head.start..head.start + name.len(), head.start + name.len() + 1);
    let name = lenient::as_name(text, place.clone())?;
    if KEYWORDS.contains(&name.as_str()) {
        return Err(InputError::new(format!("`{name}` cannot name a function"))
            .at(text, place)
            .suggest("choose another name"));
    }
    let arguments = source::split_list(text, first..first + arguments.len()).into_iter();
    Ok((name, arguments.map(|argument| lenient::as_name(text, argument)).collect::<Result<_, _>>()?))
}

/// Reads sources with all the user's names in scope, and remembers them for [`mark`](Self::mark).
#[derive(Default)]
pub(super) struct Reading<'a> {
    values: Vec<&'a str>,
    functions: Vec<&'a str>,
    read: Vec<(&'a Source, Formula)>,
}

impl<'a> Reading<'a> {
    pub fn new(
        variables: impl IntoIterator<Item = &'a str>,
        definitions: &'a [Definition<Source>],
    ) -> Result<Self, InputError> {
        let names = |functions| {
            definitions
                .iter()
                .filter(move |this| this.arguments.is_empty() != functions)
                .map(|this| this.name.as_str())
        };
        let values: Vec<&str> = variables.into_iter().chain(names(false)).collect();
        // A name given in Rust must read back as itself.
        for name in &values {
            if lenient::as_name(name, 0..name.len())? != *name {
                return Err(InputError::new(format!(
                    "the name `{}` has spaces or styled letters",
                    excerpt(name)
                )));
            }
        }
        Ok(Self { values, functions: names(true).collect(), read: Vec::new() })
    }

    fn scope(&self) -> Scope<'_> {
        Scope { values: &self.values, functions: &self.functions }
    }

    pub fn formula(&mut self, source: &'a Source) -> Result<Formula, InputError> {
        self.body(source, &[])
    }

    fn body(&mut self, source: &'a Source, arguments: &'a [String]) -> Result<Formula, InputError> {
        let outside = self.values.len();
        self.values.extend(arguments.iter().map(String::as_str));
        let formula = source.formula(self.scope())?;
        self.read.push((source, formula.clone()));
        self.reject_clashes(&formula).map_err(|fault| self.mark(fault.within(&formula)))?;
        self.values.truncate(outside);
        Ok(formula)
    }

    pub fn definitions(
        &mut self,
        definitions: &'a [Definition<Source>],
    ) -> Result<Vec<Definition>, InputError> {
        let read = |Definition { name, arguments, ends }: &'a Definition<Source>| {
            let ends = ends.iter().map(|end| self.body(end, arguments)).collect::<Result<_, _>>()?;
            Ok(Definition { name: name.clone(), arguments: arguments.clone(), ends })
        };
        definitions.iter().map(read).collect()
    }

    /// What has one meaning for binding, but would mislead a reader of the statement.
    fn reject_clashes(&self, formula: &Formula) -> Result<(), Fault> {
        let is_taken = |name: &str| self.values.contains(&name) || self.functions.contains(&name);
        let clash = match formula.node() {
            Node::Notation(Notation::Sum(name) | Notation::Product(name), _) if is_taken(name) => name,
            Node::Call(function, _) if self.functions.contains(&function.name()) => function.name(),
            node => return node.children().try_for_each(|part| self.reject_clashes(part)),
        };
        let error = InputError::new(format!("`{}` has another meaning already", excerpt(clash)));
        Err(Fault::at(formula, error.suggest("choose another name")))
    }

    /// With `u=x^i`, the `i` of `sum(u, i=1..3)` does not reach into `u`, and would turn into the unit unseen.
    fn reject_unit_as_index(&self, definitions: &[Definition]) -> Result<(), InputError> {
        for (_, formula) in &self.read {
            let function = definitions.iter().find(|this| this.ends.contains(formula));
            let (mut locals, mut free) = (
                Vec::from_iter(function.iter().flat_map(|this| &this.arguments).map(String::as_str)),
                Vec::new(),
            );
            binding::references(formula, &mut locals, &mut free);
            for unit in UNIT {
                let is_index = |part: &Formula| matches!(part.node(), Node::Notation(notation, _) if notation.indices() == [unit]);
                if let Some((_, part)) = free.iter().find(|found| found.0 == unit)
                    && self.read.iter().any(|read| read.1.find(&is_index).is_some())
                {
                    let error = InputError::new(format!(
                        "`{unit}` is the imaginary unit here, and an index elsewhere"
                    ));
                    let fix = "choose another name for the index, and pass it to a function as an argument";
                    return Err(self.mark(Fault::at(part, error.suggest(fix)).within(formula)));
                }
            }
        }
        Ok(())
    }

    /// These spellings mean the real root where they come from, and `cbrt` is the principal one in a complex formula.
    fn reject_real_cube_roots(&self) -> Result<(), InputError> {
        for (source, _) in &self.read {
            let Source::Typed { text, part, .. } = source else { continue };
            let typed = text[part.clone()].to_ascii_lowercase().replace(' ', "");
            if ["cuberoot", "∛", "\\sqrt[3]", "np.cbrt", "numpy.cbrt", "math.cbrt", "special.cbrt"]
                .iter()
                .any(|real| typed.contains(real))
            {
                let error = InputError::new(
                    "in a complex formula, this cube root could be the real one or the principal one",
                );
                return Err(error
                    .at(text, part.clone())
                    .suggest("write `sign(u)*abs(u)^(1/3)` for the real root, or `u^(1/3)`"));
            }
        }
        Ok(())
    }

    /// The core would refuse them, less clearly.
    pub fn reject_varying_orders(
        &self,
        integrand: &Formula,
        ranges: &[problem::Range],
    ) -> Result<(), InputError> {
        let varies = |order: &Formula| ranges.iter().any(|range| order.mentions(&range.variable));
        let has_varying_order = |part: &Formula| matches!(part.node(), Node::Call(function, parts) if function.facts().is_kept && !function.facts().varies_in_both && parts.len() == 2 && varies(&parts[0]));
        let Some((call, Node::Call(function, _))) =
            integrand.find(&has_varying_order).map(|call| (call, call.node()))
        else {
            return Ok(());
        };
        let calls = |part: &Formula| matches!(part.node(), Node::Call(own, _) if own == function);
        let within = self.read.iter().find(|read| read.1.find(&calls).is_some()).map(|read| read.1.clone());
        let error = InputError::new(format!(
            "the order of `{}` cannot depend on a variable of integration",
            function.name()
        ));
        Err(self.mark(Fault { within, ..Fault::at(call, error.suggest("the order is the first argument")) }))
    }

    pub fn mark(&self, Fault { mut error, within, at }: Fault) -> InputError {
        if let Some(Node::Name(name)) =
            at.as_ref().map(Formula::node).filter(|_| error.message().starts_with("unknown"))
        {
            error = match self.functions.contains(&name.as_str()) {
                true => InputError::new(format!("the function `{}` needs its arguments", excerpt(name))),
                false => error.suggest(lenient::fix_for_name(&excerpt(name), &self.values)),
            };
        }
        match self
            .read
            .iter()
            .find(|read| Some(&read.1) == within.as_ref() && *read.1.node() != Node::TooLarge)
        {
            Some((source, _)) => source.mark(error, at.as_ref(), self.scope()),
            None => error,
        }
    }
}

pub(super) fn pose(typed: &Stated<Source>) -> Result<Posed, InputError> {
    check_counts(typed.variables.len(), typed.definitions.len())?;
    let mut reading =
        Reading::new(typed.variables.iter().map(|variable| variable.name.as_str()), &typed.definitions)?;
    let mut stated = Stated::new(reading.formula(&typed.integrand)?, Vec::new());
    for Variable { name, limits: [from, to] } in &typed.variables {
        stated
            .variables
            .push(Variable { name: name.clone(), limits: [reading.formula(from)?, reading.formula(to)?] });
    }
    stated.conditions =
        typed.conditions.iter().map(|source| reading.formula(source)).collect::<Result<_, _>>()?;
    stated.definitions = reading.definitions(&typed.definitions)?;
    (stated.complex, stated.sense) = (typed.complex, typed.sense);
    reading.reject_unit_as_index(&stated.definitions)?;
    let posed = binding::bind(stated).map_err(|fault| reading.mark(fault))?;
    if posed.imaginary.is_some() {
        reading.reject_real_cube_roots()?;
    }
    for problem in std::iter::once(&*posed).chain(&posed.imaginary) {
        reading.reject_varying_orders(&problem.integrand, &problem.ranges)?;
    }
    parameters::check(&posed.parameters, &posed.stated.definitions).map_err(|fault| reading.mark(fault))?;
    Ok(posed)
}

/// A formula without names, expanded.
pub(super) fn constant(source: &Source) -> Result<Formula, InputError> {
    let mut reading = Reading::default();
    let formula = reading.formula(source)?;
    Expansion::default().expand(&formula).map_err(|fault| reading.mark(fault))
}
