//! The text of a problem: read by the strict grammar, and shown as it stands.

mod write;

use serde::{Deserialize, Serialize};

pub(super) use super::binding::Posed;
use super::binding::bind;
use super::stated::{Definition, Stated, Variable, check_counts};
use crate::formula::text::InputError;
use crate::formula::text::strict::Reader;
use crate::region::problem::Sense;

/// A problem in the notation of the command, with the outer range first.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Statement {
    f: String,
    ranges: Vec<String>,
    #[serde(rename = "where", default, skip_serializing_if = "Option::is_none")]
    condition: Option<String>,
    #[serde(rename = "let")]
    definitions: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    complex: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    convergence: Option<Sense>,
}

impl Statement {
    pub fn problem(&self) -> Result<Posed, InputError> {
        check_counts(self.ranges.len(), self.definitions.len())?;
        let functions = function_names(&self.definitions);
        let functions = Some(functions.as_slice());
        let range = |text| {
            Reader::whole(text, functions, Reader::range).map(|(name, limits)| Variable { name, limits })
        };
        let stated = Stated {
            integrand: Reader::whole(&self.f, functions, Reader::sum)?,
            variables: self.ranges.iter().map(|text| range(text)).collect::<Result<_, _>>()?,
            conditions: self
                .condition
                .iter()
                .map(|text| Reader::whole(text, functions, Reader::any))
                .collect::<Result<_, _>>()?,
            definitions: self
                .definitions
                .iter()
                .map(|text| Reader::whole(text, functions, Definition::read))
                .collect::<Result<_, _>>()?,
            complex: self.complex,
            sense: self.convergence.unwrap_or_default(),
        };
        bind(stated).map_err(|fault| fault.error)
    }

    /// The lines that name the integral in a claim. They quote the text that `problem` is read from.
    pub fn in_words(&self, problem: &Posed) -> Vec<String> {
        let definition = |text: &String| match text.split_once("=[") {
            Some((name, ends)) => format!("for every        {name} in [{}", ends.replace(',', ", ")),
            None => format!("with             {}", text.replacen('=', " = ", 1)),
        };
        let mut lines = vec![
            format!("the integral of  {}", self.f),
            format!("over             {}", self.ranges.join(", ")),
        ];
        lines.extend(self.condition.iter().map(|condition| format!("where            {condition}")));
        lines.extend(self.definitions.iter().map(definition));
        if problem.stated.complex {
            lines
                .push("with             complex values, on principal branches and straight paths".to_owned());
        }
        lines
    }
}

/// The functions among these written `definitions`.
pub(super) fn function_names(definitions: &[String]) -> Vec<&str> {
    definitions.iter().filter_map(|text| Some(text.split('=').next()?.split_once('(')?.0)).collect()
}

impl Definition {
    pub fn read(reader: &mut Reader) -> Result<Self, InputError> {
        let name = reader.name()?;
        let arguments = if reader.accept("(") { reader.list(Reader::name, ")")? } else { Vec::new() };
        reader.expect("=")?;
        let is_range = arguments.is_empty() && reader.accept("[");
        let mut ends = vec![reader.sum()?];
        if is_range {
            reader.expect(",")?;
            ends.push(reader.sum()?);
            reader.expect("]")?;
        }
        Ok(Self { name, arguments, ends })
    }
}
