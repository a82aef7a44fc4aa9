//! Formulas to and from text, and the operators that build them in Rust (docs/formulas.md).

mod build;
mod display;
mod error;
mod lexer;
mod names;
mod number;
mod parser;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::syntax::Formula;
pub use error::InputError;
pub(crate) use error::excerpt;
pub(crate) use lexer::{as_name, find};
pub(crate) use names::{closest, function_names};
pub(crate) use number::{place_point, scientific};
pub(crate) use parser::{parse_part, too_large};

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(|error: InputError| de::Error::custom(error.message()))
    }
}
