//! Recursive descent over the tokens. Where systems read a text differently, it is an error.
//!
//! ```text
//! sum     = ["+" | "-"] product {("+" | "-") product}
//! product = factor {["*" | "/"] factor}
//! factor  = ("+" | "-") factor | "√" atom | atom ["^" factor | raised digits]
//! atom    = number | name | call | "(" expression ")" | "|" sum "|"
//! ```
//!
//! An expression is a sum or a condition (logic.rs).

use std::ops::Range;
use std::str::FromStr;

use rug::Rational;

use super::characters::starts_power;
use super::lexer::Lexer;
use super::scope::Scope;
use super::token::Token;
use crate::formula::function::Func;
use crate::formula::syntax::{Formula, MAX_DEPTH, Node};
use crate::formula::text::Condition;
use crate::formula::text::error::{InputError, MAX_LENGTH, excerpt, too_large, too_long};

/// A level of a formula takes up to two levels of the parser, as in `x^(`.
const MAX_RECURSION: u32 = 2 * MAX_DEPTH;

pub(super) type Parsed = Result<Formula, InputError>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Value,
    Condition,
}

/// The caller may yet bind these, so they stay names, and `2j` is a product.
const UNKNOWN: Scope = Scope { values: &["j", "M_PI", "M_E"], functions: &[] };

impl FromStr for Formula {
    type Err = InputError;

    fn from_str(text: &str) -> Parsed {
        parse_part(text, 0..text.len(), Kind::Value, UNKNOWN).0
    }
}

impl FromStr for Condition {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        parse_part(text, 0..text.len(), Kind::Condition, UNKNOWN).0.map(Self)
    }
}

/// Parses a part of `text`, such as one limit of a range. Errors show the whole.
///
/// The flag tells whether more names in the `scope` could change the result.
pub(crate) fn parse_part(text: &str, part: Range<usize>, kind: Kind, scope: Scope) -> (Parsed, bool) {
    if part.len() > MAX_LENGTH {
        return (Err(too_long(part.len())), false);
    }
    // Most limits are a digit or two.
    if let (Kind::Value, [b'0'] | [b'1'..=b'9', ..], Ok(whole)) =
        (kind, &text.as_bytes()[part.clone()], text[part.clone()].parse::<u32>())
    {
        return (Ok(Node::Number(whole.into()).into()), false);
    }
    let mut parser = Parser {
        text,
        lexer: Lexer::new(text, part.clone(), scope),
        token: Token::End,
        span: part.start..part.start,
        last_end: part.start,
        operand_start: part.start,
        recursion: 0,
        levels: 0,
        open_end: false,
        within_bars: false,
    };
    (parser.whole(kind), !parser.lexer.unbound.is_empty())
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub lexer: Lexer<'a>,
    pub token: Token,
    pub span: Range<usize>,
    /// Where the token before `token` ends.
    pub last_end: usize,
    /// The last place at which a condition could start.
    pub operand_start: usize,
    recursion: u32,
    levels: u32,
    /// The last factor ends in an exponent or a root that a factor beside it might belong to.
    pub open_end: bool,
    within_bars: bool,
}

impl Parser<'_> {
    fn whole(&mut self, kind: Kind) -> Parsed {
        self.advance()?;
        let start = self.span.start;
        let formula = self.expression()?;
        if self.token != Token::End {
            return Err(self.unexpected());
        }
        if *formula.node() == Node::TooLarge {
            return Err(too_large());
        }
        self.require(kind, formula, start..self.last_end)
    }

    pub fn advance(&mut self) -> Result<Token, InputError> {
        let (token, span) = self.lexer.next()?;
        self.last_end = std::mem::replace(&mut self.span, span).end;
        Ok(std::mem::replace(&mut self.token, token))
    }

    pub fn accept(&mut self, token: &Token) -> Result<bool, InputError> {
        if self.token == *token { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn error(&self, span: Range<usize>, message: impl Into<String>) -> InputError {
        InputError::new(message).at(self.text, span)
    }

    pub fn quote(&self, span: Range<usize>) -> String {
        excerpt(self.text[span].trim())
    }

    /// Every recursion of the parser passes through here.
    pub fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.recursion += 1;
        if self.recursion > MAX_RECURSION {
            return Err(too_large().at(self.text, self.span.clone()));
        }
        let parsed = parse(self);
        self.recursion -= 1;
        parsed
    }

    /// Calls and conditions take much stack, and each is a level of the formula, so they are counted apart.
    pub fn level<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        self.levels += 1;
        if self.levels > MAX_DEPTH {
            return Err(too_large().at(self.text, self.span.clone()));
        }
        let parsed = parse(self);
        self.levels -= 1;
        parsed
    }

    pub fn sum(&mut self) -> Parsed {
        let mut terms = Vec::new();
        loop {
            let negative = self.accept(&Token::Minus)?;
            if !negative && !self.accept(&Token::Plus)? && !terms.is_empty() {
                return Ok(Formula::chain(terms, Node::Sum));
            }
            let term = self.product()?;
            terms.push(if negative { -term } else { term });
        }
    }

    pub fn product(&mut self) -> Parsed {
        let start = self.span.start;
        let mut factors = vec![self.factor()?];
        // Where the last factor starts, if it is a divisor.
        let mut divisor = None;
        loop {
            let is_open = divisor.is_some() || self.open_end;
            let factor = match self.token {
                Token::Times => {
                    self.advance()?;
                    divisor = None;
                    self.factor()?
                }
                Token::Over if self.at_small_fraction(is_open) => {
                    return Err(self.small_fraction());
                }
                Token::Over => {
                    self.advance()?;
                    divisor = Some(self.span.start);
                    Node::Recip(self.factor()?).into()
                }
                // Mathematica prints `1/2 Sin[x]`, but whoever types `1/2 Pi` may mean otherwise.
                _ if self.at_spaced_factor() && (divisor.is_none() || self.at_call_or_bracket()) => {
                    divisor = None;
                    self.factor()?
                }
                _ if self.at_factor() && is_open => return Err(self.ambiguous_product(start, divisor)),
                _ if self.at_factor() => self.accept(&Token::Beside).and_then(|_| self.factor())?,
                _ => return Ok(Formula::chain(factors, Node::Product)),
            };
            factors.push(factor);
        }
    }

    /// Between digits the fraction slash draws one sign, which would bind tighter than a power or a divisor beside it.
    fn at_small_fraction(&self, is_open: bool) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let (before, after) = (&self.text[..self.span.start], self.lexer.rest());
        let is_drawn =
            &self.text[self.span.clone()] == "⁄" && before.ends_with(is_digit) && after.starts_with(is_digit);
        is_drawn && (is_open || after.trim_start_matches(is_digit).starts_with(starts_power))
    }

    /// Whether a factor follows with no visible sign before it.
    pub fn at_factor(&self) -> bool {
        match self.token {
            Token::Bar => self.lexer.latex && !self.within_bars && !self.lexer.rest().starts_with('|'),
            Token::Beside => true,
            _ => self.token.starts_factor(),
        }
    }

    /// Whether a factor follows a space, in a text from Mathematica.
    pub fn at_spaced_factor(&self) -> bool {
        self.lexer.mathematica && self.token.starts_factor() && self.text[..self.span.start].ends_with(' ')
    }

    fn at_call_or_bracket(&self) -> bool {
        self.token == Token::Open(')') || self.lexer.rest().starts_with('[')
    }

    pub fn factor(&mut self) -> Parsed {
        self.nested(|this| match this.token {
            Token::Minus => this.advance().and_then(|_| this.factor()).map(|operand| -operand),
            Token::Plus => this.advance().and_then(|_| this.factor()),
            Token::Root(function) => this.root(function),
            Token::Latex(_) => this.level(Self::latex),
            _ => this.power(),
        })
    }

    fn root(&mut self, function: Func) -> Parsed {
        self.advance()?;
        let bracketed = matches!(self.token, Token::Open(_));
        let operand = self.atom()?;
        if self.at_power() {
            return Err(self.power_of_unclear_base(function.name()));
        }
        self.open_end = !bracketed;
        Ok(Node::Call(function, vec![operand]).into())
    }

    pub fn at_power(&self) -> bool {
        matches!(self.token, Token::Caret | Token::Raised(_))
    }

    fn power(&mut self) -> Parsed {
        let is_multiple_of_unit = matches!(&self.token, Token::Imaginary(size) if *size != 1);
        let base = self.atom()?;
        if is_multiple_of_unit && self.at_power() {
            return Err(self.power_of_unclear_base(""));
        }
        self.raise(base)
    }

    /// The `base` with its exponent, if one follows.
    pub fn raise(&mut self, base: Formula) -> Parsed {
        self.open_end = false;
        if self.accept(&Token::Caret)? {
            let (bracketed, start) = (matches!(self.token, Token::Open(_)), self.span.start);
            let exponent = match self.token {
                // In LaTeX `e^x(1+x)` is no call of x.
                Token::Name(_) if self.lexer.latex => {
                    self.script().and_then(|exponent| self.raise(exponent))?
                }
                _ => self.factor()?,
            };
            self.open_end |= !bracketed && !self.is_whole_script(start, &base);
            return Ok(base.pow(exponent));
        }
        let Token::Raised(exponent) = &self.token else { return Ok(base) };
        let size = Formula::from(Rational::from(exponent.abs_ref()));
        let power = base.pow(if *exponent < 0 { -size } else { size });
        self.advance()?;
        Ok(power)
    }

    pub fn atom(&mut self) -> Parsed {
        let span = self.span.clone();
        let is_operand = matches!(self.token, Token::Number(_) | Token::Imaginary(_) | Token::Bar)
            || self.token.starts_factor() && !matches!(self.token, Token::Root(_) | Token::Latex(_));
        if !is_operand {
            return Err(self.missing_operand());
        }
        match self.advance()? {
            Token::Number(value) => Ok(value.into()),
            Token::Imaginary(size) if size == 1 => Ok(Node::I.into()),
            Token::Imaginary(size) => Ok(Formula::from(size) * Node::I),
            Token::Constant(node) => Ok(node.into()),
            Token::Name(name) if self.token.opens_arguments().is_some() => {
                self.name_before_bracket(name, span)
            }
            Token::Name(name) => Ok(Node::Name(name).into()),
            Token::Function { name, scipy } => self.call(&name, span, scipy),
            Token::Open(closer) => self.bracketed(Token::Close(closer), span),
            _ => self.bracketed(Token::Bar, span),
        }
    }

    fn bracketed(&mut self, closer: Token, opener: Range<usize>) -> Parsed {
        let function = match closer {
            Token::Bar | Token::Close('|') => Some(Func::Abs),
            Token::Close('⌋') => Some(Func::Floor),
            Token::Close('⌉') => Some(Func::Ceil),
            _ => None,
        };
        let leads = self.operand_start == opener.start;
        let outside = std::mem::replace(&mut self.within_bars, closer == Token::Bar);
        let inside = if function.is_some() { self.sum()? } else { self.expression()? };
        self.within_bars = outside;
        self.close(&closer, opener.clone())?;
        if self.lexer.latex {
            self.reject_rounding_brackets(&inside, opener)?;
        }
        match function {
            Some(function) => Ok(Node::Call(function, vec![inside]).into()),
            None if inside.is_condition() => self.bracketed_condition(inside, leads),
            None => Ok(inside),
        }
    }

    pub fn close(&mut self, closer: &Token, opener: Range<usize>) -> Result<(), InputError> {
        if self.accept(closer)? { Ok(()) } else { Err(self.unclosed(opener)) }
    }
}
