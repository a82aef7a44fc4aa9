//! Formulas: parsing, exact algebra, endpoint forms and the evaluation tape.

pub(crate) mod syntax;
pub(crate) mod text;
