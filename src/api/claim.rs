//! What is claimed of an integral, in words.

use super::certificate::Ends;
use super::enclosure::Part;
use super::statement::{Posed, Statement};
use crate::proof::refusal::Verdict;
use crate::region::problem::Sense;

fn concluded(subject: impl IntoIterator<Item = String>, conclusion: String) -> String {
    subject.into_iter().chain([conclusion]).map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}

pub(super) fn existence(problem: &Posed) -> &'static str {
    match problem.stated.sense {
        Sense::Absolute => "converges absolutely",
        Sense::Improper => "exists as an improper integral",
        Sense::PrincipalValue => "exists as a Cauchy principal value",
    }
}

/// Takes the ends of the whole value, or of some of its parts.
pub(super) fn enclosed<'a>(
    statement: &Statement,
    problem: &Posed,
    ends: impl IntoIterator<Item = (Option<Part>, &'a Ends)>,
) -> String {
    let place = |(part, Ends { lower, upper }): (Option<Part>, &Ends)| match part {
        None => format!(" and lies in [{lower}, {upper}]"),
        Some(part) => format!("\n  and its {} lies in [{lower}, {upper}]", part.name()),
    };
    concluded(
        statement.in_words(problem),
        format!("{}{}", existence(problem), String::from_iter(ends.into_iter().map(place))),
    )
}

pub(super) fn refuted(statement: &Statement, problem: &Posed, verdict: Verdict) -> String {
    let failure = match verdict {
        Verdict::Divergent => match problem.stated.sense {
            Sense::Absolute => "does not converge absolutely",
            Sense::Improper => "does not exist as an improper integral",
            Sense::PrincipalValue => "does not exist as a Cauchy principal value",
        },
        Verdict::Undefined if problem.imaginary.is_some() => {
            "has an integrand or a limit with no value on a set of positive measure"
        }
        Verdict::Undefined => "has an integrand or a limit that is not real on a set of positive measure",
        Verdict::Unproved => "may or may not exist",
    };
    let for_some =
        |line: String| line.strip_prefix("for every").map(|rest| format!("for some {rest}")).unwrap_or(line);
    concluded(statement.in_words(problem).into_iter().map(for_some), failure.to_owned())
}
