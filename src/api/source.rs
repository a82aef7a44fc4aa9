//! Formulas that remember their text, and the notations round them: `x=0..1`, `a=[1,2]`, lists.

use std::ops::Range;

use crate::formula::syntax::{Formula, Node};
use crate::formula::text::{self, InputError, excerpt};

/// A formula, and the part of a text that it was read from, if any.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub formula: Formula,
    typed: Option<(String, Range<usize>)>,
}

impl<T: Into<Formula>> From<T> for Source {
    fn from(formula: T) -> Self {
        Self { formula: formula.into(), typed: None }
    }
}

impl Source {
    pub fn parse(text: &str, part: Range<usize>) -> Result<Self, InputError> {
        Ok(Self { formula: text::parse_part(text, part.clone())?, typed: Some((text.to_owned(), part)) })
    }

    /// Marks the first use of `leaf`, a name or infinity.
    pub fn mark(&self, error: InputError, leaf: &Node) -> InputError {
        let (text, part) = self.typed.clone().unwrap_or_else(|| {
            let text = self.formula.to_string();
            let whole = 0..text.len();
            (text, whole)
        });
        let span = text::find(&text, part.clone(), leaf).unwrap_or(part);
        error.at(&text, span)
    }

    /// Fails unless the formula is finite, within the size limits, and uses only `known` names.
    pub fn check(&self, known: &[&str]) -> Result<(), InputError> {
        let Some(leaf) = first_stranger(&self.formula, known) else { return Ok(()) };
        let error = match leaf {
            Node::Name(name) => InputError::new(format!("unknown name `{}`", excerpt(name)))
                .suggest(fix_for_name(&excerpt(name), known)),
            Node::Infinity => InputError::new("`inf` can only be a whole limit of integration")
                .suggest("write a range such as `x=0..inf` or `x=-inf..inf`"),
            _ => return Err(text::too_large()),
        };
        Err(self.mark(error, leaf))
    }
}

fn first_stranger<'a>(formula: &'a Formula, known: &[&str]) -> Option<&'a Node> {
    match formula.node() {
        Node::Name(name) if known.contains(&name.as_str()) => None,
        leaf @ (Node::Name(_) | Node::Infinity | Node::TooLarge) => Some(leaf),
        node => node.children().find_map(|child| first_stranger(child, known)),
    }
}

fn fix_for_name(name: &str, known: &[&str]) -> String {
    let operands = || known.iter().copied().chain(["pi", "e"]);
    let is_operand = |text: &str| operands().any(|operand| operand == text) || text.parse::<u64>().is_ok();
    for (left, right) in name.char_indices().skip(1).map(|(at, _)| name.split_at(at)) {
        if is_operand(right) && text::function_names().any(|function| function == left) {
            return format!("write `{left}({right})`");
        } else if is_operand(left) && right.parse::<u64>().is_ok() {
            return format!("write `{left}^{right}` or `{left}*{right}`");
        } else if is_operand(left) && is_operand(right) {
            return format!("write `{left}*{right}`");
        }
    }
    match text::closest(name, operands().chain(["inf"])) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if known.is_empty() => "only numbers, `pi` and `e` can stand here".to_owned(),
        None => format!("the names known here are {}; give `{name}` a range or a value", known.join(", ")),
    }
}

/// Cuts `part` at each comma outside brackets.
pub(super) fn split_list(text: &str, part: Range<usize>) -> Vec<Range<usize>> {
    let (mut items, mut start, mut depth) = (Vec::new(), part.start, 0i64);
    for at in part.clone() {
        match text.as_bytes()[at] {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            b',' if depth == 0 => items.push(std::mem::replace(&mut start, at + 1)..at),
            _ => {}
        }
    }
    items.push(start..part.end);
    items
}

/// The `name=value` items of a list. A comma with no `=` after it stays in the value before it,
/// where the parser explains it.
pub(super) fn assignments(text: &str, example: &str) -> Result<Vec<(String, Range<usize>)>, InputError> {
    let mut found: Vec<(String, Range<usize>)> = Vec::new();
    for item in split_list(text, 0..text.len()) {
        match found.last_mut() {
            Some((_, value)) if !text[item.clone()].contains('=') => value.end = item.end,
            _ => found.push(assignment(text, item, example)?),
        }
    }
    Ok(found)
}

/// The name before `=`, and the place of what follows.
pub(super) fn assignment(
    text: &str,
    part: Range<usize>,
    example: &str,
) -> Result<(String, Range<usize>), InputError> {
    let Some(equals) = text[part.clone()].find('=').map(|at| part.start + at) else {
        let error = InputError::new("expected a name and `=`").at(text, part);
        return Err(error.suggest(format!("write it as in `{example}`")));
    };
    Ok((text::as_name(text, part.start..equals)?, equals + 1..part.end))
}

/// The two sides of `from..to`, or `None` if there are no dots.
pub(super) fn dotted(text: &str, part: Range<usize>) -> Result<Option<[Source; 2]>, InputError> {
    let Some(dots) = text[part.clone()].find("..").map(|at| part.start + at) else { return Ok(None) };
    if text[dots..].starts_with("...") {
        let error = InputError::new("three dots can be read in two ways").at(text, dots..dots + 3);
        return Err(error.suggest("put two dots between the limits, and write `0.5` for `.5`"));
    }
    Ok(Some([Source::parse(text, part.start..dots)?, Source::parse(text, dots + 2..part.end)?]))
}

/// The two ends in `[low, high]`, or `None` if `part` has another form.
pub(super) fn bracketed(text: &str, part: Range<usize>) -> Result<Option<[Source; 2]>, InputError> {
    let value = &text[part.clone()];
    let Some(inside) = value.trim().strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return Ok(None);
    };
    let start = part.end - value.trim_start().len() + 1;
    let Ok([low, high]) = <[_; 2]>::try_from(split_list(text, start..start + inside.len())) else {
        return Ok(None);
    };
    Ok(Some([Source::parse(text, low)?, Source::parse(text, high)?]))
}
