//! Writes out named parts, the user's functions, sums and products, so that the core sees none.
//!
//! An expanded formula has only variables and parameters for names, and only the integrals of a claim
//! bind any. Only such formulas are put in place of a name, and they are not expanded again. No argument that holds a variable
//! is carried into an integral, so no name is captured.

mod claim;

use rug::Rational;
use rustc_hash::FxHashMap;

use super::fault::{self, Fault, misplaced};
use super::rational;
use super::stated::Definition;
use crate::formula::syntax::{Formula, MAX_DEPTH, Node, Notation};
use crate::formula::text::{InputError, too_large};
use crate::region::problem::Limit;

/// The most terms in one sum or product.
const MAX_TERMS: i64 = 10_000;
/// The most nodes visited. Definitions can double the work at each level while the result stays small.
const MAX_STEPS: u64 = 2_000_000;
/// The size of the numbers from which the ends of a sum are worked out.
const END_BITS: u64 = 256;

/// The names of the imaginary unit, unless they are bound.
pub(super) const UNIT: [&str; 4] = ["i", "I", "im", "ⅈ"];

pub(super) enum Meaning<'a> {
    Variable,
    /// With its value, if that is a small rational number.
    Parameter(Option<Rational>),
    /// Expanded already.
    Part(Formula),
    Function(&'a Definition),
}

/// The arguments of the function whose body this is, and the indices of the sums round it, innermost last.
type Locals<'f> = Vec<(&'f str, Formula)>;

#[derive(Default)]
pub(super) struct Expansion<'a> {
    pub meanings: FxHashMap<&'a str, Meaning<'a>>,
    takes_integrals: bool,
    takes_unit: bool,
    pub met_unit: bool,
    steps: u64,
}

impl Expansion<'_> {
    /// For an integral.
    pub fn with_unit() -> Self {
        Self { takes_unit: true, ..Self::default() }
    }

    pub fn expand(&mut self, formula: &Formula) -> Result<Formula, Fault> {
        self.walk(formula, &Vec::new(), 0).map_err(|fault| fault.within(formula))
    }

    /// Of an expanded formula.
    pub fn small_value(&self, formula: &Formula) -> Option<Rational> {
        rational::value_within(formula, END_BITS, &|name| match self.meanings.get(name) {
            Some(Meaning::Parameter(value)) => value.clone(),
            _ => None,
        })
    }

    fn walk(&mut self, formula: &Formula, locals: &Locals, depth: u32) -> Result<Formula, Fault> {
        self.steps += 1;
        if self.steps > MAX_STEPS || depth > 2 * MAX_DEPTH {
            return Err(too_large().into());
        }
        let expanded = match formula.node() {
            Node::Name(name) => {
                match (locals.iter().rfind(|local| local.0 == name), self.meanings.get(name.as_str())) {
                    (Some((_, value)), _) | (None, Some(Meaning::Part(value))) => value.clone(),
                    (None, Some(Meaning::Variable | Meaning::Parameter(_))) => formula.clone(),
                    (None, None) if UNIT.contains(&name.as_str()) => self.unit(formula)?,
                    _ => return Err(misplaced(formula)),
                }
            }
            Node::Notation(Notation::Apply(name), arguments) => match self.meanings.get(name.as_str()) {
                Some(&Meaning::Function(function)) => {
                    self.apply(formula, function, arguments, locals, depth)?
                }
                _ => return Err(misplaced(formula)),
            },
            Node::Notation(Notation::Sum(index), parts) => {
                let terms = self.terms(formula, index, parts, locals, depth)?;
                if terms.is_empty() { 0.into() } else { Formula::chain(terms, Node::Sum) }
            }
            Node::Notation(Notation::Product(index), parts) => {
                let factors = self.terms(formula, index, parts, locals, depth)?;
                if factors.is_empty() { 1.into() } else { Formula::chain(factors, Node::Product) }
            }
            Node::Notation(Notation::Integral(variables), parts) if self.takes_integrals => {
                self.integral(formula, variables, parts, locals, depth)?
            }
            Node::I => self.unit(formula)?,
            Node::Notation(Notation::Integral(_), _) | Node::Infinity => {
                return Err(misplaced(formula));
            }
            _ => formula.try_map(|part| self.walk(part, locals, depth + 1))?,
        };
        if *expanded.node() == Node::TooLarge { Err(Fault::at(formula, too_large())) } else { Ok(expanded) }
    }

    fn unit(&mut self, written: &Formula) -> Result<Formula, Fault> {
        self.met_unit = true;
        match self.takes_unit {
            true => Ok(Node::I.into()),
            false => Err(Fault::at(written, InputError::new("the imaginary unit cannot stand here"))),
        }
    }

    fn apply(
        &mut self,
        call: &Formula,
        function: &Definition,
        arguments: &[Formula],
        locals: &Locals,
        depth: u32,
    ) -> Result<Formula, Fault> {
        let (names, body) = (&function.arguments, &function.ends[0]);
        if arguments.len() != names.len() {
            return Err(fault::argument_count(call, function));
        }
        // The body sees its arguments, and no index of the caller's.
        let mut own = Vec::new();
        for (name, argument) in names.iter().zip(arguments) {
            own.push((name.as_str(), self.walk(argument, locals, depth + 1)?));
        }
        self.walk(body, &own, depth + 1).map_err(|fault| fault.within(body))
    }

    fn terms(
        &mut self,
        series: &Formula,
        index: &str,
        parts: &[Formula],
        locals: &Locals,
        depth: u32,
    ) -> Result<Vec<Formula>, Fault> {
        let fault = |what: String| fault::index_range(series, index, &what);
        let mut end = |end| {
            if infinite(end).is_some() {
                return Err(fault("must be finite".into()));
            }
            let end = self.walk(end, locals, depth + 1)?;
            self.steps += u64::from(end.size());
            let whole =
                self.small_value(&end).filter(Rational::is_integer).and_then(|value| value.numer().to_i32());
            whole.map(i64::from).ok_or_else(|| fault("must have exact whole ends, below 2^31 in size".into()))
        };
        let (first, last) = (end(&parts[1])?, end(&parts[2])?);
        match last - first + 1 {
            // Systems give that a sign, or take it as empty.
            ..0 => return Err(fault(format!("runs backward, from {first} to {last}"))),
            0..=MAX_TERMS => {}
            count => return Err(fault(format!("has {count} terms, and the limit is {MAX_TERMS}"))),
        }
        let (mut inner, mut terms) = (locals.clone(), Vec::new());
        for value in first..=last {
            inner.push((index, value.into()));
            terms.push(self.walk(&parts[0], &inner, depth + 1)?);
            inner.pop();
        }
        Ok(terms)
    }
}

pub(super) fn infinite(limit: &Formula) -> Option<Limit> {
    match limit.node() {
        Node::Infinity => Some(Limit::PlusInfinity),
        Node::Neg(inside) if *inside.node() == Node::Infinity => Some(Limit::MinusInfinity),
        _ => None,
    }
}
