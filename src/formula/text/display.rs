//! Writes a formula so that it parses to the same value and domain.
//!
//! A formula that came from the parser or from the public builders parses back to the same tree.
//! `{:#}` writes the imaginary unit as `1j`, which no name can hide. Certificates hold that form.

use std::fmt::{self, Display, Formatter};

use rug::{Complete, Integer, Rational};
use serde::{Serialize, Serializer};

use crate::formula::syntax::{Formula, Node, Notation};

/// How tightly a written formula holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Comparison,
    Sum,
    Signed,
    Product,
    Power,
    Atom,
}

fn binding(formula: &Formula) -> Binding {
    match formula.node() {
        Node::Or(_) => Binding::Or,
        Node::And(_) => Binding::And,
        Node::Less(..) | Node::LessOrEqual(..) | Node::Not(_) => Binding::Comparison,
        Node::Sum(_) => Binding::Sum,
        Node::Neg(_) => Binding::Signed,
        Node::Number(value) if *value < 0 => Binding::Signed,
        Node::Number(value) if literal(value).is_none() => Binding::Product,
        Node::Product(_) | Node::Recip(_) => Binding::Product,
        Node::Power(..) => Binding::Power,
        _ => Binding::Atom,
    }
}

/// Writes `prefix`, then `formula`, in brackets unless it binds at `least` this tightly.
fn operand(f: &mut Formatter<'_>, prefix: &str, formula: &Formula, least: Binding) -> fmt::Result {
    let [open, close] = if binding(formula) < least { ["(", ")"] } else { ["", ""] };
    write!(f, "{prefix}{open}")?;
    formula.fmt(f)?;
    f.write_str(close)
}

/// Writes the operands of `formula` with `sign` between them.
fn list(f: &mut Formatter<'_>, formula: &Formula, sign: &str, least: Binding) -> fmt::Result {
    let mut operands = formula.node().children().enumerate();
    operands.try_for_each(|(index, part)| operand(f, if index == 0 { "" } else { sign }, part, least))
}

fn call(f: &mut Formatter<'_>, name: &str, formula: &Formula) -> fmt::Result {
    write!(f, "{name}(")?;
    list(f, formula, ",", Binding::Or)?;
    f.write_str(")")
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.node() {
            Node::Number(value) => match literal(value) {
                Some(literal) => write!(f, "{}{literal}", if *value < 0 { "-" } else { "" }),
                None => write!(f, "{value}"),
            },
            Node::Pi => f.write_str("pi"),
            Node::E => f.write_str("e"),
            Node::I => f.write_str(if f.alternate() { "1j" } else { "i" }),
            Node::Infinity => f.write_str("inf"),
            Node::Name(name) => f.write_str(name),
            Node::Neg(inside) => operand(f, "-", inside, Binding::Product),
            Node::Sum(terms) if terms.is_empty() => f.write_str("0"),
            Node::Sum(terms) => terms.iter().enumerate().try_for_each(|(index, term)| {
                let plus = index > 0 && binding(term) != Binding::Signed;
                operand(f, if plus { "+" } else { "" }, term, Binding::Signed)
            }),
            Node::Product(factors) if factors.is_empty() => f.write_str("1"),
            Node::Product(factors) => factors.iter().enumerate().try_for_each(|(index, factor)| {
                let (prefix, inside) = match (index, factor.node()) {
                    (0, Node::Recip(divisor)) => ("1/", divisor),
                    (_, Node::Recip(divisor)) => ("/", divisor),
                    (0, _) => ("", factor),
                    _ => ("*", factor),
                };
                operand(f, prefix, inside, Binding::Power)
            }),
            Node::Recip(divisor) => operand(f, "1/", divisor, Binding::Power),
            Node::Power(base, exponent) => {
                operand(f, "", base, Binding::Atom)?;
                operand(f, "^", exponent, Binding::Atom)
            }
            Node::Call(function, _) => call(f, function.name(), self),
            Node::Min(..) => call(f, "min", self),
            Node::Max(..) => call(f, "max", self),
            Node::If(_) => call(f, "if", self),
            Node::Less(..) => list(f, self, "<", Binding::Sum),
            Node::LessOrEqual(..) => list(f, self, "<=", Binding::Sum),
            Node::Not(inside) => operand(f, "not ", inside, Binding::Comparison),
            Node::And(_) => list(f, self, " and ", Binding::Comparison),
            Node::Or(_) => list(f, self, " or ", Binding::And),
            Node::Notation(Notation::Apply(name), _) => call(f, name, self),
            Node::Notation(notation, parts) => {
                let head = match notation {
                    Notation::Sum(_) => "sum(",
                    Notation::Product(_) => "product(",
                    _ => "integral(",
                };
                operand(f, head, &parts[0], Binding::Or)?;
                for (index, ends) in notation.indices().iter().zip(parts[1..].chunks(2)) {
                    operand(f, &format!(",{index}="), &ends[0], Binding::Or)?;
                    operand(f, "..", &ends[1], Binding::Or)?;
                }
                f.write_str(")")
            }
            Node::TooLarge => f.write_str("<too large>"),
        }
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{self:#}"))
    }
}

/// The magnitude of `value` as a literal, if its decimal expansion ends.
fn literal(value: &Rational) -> Option<String> {
    let (odd, twos) = value.denom().clone().remove_factor(&Integer::from(2));
    let (rest, fives) = odd.remove_factor(&Integer::from(5));
    if rest != 1 {
        return None;
    }
    let places = twos.max(fives);
    let scaled = Integer::u_pow_u(10, places).complete() / value.denom() * value.numer();
    let digits = scaled.abs().to_string();
    let leading = digits.len() as i64 - 1 - i64::from(places);
    Some(if *value == 0 { digits } else { place_point(digits.trim_end_matches('0'), leading) })
}

/// Writes `digits` so that the first stands for a multiple of 10 to the `leading`.
pub(crate) fn place_point(digits: &str, leading: i64) -> String {
    let whole = (leading + 1) as usize;
    match leading {
        -4..0 => format!("0.{}{digits}", "0".repeat((-leading - 1) as usize)),
        0..16 if digits.len() <= whole => format!("{digits:0<whole$}"),
        0..16 => format!("{}.{}", &digits[..whole], &digits[whole..]),
        _ => scientific(digits, leading),
    }
}

pub(crate) fn scientific(digits: &str, leading: i64) -> String {
    let (first, rest) = digits.split_at(1);
    format!("{first}{}{rest}e{leading}", if rest.is_empty() { "" } else { "." })
}
