//! Binds the names of an integral, and orders its variables and parameters for the core.

pub(super) mod claim;

use std::ops::Deref;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::{Expansion, Meaning, UNIT, infinite};
use super::fault::{self, Fault};
use super::rational;
use super::stated::{Definition, MAX_ARGUMENTS, Stated, Variable, check_counts};
use crate::formula::syntax::{Formula, Node, Notation};
use crate::formula::text::{InputError, too_large};
use crate::region::complex;
use crate::region::problem::{Limit, Parameter, Problem, Range, Sense, Value};

/// A problem for the core, with the statement that it came from.
#[derive(Clone, Debug)]
pub(super) struct Posed {
    /// Of a complex integral, that of the real part.
    problem: Problem,
    pub imaginary: Option<Problem>,
    /// With the ranges and the definitions in the core's order.
    pub stated: Stated,
}

impl Deref for Posed {
    type Target = Problem;

    fn deref(&self) -> &Problem {
        &self.problem
    }
}

pub(super) fn bind(mut stated: Stated) -> Result<Posed, Fault> {
    check_counts(stated.variables.len(), stated.definitions.len())?;
    if stated.variables.is_empty() {
        return Err(InputError::new("the integral has no range").suggest("add one, such as `x=0..1`").into());
    }
    if stated.sense != Sense::Absolute && stated.variables.len() > 1 {
        return Err(InputError::new("an improper integral or a principal value has one range").into());
    }
    stated.definitions = in_order(stated.definitions)?;
    let variables: Vec<&str> = stated.variables.iter().map(|variable| variable.name.as_str()).collect();
    let (mut expansion, parameters) = define(&variables, &stated.definitions, Expansion::with_unit())?;

    let mut integrand = expansion.expand(&stated.integrand)?;
    if !stated.conditions.is_empty() {
        let conditions = stated.conditions.iter().map(|condition| expansion.expand(condition));
        let all = Formula::chain(conditions.collect::<Result<_, _>>()?, Node::And);
        integrand = Node::If([all, integrand, 0.into()]).into();
        if *integrand.node() == Node::TooLarge {
            return Err(too_large().into());
        }
    }
    let (order, ranges) = ranges(&stated.variables, &mut expansion)?;
    stated.complex |= expansion.met_unit;
    if !order.is_sorted() {
        stated.variables = order.into_iter().map(|index| stated.variables[index].clone()).collect();
    }
    let problem = Problem { sense: stated.sense, ..Problem::new(integrand, ranges, parameters) };
    if !stated.complex {
        return Ok(Posed { problem, imaginary: None, stated });
    }
    let [problem, imaginary] = complex::parts(&problem)?;
    Ok(Posed { problem, imaginary: Some(imaginary), stated })
}

/// The indices, each after those that it `needs`, and otherwise in their order. Fails with two that follow each other in a circle.
fn sorted(needs: &[Vec<usize>]) -> Result<Vec<usize>, [usize; 2]> {
    let (mut order, mut done) = (Vec::new(), vec![false; needs.len()]);
    while let Some(waiting) = done.iter().position(|done| !done) {
        let missing = |index: usize| needs[index].iter().copied().find(|&other| !done[other]);
        let Some(ready) = (waiting..needs.len()).find(|&index| !done[index] && missing(index).is_none())
        else {
            let next = |index| missing(index).unwrap_or(index);
            let in_circle = needs.iter().fold(waiting, |index, _| next(index));
            return Err([in_circle, next(in_circle)]);
        };
        done[ready] = true;
        order.push(ready);
    }
    Ok(order)
}

/// Collects each name and call of a user's function that refers beyond the `locals`.
pub(super) fn references<'f>(
    formula: &'f Formula,
    locals: &mut Vec<&'f str>,
    found: &mut Vec<(&'f str, &'f Formula)>,
) {
    match formula.node() {
        Node::Name(name) if !locals.contains(&name.as_str()) => found.push((name, formula)),
        Node::Notation(Notation::Apply(name), _) => found.push((name, formula)),
        _ => {}
    }
    let indices = if let Node::Notation(notation, _) = formula.node() { notation.indices() } else { &[] };
    for (place, part) in formula.node().children().enumerate() {
        let outside = locals.len();
        // The ends of a sum do not see its index, while a limit of an integral may see the other variables.
        locals.extend(indices.iter().map(String::as_str).filter(|_| place == 0 || indices.len() > 1));
        references(part, locals, found);
        locals.truncate(outside);
    }
}

impl Definition {
    pub(super) fn references(&self) -> Vec<(&str, &Formula)> {
        let (mut locals, mut found) = (self.arguments.iter().map(String::as_str).collect(), Vec::new());
        self.ends.iter().for_each(|end| references(end, &mut locals, &mut found));
        found
    }
}

/// Puts each definition after those that it mentions.
fn in_order(definitions: Vec<Definition>) -> Result<Vec<Definition>, Fault> {
    let places: FxHashMap<&str, usize> = definitions.iter().map(|this| this.name.as_str()).zip(0..).collect();
    let needs = |this: &Definition| {
        let needs: FxHashSet<usize> =
            this.references().iter().filter_map(|found| places.get(found.0).copied()).collect();
        Vec::from_iter(needs)
    };
    let order = sorted(&definitions.iter().map(needs).collect::<Vec<_>>())
        .map_err(|[this, next]| fault::circular_definition(&definitions[this], &definitions[next]))?;
    Ok(order.into_iter().map(|index| definitions[index].clone()).collect())
}

/// Gives each name its meaning. The `definitions` are [`in_order`]; those that are constant become parameters.
fn define<'a>(
    variables: &[&'a str],
    definitions: &'a [Definition],
    mut expansion: Expansion<'a>,
) -> Result<(Expansion<'a>, Vec<Parameter>), Fault> {
    let names = distinct(variables.iter().copied().chain(definitions.iter().map(|this| this.name.as_str())))?;
    let mut parameters = Vec::new();
    expansion.meanings.extend(variables.iter().map(|&name| (name, Meaning::Variable)));
    // The ranges, and the parameters that depend on one.
    let mut varying = FxHashSet::default();
    let is_unit = |part: &Formula| *part.node() == Node::I;
    for this @ Definition { name, arguments, ends } in definitions {
        if arguments.len() > MAX_ARGUMENTS {
            return Err(fault::too_many_arguments());
        } else if !arguments.is_empty() {
            distinct(arguments.iter().map(String::as_str))?;
            // A function that is never called is never expanded.
            if let Some((_, part)) = this
                .references()
                .into_iter()
                .find(|found| !names.contains(found.0) && !UNIT.contains(&found.0))
            {
                return Err(fault::misplaced(part).within(&ends[0]));
            }
            expansion.meanings.insert(name, Meaning::Function(this));
            continue;
        }
        let ends: Vec<Formula> = ends.iter().map(|end| expansion.expand(end)).collect::<Result<_, _>>()?;
        let mut used = Vec::new();
        ends.iter().for_each(|end| references(end, &mut Vec::new(), &mut used));
        let variable = used.iter().map(|found| found.0).find(|name| variables.contains(name));
        let varies = used.iter().map(|found| found.0).find(|&name| varying.contains(name));
        let (value, exact) = match (ends.as_slice(), variable.or(varies)) {
            ([part], _) if variable.is_some() || part.has_integral() => {
                expansion.meanings.insert(name, Meaning::Part(part.clone()));
                continue;
            }
            ([value], _) => (Value::Exact(value.clone()), expansion.small_value(value)),
            (_, Some(other)) => return Err(fault::varying_range(this, other)),
            (ends, None) if ends.iter().any(|end| end.has_integral() || end.find(&is_unit).is_some()) => {
                return Err(fault::unreal_range(this));
            }
            (ends, None) => (between(this, &ends[0], &ends[1])?, None),
        };
        if ends.len() == 2 || varies.is_some() {
            varying.insert(name.as_str());
        }
        expansion.meanings.insert(name, Meaning::Parameter(exact));
        parameters.push(Parameter { name: name.clone(), value });
    }
    Ok((expansion, parameters))
}

/// Fails if a name comes twice.
fn distinct<'n>(names: impl Iterator<Item = &'n str>) -> Result<FxHashSet<&'n str>, Fault> {
    let mut seen = FxHashSet::default();
    for name in names {
        seen.insert(name).then_some(()).ok_or_else(|| fault::defined_twice(name))?;
    }
    Ok(seen)
}

fn between(definition: &Definition, low: &Formula, high: &Formula) -> Result<Value, Fault> {
    if rational::value_of(low).zip(rational::value_of(high)).is_some_and(|(low, high)| low > high) {
        return Err(fault::empty_range(definition));
    }
    Ok(Value::Between(low.clone(), high.clone()))
}

/// The order of the variables from the outermost in, and their ranges in that order.
fn ranges(variables: &[Variable], expansion: &mut Expansion) -> Result<(Vec<usize>, Vec<Range>), Fault> {
    let mut limit = |limit| infinite(limit).map_or_else(|| expansion.expand(limit).map(Limit::Finite), Ok);
    let mut ranges = Vec::new();
    for Variable { name, limits: [from, to] } in variables {
        ranges.push(Range { variable: name.clone(), from: limit(from)?, to: limit(to)? });
    }
    let side = |range: &Range, other: usize| {
        let mentions =
            |limit: &&Limit| matches!(limit, Limit::Finite(end) if end.mentions(&variables[other].name));
        [&range.from, &range.to].iter().position(mentions)
    };
    let needs = |range| (0..variables.len()).filter(|&other| side(range, other).is_some()).collect();
    let order = sorted(&ranges.iter().map(needs).collect::<Vec<_>>()).map_err(|[this, next]| {
        fault::circular_limits(variables, [this, next], side(&ranges[this], next).unwrap_or(0))
    })?;
    let ranges = order.iter().map(|&index| ranges[index].clone()).collect();
    Ok((order, ranges))
}
