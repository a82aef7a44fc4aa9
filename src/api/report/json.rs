//! Results as JSON.

use rug::Float;
use serde::{Serialize, Serializer};

use crate::api::certificate::Ends;
use crate::api::decimal::bound;
use crate::api::enclosure::Part;
use crate::api::statement::Statement;
use crate::api::{Enclosure, Piece, ProvedComplex, Refusal};
use crate::environment::standard;
use crate::region::problem::Sense;

/// Digits of an error bound.
const LONG: usize = 8;
const NEGLIGIBLE_BITS: u32 = 1000;

/// What a report or a certificate was written by.
pub(in crate::api) const PRODUCER: &str = concat!(
    "sincert ",
    env!("CARGO_PKG_VERSION"),
    ", ",
    env!("SINCERT_COMPILER"),
    ", ",
    env!("SINCERT_TARGET")
);

#[derive(Serialize)]
struct Report {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    part: Option<Part>,
    lower: String,
    upper: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    imag: Option<Ends>,
    radius: String,
    convergence: Sense,
    goal_met: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shortfall: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seconds_needed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    assumed: Option<String>,
    relative_bound: Option<String>,
    method: &'static str,
    arithmetic: &'static str,
    bits: u32,
    evaluations: u64,
    seconds: f64,
    proof_seconds: f64,
    parts: Parts,
    pieces: Vec<Piece>,
    #[serde(skip_serializing_if = "Option::is_none")]
    imag_parts: Option<Parts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    imag_pieces: Option<Vec<Piece>>,
    problem: Statement,
    producer: &'static str,
}

#[derive(Serialize)]
struct Parts {
    sum: Ends,
    discretization: String,
    truncation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    closed_form: Option<String>,
}

impl Enclosure {
    /// Raises a negligible bound, since a program that reads `1e-300000000` exactly never ends.
    fn part_in_decimal(&self, part: Float) -> String {
        let negligible = Float::with_val(53, self.ends().1 - self.ends().0) >> NEGLIGIBLE_BITS;
        bound(&if part.is_zero() { part } else { part.max(&negligible) }, LONG)
    }

    fn report(&self) -> Report {
        Report {
            part: self.part,
            imag: None,
            imag_parts: None,
            imag_pieces: None,
            status: self.status(),
            lower: self.lower(),
            upper: self.upper(),
            radius: self.decimals.radius(),
            convergence: self.problem.stated.sense,
            goal_met: self.goal_met(),
            shortfall: self.shortfall().map(|shortfall| shortfall.to_string()),
            seconds_needed: self.time_needed().map(|time| time.as_secs()),
            assumed: self.assumed.as_ref().map(ToString::to_string),
            relative_bound: self.relative_bound().map(|value| bound(&value, LONG)),
            method: self.outcome.method,
            arithmetic: self.outcome.arithmetic,
            bits: self.outcome.bits,
            evaluations: self.evaluations(),
            seconds: self.elapsed().as_secs_f64(),
            proof_seconds: self.proof_time().as_secs_f64(),
            parts: Parts {
                sum: Ends::from(&self.sum_in_decimal()),
                discretization: self.part_in_decimal(self.discretization()),
                truncation: self.part_in_decimal(self.truncation()),
                closed_form: self.closed_form_bound().map(|value| bound(&value, LONG)),
            },
            pieces: self.pieces(),
            problem: Statement::of(&self.problem),
            producer: PRODUCER,
        }
    }
}

impl ProvedComplex {
    fn report(&self) -> Report {
        let (re, im, modulus) = (self.re().report(), self.im().report(), self.least_modulus());
        let [of_re, of_im] = self.0.each_ref().map(|part| part.decimals.radius_over(&modulus));
        Report {
            part: None,
            imag: Some(Ends { lower: im.lower, upper: im.upper }),
            goal_met: self.goal_met(),
            shortfall: self.shortfall().map(|shortfall| shortfall.to_string()),
            relative_bound: of_re.zip(of_im).map(|(re, im)| bound(&re.max(&im), LONG)),
            seconds_needed: re.seconds_needed.max(im.seconds_needed),
            evaluations: re.evaluations + im.evaluations,
            proof_seconds: (re.proof_seconds + im.proof_seconds - re.seconds).max(0.0),
            imag_parts: Some(im.parts),
            imag_pieces: Some(im.pieces),
            ..re
        }
    }
}

impl Serialize for Enclosure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        standard(|| self.report()).serialize(serializer)
    }
}

impl Serialize for ProvedComplex {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        standard(|| self.report()).serialize(serializer)
    }
}

impl Serialize for Piece {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Report<'a> {
            region: &'a str,
            rule: &'a str,
            #[serde(serialize_with = "as_map")]
            constants: &'a Piece,
        }
        fn as_map<S: Serializer>(piece: &&Piece, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map(piece.constants())
        }
        Report { region: self.region(), rule: self.rule(), constants: self }.serialize(serializer)
    }
}

impl Serialize for Refusal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Report<'a> {
            status: &'static str,
            kind: String,
            reason: &'a str,
            seconds: f64,
            producer: &'static str,
        }
        let (kind, seconds) = (self.kind().to_string(), standard(|| self.elapsed().as_secs_f64()));
        Report { status: "refused", kind, reason: self.reason(), seconds, producer: PRODUCER }
            .serialize(serializer)
    }
}
