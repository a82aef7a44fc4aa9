//! The words for a certificate that is turned down.

use super::ends::Ends;
use super::file::Subject;
use crate::api::decimal::Decimals;
use crate::formula::text::InputError;
use crate::proof::outcome::Outcome;

pub(super) fn other_subject(found: Subject, expected: Subject) -> InputError {
    let name = |subject| match subject {
        Subject::Enclosure => "a real enclosure",
        Subject::Complex => "a complex enclosure",
        Subject::Refusal => "a refusal",
        Subject::Claim => "an inequality",
    };
    InputError::new(format!("this certificate is of {}, not of {}", name(found), name(expected)))
        .suggest("read it with `AnyCertificate`")
}

pub(super) fn not_within(outcome: &Outcome) -> String {
    let Ends { lower, upper } =
        Ends::from(&Decimals::around(&outcome.lower, &outcome.upper, outcome.bits.into()));
    format!("the plan proves [{lower}, {upper}], which is not within the claimed ends")
}
