//! One measurement, in a process of its own.

use std::process::Command;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use sincert::rug::Float;
use sincert::rug::ops::Pow;
use sincert::{Integral, Options};

use crate::Result;
use crate::peer::Peer;

/// A warm process makes from the first to the second number of calls, and fewer once this many seconds have passed.
const WARM_CALLS: (usize, usize, f64) = (3, 200, 0.15);
/// Enough for the ends of any case.
const BITS: u32 = 16_384;

#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub integrand: String,
    pub ranges: Vec<String>,
    pub digits: u32,
    /// With this the job is FLINT's: the log2 of the size of the answer.
    pub told: Option<i64>,
    /// Whether the call is repeated, on one thread.
    pub is_warm: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    /// Of the fastest call.
    pub seconds: f64,
    /// In hexadecimal.
    ends: [String; 2],
    /// The peak resident size, where the system tells it.
    pub megabytes: Option<f64>,
}

impl Job {
    pub fn new(integrand: &str, ranges: &[&str], digits: u32) -> Self {
        let ranges = ranges.iter().map(ToString::to_string).collect();
        Self { integrand: integrand.to_owned(), ranges, digits, told: None, is_warm: false }
    }

    pub fn in_new_process(&self) -> Result<Sample> {
        let job = serde_json::to_string(self)?;
        let done = Command::new(std::env::current_exe()?).args(["--job", &job]).output()?;
        if !done.status.success() {
            return Err(format!("{job} failed: {}", String::from_utf8_lossy(&done.stderr)).into());
        }
        Ok(serde_json::from_slice(&done.stdout)?)
    }

    pub fn here(&self) -> Result<Sample> {
        let (seconds, ends) = if let Some(log2_size) = self.told {
            let ranges: Vec<&str> = self.ranges.iter().map(String::as_str).collect();
            let peer = Peer::new(&self.integrand, &ranges, self.digits, log2_size);
            (self.fastest(|| peer.integrate()).0, peer.ends())
        } else {
            let options = Options::new().digits(self.digits);
            let options = if self.is_warm { options.threads(1) } else { options };
            let (seconds, proved) =
                self.fastest(|| Integral::parse(&self.integrand, &self.ranges)?.prove(&options));
            let proved = proved?;
            if proved.goal_met() != Some(true) {
                return Err(format!("the goal is missed: {proved}").into());
            }
            (seconds, <[&Float; 2]>::from(proved.ends()).map(Float::clone))
        };
        let ends = ends.map(|end| Float::with_val(BITS, end).to_string_radix(16, None));
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        let megabytes = peak.and_then(|peak| peak.trim().parse().ok()).map(|size: f64| size * 1024e-6);
        Ok(Sample { seconds, ends, megabytes })
    }

    fn fastest<T>(&self, call: impl Fn() -> T) -> (f64, T) {
        let (least, most, enough) = if self.is_warm { WARM_CALLS } else { (1, 1, 0.0) };
        let (mut calls, mut total, mut best) = (0, 0.0, f64::INFINITY);
        loop {
            let start = Instant::now();
            let result = call();
            let seconds = start.elapsed().as_secs_f64();
            (calls, total, best) = (calls + 1, total + seconds, best.min(seconds));
            if calls >= most || (calls >= least && total > enough) {
                return (best, result);
            }
        }
    }
}

impl Sample {
    fn ends(&self) -> [Float; 2] {
        self.ends
            .each_ref()
            .map(|end| Float::with_val(BITS, Float::parse_radix(end, 16).expect("MPFR wrote it")))
    }

    pub fn log2_size(&self) -> i64 {
        self.ends()[0].to_f64().abs().log2().round() as i64
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let ([a, b], [c, d]) = (self.ends(), other.ends());
        a <= d && c <= b
    }

    /// Whether the radius is at most 10^-digits times the size.
    pub fn has_digits(&self, digits: u32) -> bool {
        let [lower, upper] = self.ends();
        (upper - &lower) / 2 * Float::with_val(BITS, 10).pow(digits) <= lower.abs()
    }
}
