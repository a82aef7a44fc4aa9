//! Makes and saves certificates. The check does not come here: it believes nothing of a file.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use serde::Serialize;

use super::ends::{Ends, replay};
use super::file::{FORMAT, VERSION};
use super::{Certificate, ComplexCertificate, RefusalCertificate, complex, enclosure, refusal};
use crate::api::decimal::Decimals;
use crate::api::report::PRODUCER;
use crate::api::statement::Statement;
use crate::api::{Enclosure, Error, Options, Proved, ProvedComplex, Refusal};
use crate::budget::Budget;
use crate::environment::{guarded, standard};
use crate::formula::text::InputError;

impl Proved {
    /// The problem, the plan and the decimal ends, for anyone to check.
    ///
    /// Over a range of a parameter, each arithmetic gives a slightly different width. The check is
    /// then run once, within the limits of `options`, and the claim widened to hold its result.
    /// Fails if that run does, or if a formula, written out, would be too large to read back.
    pub fn certificate(&self, options: &Options) -> Result<Certificate, Error> {
        guarded(|| {
            let start = Instant::now();
            options.validate()?;
            let document = enclosure::Document {
                format: FORMAT.to_owned(),
                version: VERSION,
                producer: PRODUCER.to_owned(),
                problem: Statement::of(&self.problem),
                enclosure: to_claim(self, &options.budget(start), start)?,
                plan: self.outcome.plan.clone(),
            };
            // Reading it back shows that it is within every limit of the reader.
            Ok(Certificate::from_json(&write(&document))?)
        })
    }
}

impl ProvedComplex {
    /// As [`Proved::certificate`](crate::Proved::certificate), for both parts.
    pub fn certificate(&self, options: &Options) -> Result<ComplexCertificate, Error> {
        guarded(|| {
            let start = Instant::now();
            options.validate()?;
            let budget = options.budget(start);
            let document = complex::Document {
                format: FORMAT.to_owned(),
                version: VERSION,
                producer: PRODUCER.to_owned(),
                problem: Statement::of(&self.re().problem),
                enclosure: to_claim(self.re(), &budget, start)?,
                imag: to_claim(self.im(), &budget, start)?,
                plan: self.re().outcome.plan.clone(),
                imag_plan: self.im().outcome.plan.clone(),
            };
            Ok(ComplexCertificate::from_json(&write(&document))?)
        })
    }
}

impl Refusal {
    /// The problem and the proof of this refusal, for anyone to check.
    ///
    /// Fails for [`RefusalKind::Unproved`](crate::RefusalKind::Unproved), which claims nothing, and if a formula, written out,
    /// would be too large to read back.
    pub fn certificate(&self) -> Result<RefusalCertificate, InputError> {
        let (problem, refutation) = self
            .proof()
            .ok_or_else(|| InputError::new("this refusal claims nothing, so it has no certificate"))?;
        standard(|| {
            let document = refusal::Document {
                format: FORMAT.to_owned(),
                version: VERSION,
                producer: PRODUCER.to_owned(),
                problem: Statement::of(problem),
                refusal: self.kind().to_string(),
                refutation: refutation.clone(),
            };
            RefusalCertificate::from_json(&write(&document))
        })
    }
}

macro_rules! writers {
    ($($certificate:ty)*) => {$(
        impl $certificate {
            /// The certificate as JSON.
            pub fn to_json(&self) -> String {
                write(&self.document)
            }

            /// Writes the certificate whole, or leaves `path` as it was. A file that is replaced keeps its mode.
            pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
                save(path.as_ref(), &self.to_json())
            }
        }
    )*};
}
writers!(Certificate ComplexCertificate RefusalCertificate);

/// The printed ends, widened over a range of a parameter until they hold what the check will find.
fn to_claim(enclosure: &Enclosure, budget: &Budget, start: Instant) -> Result<Ends, Error> {
    let (problem, outcome) = (enclosure.integral(), &enclosure.outcome);
    if problem.ranged_parameters().next().is_none() {
        return Ok(Ends::from(&enclosure.decimals));
    }
    let again = replay(problem, &outcome.plan, budget, start)?;
    let lower = if again.lower < outcome.lower { &again.lower } else { &outcome.lower };
    let upper = if again.upper > outcome.upper { &again.upper } else { &outcome.upper };
    Ok(Ends::from(&Decimals::around(lower, upper, enclosure.most_digits)))
}

pub(in crate::api) fn write(document: &impl Serialize) -> String {
    serde_json::to_string_pretty(document).expect("every key of a certificate is a string") + "\n"
}

pub(in crate::api) fn save(path: &Path, text: &str) -> io::Result<()> {
    // Renaming would replace a link or a device, not write to it.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    if path.exists() && !path.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let create = |scratch: &Path| fs::File::create_new(scratch);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Ok(old) = fs::metadata(&path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
