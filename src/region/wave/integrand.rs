//! What a region integrates, and how its integral counts.

use super::euler::Wave;
use crate::formula::syntax::Formula;
use crate::region::End;

/// Stands for the centre of a fold that has no formula. No user can type it.
pub(crate) const CENTRE: &str = "the pole";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Integrand {
    /// The problem's own.
    Typed,
    /// The same, with no rewriting.
    Verbatim,
    /// The problem's own at centre + t and at centre - t, added. The variable stands for t.
    Folded { formula: Formula, centre: End },
    /// A formula that transformations led to, and those in words.
    Derived { formula: Formula, story: String },
    /// Something whose integral is at most 2 to this power in size.
    Bounded(i64),
    /// A weighted sum of a wave's first arches, moved onto the first.
    Arches(Wave),
    /// What that sum leaves out of the wave's integral. It can only be bounded.
    Rest(Wave),
}

/// Marks a part of one of two integrals that are multiplied, and then divided by 2^`log2_scale`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Factor {
    pub is_second: bool,
    pub log2_scale: i32,
}

impl Integrand {
    pub fn describe(&self) -> Option<String> {
        match self {
            Self::Typed | Self::Verbatim => None,
            Self::Folded { centre, .. } => Some(format!("as the distance from {centre}, both sides added")),
            Self::Derived { story, .. } => Some(story.clone()),
            Self::Bounded(_) => Some("what fading leaves of the waves".to_owned()),
            Self::Arches(wave) => Some(format!("the averaged arches of {}", wave.describe())),
            Self::Rest(wave) => Some(format!("the rest of {}", wave.describe())),
        }
    }
}
