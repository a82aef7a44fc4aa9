//! The certificate that an integral does not exist.

use std::fmt;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::file::{self, Subject};
use crate::api::statement::{Posed, Statement};
use crate::api::{Error, Options, Refusal, RefusalKind, claim};
use crate::environment::{guarded, standard};
use crate::formula::text::InputError;
use crate::proof;
use crate::proof::refusal::Refutation;
use crate::region::problem::Problem;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    pub format: String,
    pub version: u64,
    pub producer: String,
    pub problem: Statement,
    pub refusal: String,
    pub refutation: Refutation,
}

/// The claim that an integral is divergent or undefined, with the place that shows it. It displays as the claim.
///
/// A certificate that was read is not yet known to be true: [`check`](Self::check) decides that.
#[derive(Clone, Debug)]
pub struct RefusalCertificate {
    pub(super) document: Document,
    problem: Posed,
}

impl RefusalCertificate {
    /// Reads the certificate of a refusal, without checking its claim. Any other is an error.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        standard(|| {
            let document: Document = file::read(text, Subject::Refusal)?;
            let certificate = Self { problem: document.problem.problem()?, document };
            let kind = certificate.kind().to_string();
            if certificate.document.refusal != kind {
                return Err(InputError::new(format!("the refutation is for the refusal `{kind}`")));
            }
            Ok(certificate)
        })
    }

    /// What is claimed. It is never [`RefusalKind::Unproved`].
    pub fn kind(&self) -> RefusalKind {
        RefusalKind::of(self.document.refutation.verdict())
    }

    /// Proves the claim again, with no search and in MPFR alone. `Ok` is the refusal so proved.
    ///
    /// Of the `options`, only threads, time limit, cancel flag and progress apply.
    pub fn check(&self, options: &Options) -> Result<Refusal, Error> {
        guarded(|| {
            let start = Instant::now();
            options.validate()?;
            let budget = options.budget(start);
            let replay = |part: &Problem| proof::replay_refutation(part, &self.document.refutation, &budget);
            // A complex integral exists only if both its parts do.
            match replay(&self.problem)
                .or_else(|failed| self.problem.imaginary.as_ref().map_or(Err(failed), replay))
            {
                Ok(proved) => Ok(Refusal::about(&self.problem, proved, start.elapsed())),
                Err(failed) => Err(Refusal::unproved(failed.reason, start.elapsed()).into()),
            }
        })
    }
}

impl fmt::Display for RefusalCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&claim::refuted(
            &self.document.problem,
            &self.problem,
            self.document.refutation.verdict(),
        ))
    }
}
