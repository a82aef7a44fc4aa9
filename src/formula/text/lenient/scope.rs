//! The names that the user binds. They come before every name that is not reserved.

use std::ops::Range;

use super::lexer::Lexer;
use super::token::Token;
use crate::formula::syntax::{Node, Notation};
use crate::formula::text::error::{InputError, excerpt};

#[derive(Clone, Copy, Default)]
pub(crate) struct Scope<'a> {
    /// Variables, parameters and named parts.
    pub values: &'a [&'a str],
    pub functions: &'a [&'a str],
}

/// The name that this `part` of `text` consists of. Fails if it is no name, or a reserved one.
pub(crate) fn as_name(text: &str, part: Range<usize>) -> Result<String, InputError> {
    if let [b'a'..=b'd' | b'f'..=b'z'] = text.as_bytes()[part.clone()] {
        return Ok(text[part].to_owned());
    }
    // Bound, a name that is not reserved stands for itself.
    let values = [text[part.clone()].trim()];
    let mut lexer = Lexer::new(text, part.clone(), Scope { values: &values, functions: &[] });
    let written = || excerpt(text[part.clone()].trim());
    match (lexer.next(), lexer.next()) {
        (Ok((Token::Name(name), _)), Ok((Token::End, _))) => Ok(name),
        (Ok((Token::Constant(_) | Token::Function { .. }, span)), Ok((Token::End, _))) => {
            let message = format!("`{}` is reserved for a constant or a function", written());
            Err(InputError::new(message).at(text, span).suggest("choose another name"))
        }
        _ => Err(InputError::new(format!("`{}` is not a name", written()))
            .at(text, part.clone())
            .suggest("a name is a letter, then any letters, digits or `_`")),
    }
}

/// The first place in this `part` of `text` that stands for `node`. A sum stands at the range of its index.
pub(crate) fn find(text: &str, part: Range<usize>, scope: Scope, node: &Node) -> Option<Range<usize>> {
    let mut lexer = Lexer::new(text, part, scope);
    let (mut token, mut span) = lexer.next().ok()?;
    while token != Token::End {
        let next = lexer.next().ok()?;
        let found = match (&token, node) {
            (Token::Constant(constant), _) => constant == node,
            (Token::Name(name), Node::Name(wanted) | Node::Notation(Notation::Apply(wanted), _)) => {
                name == wanted
            }
            (Token::Name(name), Node::Notation(Notation::Sum(index) | Notation::Product(index), _)) => {
                name == index && next.0 == Token::Equals
            }
            (Token::Name(name), Node::Notation(Notation::Integral(_), _)) => name == "integral",
            (Token::Name(name) | Token::Function { name, .. }, Node::Call(function, _)) => {
                function.spellings().iter().any(|known| known.eq_ignore_ascii_case(name))
            }
            _ => false,
        };
        if found {
            return Some(span);
        }
        (token, span) = next;
    }
    None
}
