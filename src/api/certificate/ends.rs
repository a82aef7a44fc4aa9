//! The claimed ends of one real integral: read and confirmed.

use std::time::Instant;

use rug::Float;
use rug::float::Round;
use serde::{Deserialize, Serialize};

use super::fault::not_within;
use crate::api::{Error, Refusal};
use crate::budget::Budget;
use crate::formula::text::{InputError, excerpt};
use crate::proof;
use crate::proof::outcome::Outcome;
use crate::proof::plan::Plan;
use crate::region::problem::Problem;

/// The longest claimed end, in bytes.
const MAX_END_LENGTH: usize = 100_000;

/// An interval, by its decimal ends.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::api) struct Ends {
    pub lower: String,
    pub upper: String,
}

pub(super) fn validate(claim: &Ends) -> Result<(), InputError> {
    [&claim.lower, &claim.upper].into_iter().try_for_each(|end| read_end(end, 2, Round::Up).map(drop))
}

/// What `plan` proves, if that lies within the `claim`.
pub(super) fn confirm(
    problem: &Problem,
    plan: &Plan,
    claim: &Ends,
    budget: &Budget,
    start: Instant,
) -> Result<Outcome, Error> {
    let outcome = replay(problem, plan, budget, start)?;
    // Rounding the claim inward can only make it harder to accept.
    if read_end(&claim.lower, outcome.lower.prec(), Round::Up)? <= outcome.lower
        && read_end(&claim.upper, outcome.upper.prec(), Round::Down)? >= outcome.upper
    {
        return Ok(outcome);
    }
    Err(Refusal::unproved(not_within(&outcome), start.elapsed()).into())
}

pub(super) fn replay(
    problem: &Problem,
    plan: &Plan,
    budget: &Budget,
    start: Instant,
) -> Result<Outcome, Error> {
    proof::replay(problem, plan, budget)
        .map_err(|refusal| Refusal::unproved(refusal.reason, start.elapsed()).into())
}

fn read_end(text: &str, bits: u32, direction: Round) -> Result<Float, InputError> {
    // rug would also take `inf`, `nan`, spaces and other notations.
    let plain = text.len() <= MAX_END_LENGTH && text.bytes().all(|byte| b"0123456789+-.eE".contains(&byte));
    match plain.then(|| Float::parse(text)) {
        Some(Ok(value)) => Ok(Float::with_val_round(bits, value, direction).0),
        _ => Err(InputError::new(format!("the claimed end {:?} is not a decimal number", excerpt(text)))),
    }
}
