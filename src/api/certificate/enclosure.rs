//! The certificate of an enclosure.

use std::fmt;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::ends::{self, Ends};
use super::file::{self, Subject};
use crate::api::statement::{Posed, Statement};
use crate::api::{Enclosure, Error, Options, Proved, claim};
use crate::environment::{guarded, standard};
use crate::formula::text::InputError;
use crate::proof::plan::Plan;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    pub format: String,
    pub version: u64,
    pub producer: String,
    pub problem: Statement,
    pub enclosure: Ends,
    pub plan: Plan,
}

/// An enclosure of an integral, with the plan of its proof. It displays as the claim.
///
/// A certificate that was read is not yet known to be true: [`check`](Self::check) decides that.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(super) document: Document,
    problem: Posed,
}

impl Certificate {
    /// The largest certificate that is read, in bytes.
    pub const MAX_BYTES: usize = file::MAX_BYTES;

    /// Reads the certificate of an enclosure, without checking its claim. Any other is an error.
    pub fn from_json(text: &str) -> Result<Self, InputError> {
        standard(|| {
            let document: Document = file::read(text, Subject::Enclosure)?;
            ends::validate(&document.enclosure)?;
            let problem = document.problem.problem()?;
            if problem.imaginary.is_some() {
                return Err(InputError::new("the integral is complex, and the certificate has no `imag`"));
            }
            Ok(Self { document, problem })
        })
    }

    /// The claimed lower end.
    pub fn lower(&self) -> &str {
        &self.document.enclosure.lower
    }

    /// The claimed upper end.
    pub fn upper(&self) -> &str {
        &self.document.enclosure.upper
    }

    /// Proves the claim again, with no search and in MPFR alone, or refuses it.
    ///
    /// The binary ends of the result lie within the claimed ones. Of the `options`, only threads,
    /// time limit, cancel flag and progress apply.
    pub fn check(&self, options: &Options) -> Result<Proved, Error> {
        guarded(|| {
            let (start, Document { plan, enclosure, .. }) = (Instant::now(), &self.document);
            options.validate()?;
            let outcome = ends::confirm(&self.problem, plan, enclosure, &options.budget(start), start)?;
            Ok(Proved(Enclosure::new(self.problem.clone(), outcome, None, None, || start.elapsed())))
        })
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&claim::enclosed(
            &self.document.problem,
            &self.problem,
            [(None, &self.document.enclosure)],
        ))
    }
}
