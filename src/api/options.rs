//! The goal of a computation, and the means that it may use.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use rug::Rational;

use super::{Assumptions, rational};
use crate::budget::{Budget, Observer};
use crate::formula::syntax::Formula;
use crate::formula::text::{InputError, excerpt};
use crate::region::problem::Problem;
use crate::search::{self, Choice, Settings};

/// The rule that forms the sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// The cheapest sound rule
    #[default]
    Auto,
    /// Okayama's modified Sinc formula
    Sinc,
    /// The original Sinc formula of Muhammad and Mori
    MuhammadMori,
    /// Gauss-Legendre or tanh-sinh on each axis
    Product,
}

/// The interval arithmetic in which the sum is formed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Arithmetic {
    /// The fastest one that reaches the goal
    #[default]
    Auto,
    /// IEEE 1788 intervals in double precision; on x86-64 the build must enable AVX and FMA
    Inari,
    /// Vector lanes in double precision
    Simd,
    /// MPFR, at any precision
    Mpfr,
}

/// The goal of a computation, and the means that it may use.
///
/// Values are checked when they are used.
#[derive(Clone)]
#[must_use]
pub struct Options {
    digits: u32,
    abs_tol: Option<Formula>,
    method: Method,
    arithmetic: Arithmetic,
    step: Option<Formula>,
    threads: Option<usize>,
    time_limit: Duration,
    cancel: Option<Arc<AtomicBool>>,
    progress: Option<Observer>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The most digits that can be asked for.
    pub const MAX_DIGITS: u32 = 10_000;
    /// The most threads that can be asked for.
    pub const MAX_THREADS: usize = 1024;

    /// Asks for 12 digits within 60 seconds, by any method, on every core.
    pub fn new() -> Self {
        Self {
            digits: 12,
            abs_tol: None,
            method: Method::Auto,
            arithmetic: Arithmetic::Auto,
            step: None,
            threads: None,
            time_limit: Duration::from_secs(60),
            cancel: None,
            progress: None,
        }
    }

    /// Asks for a radius of at most 10<sup>-digits</sup> times the least magnitude in the enclosure.
    pub fn digits(self, digits: u32) -> Self {
        Self { digits, ..self }
    }

    /// Also accepts a radius of at most this positive rational number.
    pub fn abs_tol(self, tolerance: impl Into<Formula>) -> Self {
        Self { abs_tol: Some(tolerance.into()), ..self }
    }

    /// Chooses the rule.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Chooses the arithmetic of the sum.
    pub fn arithmetic(self, arithmetic: Arithmetic) -> Self {
        Self { arithmetic, ..self }
    }

    /// Fixes the inner step of a Sinc formula at this positive rational number, with the theorem's
    /// cut-offs. There is then no goal, and [`digits`](Self::digits) sets only the working precision.
    pub fn step(self, step: impl Into<Formula>) -> Self {
        Self { step: Some(step.into()), ..self }
    }

    /// Uses at most this many threads. The result does not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Stops after this long with the best enclosure so far. `Duration::MAX` sets no limit.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Stops as at the time limit once `flag` is set, from any thread.
    pub fn cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Calls `observer`, from any thread, with the name of a phase and the fraction of it that is done.
    ///
    /// The calling thread also repeats the latest news every 50 ms or so, so that a host can answer signals there.
    pub fn progress(self, observer: impl Fn(&'static str, f64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(observer)), ..self }
    }

    /// Fails if a value is out of range, or two contradict each other, whatever the integral.
    pub fn validate(&self) -> Result<(), InputError> {
        self.checked().map(drop)
    }

    pub(super) fn checked(&self) -> Result<Settings, InputError> {
        if self.digits > Self::MAX_DIGITS {
            return Err(InputError::new(format!("the limit is {} digits", Self::MAX_DIGITS)));
        }
        if self.threads.is_some_and(|threads| !(1..=Self::MAX_THREADS).contains(&threads)) {
            return Err(InputError::new(format!("the number of threads is from 1 to {}", Self::MAX_THREADS)));
        }
        let method = match self.method {
            Method::Auto => search::Method::Auto,
            Method::Sinc => search::Method::Sinc,
            Method::MuhammadMori => search::Method::MuhammadMori,
            Method::Product if self.step.is_some() => return Err(not_for_products("a fixed step")),
            Method::Product => search::Method::Product,
        };
        let arithmetic = match self.arithmetic {
            Arithmetic::Auto => Choice::Auto,
            Arithmetic::Inari if cfg!(has_inari) => Choice::Inari,
            Arithmetic::Inari => {
                return Err(InputError::new("this build has no inari arithmetic")
                    .suggest("choose `simd`, or build again with RUSTFLAGS=-Ctarget-cpu=haswell"));
            }
            Arithmetic::Simd => Choice::Simd,
            Arithmetic::Mpfr => Choice::Mpfr,
        };
        let abs_tol =
            self.abs_tol.as_ref().map(|value| positive("the absolute tolerance", value)).transpose()?;
        let step = self.step.as_ref().map(|value| positive("the step", value)).transpose()?;
        Ok(Settings { digits: self.digits, abs_tol, method, arithmetic, step, assume: None })
    }

    pub(super) fn settings(
        &self,
        problem: &Problem,
        assumed: Option<&Assumptions>,
    ) -> Result<Settings, InputError> {
        if self.step.is_some() && problem.ranges.len() != 2 {
            return Err(InputError::new("a fixed step is for the Sinc formulas, which take two ranges"));
        }
        if assumed.is_some() && self.method == Method::Product {
            return Err(not_for_products("an assumption"));
        }
        Ok(Settings { assume: assumed.map(Assumptions::for_search), ..self.checked()? })
    }

    pub(super) fn budget(&self, start: Instant) -> Budget {
        Budget::new(
            start.checked_add(self.time_limit),
            self.cancel.clone(),
            self.progress.clone(),
            self.threads,
        )
    }
}

fn not_for_products(what: &str) -> InputError {
    InputError::new(format!("{what} is for the Sinc formulas, not for the method `product`"))
}

fn positive(what: &str, formula: &Formula) -> Result<Rational, InputError> {
    rational::value_of(formula).filter(|value| *value > 0).ok_or_else(|| {
        let given = excerpt(&formula.to_string());
        InputError::new(format!("{what} must be a positive rational number of ordinary size, not `{given}`"))
            .suggest("write it as in `1e-30`, `1/16` or `2^-100`")
    })
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("digits", &self.digits)
            .field("abs_tol", &self.abs_tol)
            .field("method", &self.method)
            .field("arithmetic", &self.arithmetic)
            .field("step", &self.step)
            .field("threads", &self.threads)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}
