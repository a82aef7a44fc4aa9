//! Bad input, with the place marked and a fix suggested.

use std::fmt;
use std::ops::Range;

use crate::formula::function::Func;
use crate::formula::syntax::{MAX_DEPTH, MAX_NODES};

/// The longest formula, in bytes.
pub(super) const MAX_LENGTH: usize = 100_000;
/// The functions of the cargo feature `special`, which a build without it must still name.
const SPECIAL: &str = "erf erfc erfi erfinv gamma lgamma loggamma digamma beta zeta polylog lambertw ei si ci expint \
    airyai airybi ellipk ellipe besselj bessely besseli besselk";
/// Characters shown on each side of the start of a marked place.
const CONTEXT: usize = 50;

/// Input that cannot be used: a syntax error, an unknown name, an option out of range.
///
/// It prints as the message, then the text with the place marked, then the suggested fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: String,
    place: Option<(String, Range<usize>)>,
    suggestion: Option<String>,
}

impl InputError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), place: None, suggestion: None }))
    }

    pub(crate) fn at(mut self, text: &str, span: Range<usize>) -> Self {
        self.0.place = Some((text.to_owned(), span));
        self
    }

    pub(crate) fn suggest(mut self, fix: impl Into<String>) -> Self {
        self.0.suggestion = Some(fix.into());
        self
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The text at fault, and the bytes of it that are marked.
    pub fn place(&self) -> Option<(&str, Range<usize>)> {
        self.0.place.as_ref().map(|(text, span)| (text.as_str(), span.clone()))
    }

    /// How to put it right.
    pub fn suggestion(&self) -> Option<&str> {
        self.0.suggestion.as_deref()
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        if let Some((text, span)) = self.place() {
            let start = text[..span.start].chars().count();
            let skipped = start.saturating_sub(CONTEXT);
            let mut rest = text.chars().skip(skipped).map(|c| if c.is_control() { ' ' } else { c });
            let shown: String = rest.by_ref().take(2 * CONTEXT).collect();
            let before = if skipped > 0 { "..." } else { "" };
            let after = if rest.next().is_some() { "..." } else { "" };
            let indent = before.len() + start - skipped;
            let marks = "^".repeat(text[span].chars().count().clamp(1, CONTEXT));
            write!(f, "\n    {before}{shown}{after}\n    {:indent$}{marks}", "")?;
        }
        match self.suggestion() {
            Some(fix) => write!(f, "\nhint: {fix}"),
            None => Ok(()),
        }
    }
}

pub(crate) fn too_large() -> InputError {
    InputError::new(format!(
        "the formula is past the limits of {MAX_DEPTH} levels of nesting and {MAX_NODES} operands and operations"
    ))
}

pub(super) fn too_long(length: usize) -> InputError {
    InputError::new(format!("the formula has {length} bytes, and the limit is {MAX_LENGTH}"))
}

/// The error for a certificate's formula that lacks `what` at this byte.
pub(super) fn not_as_written(text: &str, at: usize, what: &str) -> InputError {
    InputError::new(format!("expected {what} in `{}`", excerpt(text)))
        .at(text, at..at)
        .suggest("a certificate holds each formula just as sincert writes it")
}

/// The error for a function that only this build lacks.
pub(super) fn absent_function(name: &str) -> Option<InputError> {
    let name =
        SPECIAL.split(' ').find(|known| known.eq_ignore_ascii_case(name) && Func::named(known).is_none())?;
    let error = InputError::new(format!(
        "the function `{name}` needs the cargo feature `special`, which this build lacks"
    ));
    Some(error.suggest("build again with `--features special`"))
}

/// The start of `text`, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(CONTEXT) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
