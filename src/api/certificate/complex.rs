//! The certificate of a complex value.

use std::fmt;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::ends::{self, Ends};
use super::file::{self, Subject};
use crate::api::enclosure::Part;
use crate::api::statement::{Posed, Statement};
use crate::api::{Error, Options, ProvedComplex, claim};
use crate::environment::{guarded, standard};
use crate::formula::text::InputError;
use crate::proof::plan::Plan;
use crate::region::problem::Problem;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    pub format: String,
    pub version: u64,
    pub producer: String,
    pub problem: Statement,
    pub enclosure: Ends,
    pub imag: Ends,
    pub plan: Plan,
    pub imag_plan: Plan,
}

/// A rectangle round a complex integral, with the plan of the proof of each part. It displays as the claim.
///
/// A certificate that was read is not yet known to be true: [`check`](Self::check) decides that.
#[derive(Clone, Debug)]
pub struct ComplexCertificate {
    pub(super) document: Document,
    problem: Posed,
    imaginary: Problem,
}

impl ComplexCertificate {
    /// Reads the certificate of a complex value, without checking its claim. Any other is an error.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        standard(|| {
            let document: Document = file::read(text, Subject::Complex)?;
            ends::validate(&document.enclosure).and(ends::validate(&document.imag))?;
            let problem = document.problem.problem()?;
            let is_real = || InputError::new("the integral is real, and the certificate has `imag`");
            Ok(Self { imaginary: problem.imaginary.clone().ok_or_else(is_real)?, document, problem })
        })
    }

    /// The claimed ends of the real part.
    pub fn re(&self) -> (&str, &str) {
        (&self.document.enclosure.lower, &self.document.enclosure.upper)
    }

    /// The claimed ends of the imaginary part.
    pub fn im(&self) -> (&str, &str) {
        (&self.document.imag.lower, &self.document.imag.upper)
    }

    /// As [`Certificate::check`](crate::Certificate::check), for both parts.
    pub fn check(&self, options: &Options) -> Result<ProvedComplex, Error> {
        guarded(|| {
            let (start, Document { enclosure, imag, plan, imag_plan, .. }) = (Instant::now(), &self.document);
            options.validate()?;
            let budget = options.budget(start);
            let re = ends::confirm(&self.problem, plan, enclosure, &budget, start)?;
            let im = ends::confirm(&self.imaginary, imag_plan, imag, &budget, start)?;
            Ok(ProvedComplex::new(&self.problem, [re, im], None, start.elapsed()))
        })
    }
}

impl fmt::Display for ComplexCertificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            [(Some(Part::Real), &self.document.enclosure), (Some(Part::Imaginary), &self.document.imag)];
        f.write_str(&claim::enclosed(&self.document.problem, &self.problem, parts))
    }
}
