//! Reads exactly what display.rs writes. Certificates are read with this alone.
//!
//! ```text
//! sum        = ["-"] product {("+" | "-") product}
//! product    = power {("*" | "/") power}
//! power      = atom ["^" atom]
//! atom       = number | "1j" | name | "(" sum ")" | name "(" sum {"," sum} ")"
//!            | "if(" any "," sum "," sum ")" | ("sum(" | "product(" | "integral(") sum {"," range} ")"
//! range      = name "=" sum ".." sum
//! any        = all {" or " all}
//! all        = comparison {" and " comparison}
//! comparison = "not " comparison | "(" any ")" | sum ("<" | "<=") sum
//! ```

use serde::{Deserialize, Deserializer, de};

use super::error::{InputError, MAX_LENGTH, absent_function, not_as_written, too_large, too_long};
use super::number;
use crate::formula::function::Func;
use crate::formula::syntax::{Formula, MAX_DEPTH, Node, Notation};

type Read<T = Formula> = Result<T, InputError>;

pub(crate) struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    /// The user's functions, which hide ours. `None` where no notation is allowed, as in a plan.
    functions: Option<&'a [&'a str]>,
    depth: u32,
}

/// A formula that the core can take as it stands.
pub(crate) fn plain_formula(text: &str) -> Read {
    Reader::whole(text, None, Reader::sum)
}

impl<'de> Deserialize<'de> for Formula {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        plain_formula(&String::deserialize(deserializer)?).map_err(|error| de::Error::custom(error.message()))
    }
}

impl<'a> Reader<'a> {
    pub fn whole<T>(
        text: &'a str,
        functions: Option<&'a [&'a str]>,
        read: impl FnOnce(&mut Self) -> Read<T>,
    ) -> Read<T> {
        // A range holds two formulas.
        if text.len() > 3 * MAX_LENGTH {
            return Err(too_long(text.len()));
        }
        let mut reader = Self { text, rest: text, functions, depth: 0 };
        let value = read(&mut reader)?;
        if reader.rest.is_empty() { Ok(value) } else { Err(reader.expected("the end")) }
    }

    fn expected(&self, what: &str) -> InputError {
        not_as_written(self.text, self.text.len() - self.rest.len(), what)
    }

    pub fn accept(&mut self, sign: &str) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, sign: &str) -> Read<()> {
        if self.accept(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn word(&mut self) -> Read<&'a str> {
        // Unicode counts these as letters, but they look like a constant or a power.
        let is_letter = |c: char| (c.is_alphabetic() || c == '_') && !"π𝜋ℯⅇˆ".contains(c);
        if !self.rest.starts_with(is_letter) {
            return Err(self.expected("a number, a name or `(`"));
        }
        Ok(self.take(|c| is_letter(c) || matches!(c, '0'..='9' | '₀'..='₉')))
    }

    /// A name that can be bound.
    pub fn name(&mut self) -> Read<String> {
        let word = self.word()?;
        if matches!(word, "pi" | "e" | "inf") {
            Err(self.expected("a name before this"))
        } else {
            Ok(word.to_owned())
        }
    }

    fn joined<T>(&mut self, read: fn(&mut Self) -> Read<T>, sign: &str) -> Read<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.accept(sign) {
            items.push(read(self)?);
        }
        Ok(items)
    }

    pub fn list<T>(&mut self, read: fn(&mut Self) -> Read<T>, closer: &str) -> Read<Vec<T>> {
        let items = self.joined(read, ",")?;
        self.expect(closer).map(|()| items)
    }

    fn then(&mut self, read: fn(&mut Self) -> Read, sign: &str) -> Read {
        let formula = read(self)?;
        self.expect(sign).map(|()| formula)
    }

    fn nested(&mut self, read: fn(&mut Self) -> Read) -> Read {
        self.depth += 1;
        let formula = if self.depth > 2 * MAX_DEPTH { Err(too_large()) } else { read(self) };
        self.depth -= 1;
        formula
    }

    pub fn range(&mut self) -> Read<(String, [Formula; 2])> {
        let name = self.name()?;
        self.expect("=")?;
        Ok((name, [self.then(Self::sum, "..")?, self.sum()?]))
    }

    pub fn sum(&mut self) -> Read {
        let mut terms = Vec::new();
        loop {
            if self.accept("-") {
                terms.push(Node::Neg(self.product()?).into());
            } else if terms.is_empty() || self.accept("+") {
                terms.push(self.product()?);
            } else {
                let sum = Formula::chain(terms, Node::Sum);
                return if *sum.node() == Node::TooLarge { Err(too_large()) } else { Ok(sum) };
            }
        }
    }

    fn product(&mut self) -> Read {
        let mut factors = Vec::new();
        loop {
            let divides = !factors.is_empty() && self.accept("/");
            if !(factors.is_empty() || divides || self.accept("*")) {
                return Ok(Formula::chain(factors, Node::Product));
            }
            let base = self.nested(Self::atom)?;
            let power =
                if self.accept("^") { Node::Power(base, self.nested(Self::atom)?).into() } else { base };
            factors.push(if divides { Node::Recip(power).into() } else { power });
        }
    }

    fn atom(&mut self) -> Read {
        if self.accept("(") {
            return self.then(Self::sum, ")");
        }
        let node = match self.rest.as_bytes() {
            _ if self.accept("1j") => Node::I,
            [b'0'..=b'9', ..] => self.number()?,
            _ => match self.word()? {
                name if self.accept("(") => self.call(name)?,
                "pi" => Node::Pi,
                "e" => Node::E,
                "inf" => Node::Infinity,
                name => Node::Name(name.to_owned()),
            },
        };
        Ok(node.into())
    }

    fn number(&mut self) -> Read<Node> {
        let is_digit = |c: char| c.is_ascii_digit();
        let whole = self.take(is_digit);
        let places = if !self.rest.starts_with("..") && self.accept(".") { self.take(is_digit) } else { "" };
        let exponent = match self.accept("e").then(|| self.accept("-")) {
            Some(negative) => {
                self.take(is_digit).parse::<i32>().ok().map(|size| if negative { -size } else { size })
            }
            None => Some(0),
        };
        let value = exponent.and_then(|exponent| {
            number::read(&[whole, places].concat(), i64::from(exponent) - places.len() as i64)
        });
        value.map(Node::Number).ok_or_else(|| self.expected("a number within the limits on size before this"))
    }

    fn call(&mut self, name: &str) -> Read<Node> {
        if self.functions.is_some_and(|functions| functions.contains(&name)) {
            return Ok(Node::Notation(Notation::Apply(name.to_owned()), self.list(Self::sum, ")")?));
        }
        Ok(match name {
            "if" => {
                Node::If([self.then(Self::any, ",")?, self.then(Self::sum, ",")?, self.then(Self::sum, ")")?])
            }
            "min" => Node::Min(self.then(Self::sum, ",")?, self.then(Self::sum, ")")?),
            "max" => Node::Max(self.then(Self::sum, ",")?, self.then(Self::sum, ")")?),
            "sum" | "product" | "integral" if self.functions.is_some() => {
                let term = self.then(Self::sum, ",")?;
                let (indices, ends): (Vec<_>, Vec<_>) = self.list(Self::range, ")")?.into_iter().unzip();
                let notation = match (name, indices.as_slice()) {
                    ("integral", _) => Notation::Integral(indices),
                    ("sum", [index]) => Notation::Sum(index.clone()),
                    (_, [index]) => Notation::Product(index.clone()),
                    _ => return Err(self.expected("one range before this")),
                };
                Node::Notation(notation, std::iter::once(term).chain(ends.into_iter().flatten()).collect())
            }
            _ => {
                let arguments = self.list(Self::sum, ")")?;
                let function =
                    Func::typed().find(|known| known.name() == name && known.arity() == arguments.len());
                let unknown = || {
                    absent_function(name)
                        .unwrap_or_else(|| self.expected("a known function and its arguments before this"))
                };
                Node::Call(function.ok_or_else(unknown)?, arguments)
            }
        })
    }

    /// A condition.
    pub fn any(&mut self) -> Read {
        Ok(Formula::chain(self.joined(Self::all, " or ")?, Node::Or))
    }

    fn all(&mut self) -> Read {
        Ok(Formula::chain(self.joined(Self::comparison, " and ")?, Node::And))
    }

    fn comparison(&mut self) -> Read {
        if self.accept("not ") {
            return Ok(Node::Not(self.nested(Self::comparison)?).into());
        } else if self.at_bracketed_condition() && self.accept("(") {
            return self.nested(|this| this.then(Self::any, ")"));
        }
        let left = self.then(Self::sum, "<")?;
        let compare = if self.accept("=") { Node::LessOrEqual } else { Node::Less };
        Ok(compare(left, self.sum()?).into())
    }

    /// A value in brackets would have an operator after it.
    fn at_bracketed_condition(&self) -> bool {
        let mut depth = 0;
        let closer = self.rest.bytes().position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth <= 0
        });
        closer.is_some_and(|at| matches!(self.rest.as_bytes().get(at + 1), None | Some(b' ' | b',' | b')')))
    }
}
