//! A claim saved with its proof or its witness.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::claim::Posed;
use super::places::Place;
use crate::api::binding::claim::ClaimStatement;
use crate::api::certificate::file::{self, FORMAT, Subject, VERSION};
use crate::api::certificate::write;
use crate::api::report::PRODUCER;
use crate::api::{Error, Options, Refusal};
use crate::environment::{guarded, standard};
use crate::formula::text::InputError;
use crate::proof::claim as core;
use crate::proof::claim::plan::{Argument, ClaimPlan};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<Plan> {
    format: String,
    version: u64,
    producer: String,
    problem: ClaimStatement,
    verdict: String,
    plan: Plan,
}

/// A claim with the plan that proves or disproves it. It displays as the statement, in words.
///
/// A certificate that was read is not yet known to be true: [`check`](Self::check) decides that.
#[derive(Clone, Debug)]
pub struct ClaimCertificate {
    document: Document<ClaimPlan>,
    posed: Arc<Posed>,
    /// Written out.
    words: String,
}

fn verdict(plan: &ClaimPlan) -> &'static str {
    if matches!(plan.argument, Argument::Everywhere(_)) { "proved" } else { "disproved" }
}

/// The plan goes on one line, as it is long and not for reading.
fn write(document: &Document<ClaimPlan>) -> String {
    let Document { format, version, producer, problem, verdict, plan } = document.clone();
    let plan = serde_json::value::to_raw_value(&plan).expect("every key of a plan is a string or a number");
    write::write(&Document { format, version, producer, problem, verdict, plan })
}

impl ClaimCertificate {
    pub(super) fn of(posed: &Posed, plan: ClaimPlan) -> Result<Self, InputError> {
        let document = Document {
            format: FORMAT.to_owned(),
            version: VERSION,
            producer: PRODUCER.to_owned(),
            problem: posed.written.statement.clone(),
            verdict: verdict(&plan).to_owned(),
            plan,
        };
        // Reading it back shows that it is within every limit of the reader.
        Self::from_json(&write(&document))
    }

    /// Reads the certificate of a claim, without checking it. Any other is an error.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        standard(|| {
            let document: Document<ClaimPlan> = file::read(text, Subject::Claim)?;
            let posed = Posed::new(document.problem.pose()?);
            if posed.claim.comparisons.is_empty() {
                return Err(InputError::new("the claim of this certificate compares nothing"));
            } else if document.verdict != verdict(&document.plan) {
                return Err(InputError::new(format!(
                    "the plan is for the verdict `{}`",
                    verdict(&document.plan)
                )));
            }
            Ok(Self { words: in_words(&posed, &document.plan), document, posed })
        })
    }

    /// The certificate as JSON.
    pub fn to_json(&self) -> String {
        write(&self.document)
    }

    /// Writes the certificate whole, or leaves `path` as it was. A file that is replaced keeps its mode.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write::save(path.as_ref(), &self.to_json())
    }

    /// Proves the statement again, with no search and in MPFR alone. `Ok` is never a refusal.
    ///
    /// Of the `options`, only threads, time limit, cancel flag and progress apply.
    pub fn check(&self, options: &Options) -> Result<Verdict, Error> {
        guarded(|| {
            let start = Instant::now();
            options.validate()?;
            let verdict =
                core::Verdict::replay(&self.posed.claim, &self.document.plan, &options.budget(start));
            let verdict = verdict.map_err(|refusal| Refusal::unproved(refusal.reason, start.elapsed()))?;
            Verdict::new(Arc::clone(&self.posed), Ok(verdict), start)
        })
    }
}

fn listed(items: Vec<String>) -> String {
    match &items[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

fn in_words(Posed { written, claim }: &Posed, plan: &ClaimPlan) -> String {
    let (ranges, exact): (Vec<_>, Vec<_>) = written.definitions.iter().partition(|own| own.ends.len() == 2);
    let mut text = String::new();
    if !exact.is_empty() {
        text = format!(
            "Let {}.\n",
            listed(exact.iter().map(|own| own.write().replacen('=', " = ", 1)).collect())
        );
    }
    let ranges = ranges.iter().map(|own| format!("{} in [{:#}, {:#}]", own.name, own.ends[0], own.ends[1]));
    let ranges = listed(ranges.collect());
    let existence = match claim.integrals.len() {
        0 => "each side is a real number",
        1 => "the integral converges absolutely, each side is a real number",
        _ => "the integrals converge absolutely, each side is a real number",
    };
    let (values, outcome) = match &plan.argument {
        Argument::Everywhere(_) => (format!("For all {ranges}, "), "holds"),
        Argument::Witness(cell, _) => {
            let values = Place::middle(claim, cell)
                .values()
                .into_iter()
                .map(|(name, value)| format!("{name} = {value}"));
            (format!("For {}, ", listed(values.collect())), "fails")
        }
    };
    let opening =
        if ranges.is_empty() { existence[..1].to_uppercase() + &existence[1..] } else { values + existence };
    format!("{text}{opening}, and the inequality\n\n    {}\n\n{outcome}.", written.text)
}

impl fmt::Display for ClaimCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words)
    }
}
