//! What became of a claim, as text and as JSON.

use std::fmt::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rug::{Float, Rational};
use serde::{Serialize, Serializer};

use super::ClaimCertificate;
use super::claim::Posed;
use super::places::{Place, decimals};
use crate::api::binding::claim::ClaimStatement;
use crate::api::certificate::Ends;
use crate::api::report::PRODUCER;
use crate::api::{Error, Options, Refusal};
use crate::environment::guarded;
use crate::proof::claim::cell::Cell;
use crate::proof::claim::plan::{Argument, Step};
use crate::proof::claim::{self as core, Bounds};
use crate::search::claims::{self, Undecided};

/// The most proved boxes that a refusal lists, as JSON and as text.
const MOST_BOXES: [usize; 2] = [1000, 6];

/// A claim is proved, disproved at a witness, or refused. It displays and serializes as the command's report.
#[derive(Clone, Debug)]
pub struct Verdict {
    posed: Arc<Posed>,
    decided: Result<core::Verdict, Refusal>,
    details: Details,
    elapsed: Duration,
}

#[derive(Clone, Debug, Default, Serialize)]
struct Details {
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Place>,
    /// At the witness.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sides: Vec<Ends>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<Ends>,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_share: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    proved_boxes: Vec<Place>,
    #[serde(skip_serializing_if = "Option::is_none")]
    boxes: Option<usize>,
}

fn volume(cell: &Cell) -> Rational {
    cell.0.values().map(|span| span.radius() * 2u32).product()
}

/// Enough digits to show on which side of each other the sides lie.
fn sides_at(witness: &Bounds) -> Vec<Ends> {
    let ends: Vec<[Float; 2]> =
        witness.sides().iter().map(|side| [side.floor(), -side.negated().floor()]).collect();
    let agreement = |pair: &[[Float; 2]]| {
        Some(pair[0][0].get_exp()? - Float::with_val(24, &pair[0][0] - &pair[1][0]).get_exp()?)
    };
    let bits = ends.windows(2).filter_map(agreement).max().unwrap_or(0).clamp(20, 40_000);
    let finite = ends.iter().all(|ends| ends.iter().all(Float::is_finite));
    ends.iter().filter(|_| finite).map(|ends| decimals(ends, i64::from(bits) * 3 / 10 + 5)).collect()
}

impl Verdict {
    pub(super) fn new(
        posed: Arc<Posed>,
        found: Result<core::Verdict, Box<Undecided>>,
        start: Instant,
    ) -> Result<Self, Error> {
        let (claim, mut details) = (&posed.claim, Details::default());
        let decided = match found {
            Ok(verdict) if !verdict.is_about(claim) => {
                return Err(Refusal::unproved(
                    "the search answered another question".to_owned(),
                    start.elapsed(),
                )
                .into());
            }
            Ok(verdict) => {
                match verdict.argument() {
                    Argument::Everywhere(steps) => {
                        details.boxes =
                            Some(steps.iter().filter(|step| matches!(step, Step::Leaf(_))).count());
                    }
                    Argument::Witness(cell, bounds) => {
                        (details.witness, details.sides) =
                            (Some(Place::middle(claim, cell)), sides_at(bounds));
                    }
                }
                Ok(verdict)
            }
            Err(undecided) => {
                let Undecided { refusal, cell, gap, proved } = *undecided;
                details.undecided = Some(Place::around(claim, &[cell]));
                details.gap = gap.map(|ends| decimals(&ends, 3));
                details.proved_share = Some(proved.iter().map(volume).sum::<Rational>().to_f64());
                details.proved_boxes =
                    proved.iter().take(MOST_BOXES[0]).map(|cell| Place::cell(claim, cell)).collect();
                Err(Refusal::new(refusal, start.elapsed()))
            }
        };
        Ok(Self { posed, decided, details, elapsed: start.elapsed() })
    }

    /// True if the claim is proved, false if it is disproved, and `None` if it is refused.
    pub fn holds(&self) -> Option<bool> {
        self.decided.as_ref().ok().map(|verdict| verdict.witness().is_none())
    }

    /// If the claim is disproved: each parameter that has a range, with an exact value at which
    /// all sides exist and a comparison fails.
    pub fn witness(&self) -> Vec<(String, String)> {
        self.details.witness.as_ref().map_or(Vec::new(), Place::values)
    }

    /// Why the claim is neither proved nor disproved.
    pub fn refusal(&self) -> Option<&Refusal> {
        self.decided.as_ref().err()
    }

    /// If the claim is refused: each parameter that has a range, with the exact ends of the box that the reason is about.
    pub fn undecided(&self) -> Vec<(String, [String; 2])> {
        self.details.undecided.as_ref().map_or(Vec::new(), Place::ranges)
    }

    /// The time from the start to the verdict.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The claim with its whole proof, or with its witness, for anyone to check.
    ///
    /// This takes about as long as the check, within the limits of `options`. Fails for a refusal.
    pub fn certificate(&self, options: &Options) -> Result<ClaimCertificate, Error> {
        guarded(|| {
            let (start, verdict) = (Instant::now(), self.decided.as_ref().map_err(Refusal::clone)?);
            let confirmed =
                claims::confirm(&self.posed.claim, verdict, &options.checked()?, &options.budget(start));
            let confirmed = confirmed.map_err(|refusal| Refusal::new(refusal, start.elapsed()))?;
            Ok(ClaimCertificate::of(&self.posed, confirmed.plan())?)
        })
    }

    fn status(&self) -> &'static str {
        self.holds().map_or("refused", |holds| if holds { "proved" } else { "disproved" })
    }
}

pub(super) fn row(out: &mut impl Write, name: &str, value: impl fmt::Display) -> fmt::Result {
    write!(out, "\n  {name:<12} {value}")
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Details { witness, sides, undecided, gap, proved_share, proved_boxes, boxes }, written) =
            (&self.details, &self.posed.written);
        f.write_str(self.status())?;
        if let Some(refusal) = self.refusal() {
            write!(f, ", {refusal}")?;
        }
        row(f, "claim", &written.text)?;
        let whole = Place::cell(&self.posed.claim, &Cell::default());
        for (name, place) in
            [("for every", Some(&whole)), ("fails at", witness.as_ref()), ("undecided", undecided.as_ref())]
        {
            place.filter(|place| !place.is_empty()).map_or(Ok(()), |place| row(f, name, place))?;
        }
        for (index, side) in sides.iter().enumerate() {
            row(f, &format!("side {}", index + 1), format_args!("[{}, {}]", side.lower, side.upper))?;
        }
        if let Some(gap) = gap {
            row(f, "margin there", format_args!("[{}, {}]", gap.lower, gap.upper))?;
        }
        if let Some(share) = proved_share.filter(|_| !proved_boxes.is_empty()) {
            row(
                f,
                "proved on",
                format_args!("{}% of the box, including", (share * 1e6).floor().min(999_999.0) / 1e4),
            )?;
            proved_boxes.iter().take(MOST_BOXES[1]).try_for_each(|place| row(f, "", place))?;
        }
        boxes.filter(|_| !whole.is_empty()).map_or(Ok(()), |boxes| row(f, "boxes", boxes))?;
        row(f, "time", format_args!("{:.2?}", self.elapsed))
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Report<'a> {
            status: &'static str,
            #[serde(skip_serializing_if = "Option::is_none")]
            kind: Option<String>,
            #[serde(skip_serializing_if = "Option::is_none")]
            reason: Option<&'a str>,
            #[serde(flatten)]
            details: &'a Details,
            seconds: f64,
            problem: &'a ClaimStatement,
            producer: &'static str,
        }
        let report = Report {
            status: self.status(),
            kind: self.refusal().map(|refusal| refusal.kind().to_string()),
            reason: self.refusal().map(Refusal::reason),
            details: &self.details,
            seconds: crate::environment::standard(|| self.elapsed.as_secs_f64()),
            problem: &self.posed.written.statement,
            producer: PRODUCER,
        };
        report.serialize(serializer)
    }
}
