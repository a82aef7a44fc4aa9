//! Binds the names of a claim, takes its integrals out of its sides, and writes it for certificates.

use serde::{Deserialize, Serialize};

use super::{define, in_order, ranges, references};
use crate::api::expansion::Expansion;
use crate::api::fault::{Fault, misplaced};
use crate::api::stated::{Definition, Variable, check_counts};
use crate::api::statement::function_names;
use crate::formula::syntax::{Formula, Node, Notation};
use crate::formula::text::InputError;
use crate::formula::text::strict::Reader;
use crate::proof::claim::statement::{Claim, Comparison, Term};

pub(in crate::api) const MAX_SIDES: usize = 100;
/// The longer ones first, for the reader.
const SIGNS: [&str; 4] = ["<=", ">=", "<", ">"];

/// A claim for the core, with the statement that it came from.
#[derive(Clone, Debug)]
pub(in crate::api) struct PosedClaim {
    pub claim: Claim,
    pub statement: ClaimStatement,
    /// Each side, written out.
    pub sides: Vec<String>,
    /// The whole chain, written out.
    pub text: String,
    pub definitions: Vec<Definition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::api) struct ClaimStatement {
    claim: String,
    #[serde(rename = "let")]
    definitions: Vec<String>,
}

impl ClaimStatement {
    pub fn pose(&self) -> Result<PosedClaim, InputError> {
        check_counts(0, self.definitions.len())?;
        let functions = function_names(&self.definitions);
        let functions = Some(functions.as_slice());
        let (sides, signs) = Reader::whole(&self.claim, functions, |reader| {
            let (mut sides, mut signs) = (vec![reader.sum()?], Vec::new());
            while let Some(sign) = SIGNS.into_iter().find(|sign| reader.accept(&format!(" {sign} "))) {
                signs.push(sign);
                sides.push(reader.sum()?);
            }
            Ok((sides, signs))
        })?;
        let definitions =
            self.definitions.iter().map(|text| Reader::whole(text, functions, Definition::read));
        bind_claim(&sides, &signs, definitions.collect::<Result<_, _>>()?).map_err(|fault| fault.error)
    }
}

/// One of the [`SIGNS`] stands between each side and the next.
pub(in crate::api) fn bind_claim(
    sides: &[Formula],
    signs: &[&str],
    definitions: Vec<Definition>,
) -> Result<PosedClaim, Fault> {
    check_counts(0, definitions.len())?;
    if sides.len() > MAX_SIDES {
        return Err(InputError::new(format!("the limit is {MAX_SIDES} sides in a chain")).into());
    }
    let definitions = in_order(definitions)?;
    let mut variables = Vec::new();
    let formulas = sides.iter().chain(definitions.iter().flat_map(|this| &this.ends));
    formulas.for_each(|formula| collect_variables(formula, &mut variables));
    variables.sort_unstable();
    variables.dedup();

    let (mut expansion, parameters) = define(&variables, &definitions, Expansion::with_integrals())?;
    let mut claim = Claim { sides: Vec::new(), comparisons: Vec::new(), integrals: Vec::new(), parameters };
    for side in sides {
        let (expanded, mut free) = (expansion.expand(side)?, Vec::new());
        references(&expanded, &mut Vec::new(), &mut free);
        if let Some((_, stray)) = free.iter().find(|found| variables.contains(&found.0)) {
            return Err(misplaced(stray).within(side));
        }
        let rest = take_integrals(&expanded, &mut claim.integrals, &mut expansion);
        claim.sides.push(rest.map_err(|fault| Fault { within: Some(side.clone()), ..fault })?);
    }

    let sides: Vec<String> = sides.iter().map(|side| format!("{side:#}")).collect();
    let mut text = sides[0].clone();
    for (left, sign) in signs.iter().enumerate() {
        let (lesser, greater) = if sign.starts_with('<') { (left, left + 1) } else { (left + 1, left) };
        claim.comparisons.push(Comparison { lesser, greater, is_strict: !sign.ends_with('=') });
        text += &format!(" {sign} {}", sides[left + 1]);
    }
    let statement = ClaimStatement {
        claim: text.clone(),
        definitions: definitions.iter().map(Definition::write).collect(),
    };
    Ok(PosedClaim { claim, statement, sides, text, definitions })
}

fn collect_variables<'f>(formula: &'f Formula, variables: &mut Vec<&'f str>) {
    if let Node::Notation(Notation::Integral(own), _) = formula.node() {
        variables.extend(own.iter().map(String::as_str));
    }
    formula.node().children().for_each(|part| collect_variables(part, variables));
}

/// Replaces each integral in an expanded formula by its name. Equal ones share a name.
fn take_integrals(
    formula: &Formula,
    integrals: &mut Vec<Term>,
    expansion: &mut Expansion,
) -> Result<Formula, Fault> {
    let Node::Notation(Notation::Integral(names), parts) = formula.node() else {
        return formula.try_map(|part| take_integrals(part, integrals, expansion));
    };
    check_counts(names.len(), 0)?;
    if parts.iter().any(Formula::has_integral) {
        let error = InputError::new("an integral cannot stand inside another");
        return Err(Fault::at(formula, error.suggest("write one, as in `integral(x*y, x=0..1, y=0..x)`")));
    } else if (1..names.len()).any(|index| names[..index].contains(&names[index])) {
        return Err(Fault::at(formula, InputError::new("a variable of this integral is defined twice")));
    }
    let variable = |(name, ends): (&String, &[Formula])| Variable {
        name: name.clone(),
        limits: [ends[0].clone(), ends[1].clone()],
    };
    let variables: Vec<Variable> = names.iter().zip(parts[1..].chunks(2)).map(variable).collect();
    let term = Term { integrand: parts[0].clone(), ranges: ranges(&variables, expansion)?.1 };
    let index = integrals.iter().position(|known| *known == term).unwrap_or_else(|| {
        integrals.push(term);
        integrals.len() - 1
    });
    Ok(Formula::var(&Claim::integral_name(index)))
}
