//! Results as text.

use std::fmt::{self, Write};

use crate::api::certificate::Ends;
use crate::api::decimal::{Decimals, bound};
use crate::api::statement::Statement;
use crate::api::{Convergence, Enclosure, Piece, ProvedComplex, claim};
use crate::environment::standard;

/// Digits of an error bound.
const SHORT: usize = 3;

fn rule_and_constants(piece: &Piece) -> String {
    piece.constants().fold(piece.rule().to_owned(), |text, (name, value)| format!("{text}, {name} = {value}"))
}

fn row(out: &mut impl Write, name: &str, value: impl fmt::Display) -> fmt::Result {
    write!(out, "\n  {name:<16} {value}")
}

impl Enclosure {
    pub(super) fn status(&self) -> &'static str {
        if self.assumed.is_some() { "conditional" } else { "proved" }
    }

    pub(super) fn sum_in_decimal(&self) -> Decimals {
        Decimals::around(self.sum().0, self.sum().1, self.most_digits + 2)
    }

    fn write_parts(&self, out: &mut impl Write) -> fmt::Result {
        let sum = self.sum_in_decimal();
        row(out, "sum", format_args!("[{}, {}]", sum.lower(), sum.upper()))?;
        let bounds = [
            ("discretization", Some(self.discretization())),
            ("truncation", Some(self.truncation())),
            ("theorem's bound", self.closed_form_bound()),
            ("relative error", self.relative_bound()),
        ];
        for (name, value) in bounds {
            if let Some(value) = value {
                row(out, name, format_args!("<= {}", bound(&value, SHORT)))?;
            }
        }
        Ok(())
    }

    /// The proof for a reader: the claim, each piece with its rule and constants, and the bounds.
    pub fn explain(&self) -> String {
        let mut text = String::new();
        standard(|| self.write_explanation(&mut text)).expect("writing to a string cannot fail");
        text
    }

    fn write_explanation(&self, out: &mut String) -> fmt::Result {
        match &self.assumed {
            Some(assumed) => writeln!(out, "Claim, conditional on {assumed}, which is not proved:")?,
            None => writeln!(out, "Claim:")?,
        }
        let ends = [(self.part, &Ends::from(&self.decimals))];
        writeln!(out, "{}\n", claim::enclosed(&Statement::of(&self.problem), &self.problem, ends))?;
        let how =
            if self.assumed.is_some() { "are taken on trust" } else { "were proved in interval arithmetic" };
        writeln!(
            out,
            "The integral is the sum of the pieces below. The hypotheses of each piece's rule, with"
        )?;
        writeln!(out, "the constants shown, {how}. They bound the rule's error.")?;
        writeln!(out, "s, t, u, ... are the variables, outermost first, each scaled to (0, 1).")?;
        for (index, piece) in self.pieces().iter().enumerate() {
            write!(out, "\nPiece {}:", index + 1)?;
            row(out, "region", piece.region())?;
            row(out, "rule", piece.rule())?;
            piece.constants().try_for_each(|(name, value)| row(out, name, value))?;
            writeln!(out)?;
        }
        write!(out, "\nThe integral differs from the sum by at most discretization plus truncation:")?;
        self.write_parts(out)?;
        write!(out, "\n\ndocs/theory.md states and proves the bounds.")
    }
}

impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        standard(|| self.write_report(&mut text))?;
        f.write_str(&text)
    }
}

impl Enclosure {
    fn write_report(&self, f: &mut String) -> fmt::Result {
        let plural = |count: usize| if count == 1 { "" } else { "s" };
        let radius = self.decimals.radius();
        if let Some(part) = self.part {
            write!(f, "{}: ", part.name())?;
        }
        match self.decimals.certain() {
            Some((value, count)) => {
                write!(f, "{value}  ({count} certain digit{}, radius {radius})", plural(count))?
            }
            None if radius == "0" => write!(f, "0  (exact, radius 0)")?,
            None => write!(f, "no certain digit  (radius {radius})")?,
        }
        row(f, self.status(), format_args!("[{}, {}]", self.lower(), self.upper()))?;
        if self.convergence() != Convergence::Absolute {
            row(f, "convergence", claim::existence(&self.problem))?;
        }
        if let Some(assumed) = &self.assumed {
            row(f, "assuming", assumed)?;
        }
        self.write_parts(f)?;
        let (outcome, pieces) = (&self.outcome, self.pieces());
        row(f, "method", format_args!("{}, {} piece{}", outcome.method, pieces.len(), plural(pieces.len())))?;
        if let [piece] = pieces.as_slice() {
            row(f, "rule", rule_and_constants(piece))?;
        }
        row(
            f,
            "evaluations",
            format_args!("{} in {}, {} bits", outcome.evaluations, outcome.arithmetic, outcome.bits),
        )?;
        row(
            f,
            "time",
            format_args!("{:.2?}, of which search and proof {:.2?}", self.elapsed(), self.proof_time()),
        )
    }
}

impl ProvedComplex {
    /// The proof of each part for a reader.
    pub fn explain(&self) -> String {
        format!("{}\n\n{}", self.re().explain(), self.im().explain())
    }
}

impl fmt::Display for ProvedComplex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let certain = |part: &Enclosure| match part.decimals.certain() {
            Some((value, _)) => value,
            None if part.decimals.radius() == "0" => "0".to_owned(),
            None => format!("[{}, {}]", part.lower(), part.upper()),
        };
        let [re, im] = standard(|| self.0.each_ref().map(certain));
        let (sign, im) = im.strip_prefix('-').map_or(('+', &im[..]), |size| ('-', size));
        write!(f, "{re} {sign} {im}i\n{}\n{}", self.re(), self.im())
    }
}
