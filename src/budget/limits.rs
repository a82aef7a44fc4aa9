//! The limits on one computation. They can only end it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::meter::Meter;
use super::watch::{Observer, Watch, nanoseconds};

/// The time limit passed, or the caller cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

/// When a computation must end. It is cheap to clone, and the default is never.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    pub(super) watch: Option<Arc<Watch>>,
    pub(super) meter: Option<Arc<Meter>>,
    /// How many more looks find it unset. Clones share the count.
    #[cfg(test)]
    looks_left: Option<Arc<std::sync::atomic::AtomicI64>>,
}

impl Stop {
    /// Whether the time or the work is spent, or the caller has cancelled. It reads the clock, in about 25 ns.
    pub fn is_set(&self) -> bool {
        #[cfg(test)]
        if self.looks_left.as_ref().is_some_and(|left| left.fetch_sub(1, Ordering::Relaxed) <= 0) {
            return true;
        }
        let now = (self.deadline.is_some() || self.watch.is_some()).then(Instant::now);
        if let Some((watch, now)) = self.watch.as_ref().zip(now) {
            watch.pulse(now);
        }
        self.meter.as_ref().is_some_and(|meter| meter.check())
            || self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.zip(now).is_some_and(|(deadline, now)| now >= deadline)
    }
}

/// Limits on one computation. The default has none, and uses every core.
#[derive(Default)]
pub(crate) struct Budget {
    pub(super) stop: Stop,
    /// Whether the watch hears of this budget's phases.
    reports: bool,
    /// The nanoseconds of the current sums that are done, and their whole estimate.
    tally: Mutex<[f64; 2]>,
    pub(super) threads: Option<usize>,
    pub(super) pool: OnceLock<Option<ThreadPool>>,
}

impl Budget {
    pub fn new(
        deadline: Option<Instant>,
        cancel: Option<Arc<AtomicBool>>,
        observer: Option<Observer>,
        threads: Option<usize>,
    ) -> Self {
        let watch = observer.map(|observer| Arc::new(Watch::new(observer)));
        let reports = watch.is_some();
        Self {
            stop: Stop { deadline, cancel, watch, ..Stop::default() },
            reports,
            threads,
            ..Self::default()
        }
    }

    /// A budget on one thread that passes this many checks and fails all later ones.
    #[cfg(test)]
    pub fn counted(checks: u32) -> Self {
        let stop = Stop { looks_left: Some(Arc::new(i64::from(checks).into())), ..Stop::default() };
        Self { stop, threads: Some(1), ..Self::default() }
    }

    /// How many checks of a [`Self::counted`] budget have failed.
    #[cfg(test)]
    pub fn failed_checks(&self) -> u64 {
        self.stop.looks_left.as_ref().map_or(0, |left| left.load(Ordering::Relaxed).min(0).unsigned_abs())
    }

    /// The time left until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.stop.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// A budget for one step: on one thread, with no reports, and ending once it has counted this much `work`.
    ///
    /// Work is nominal time, which no clock affects. The step has a count of its own, in place of this budget's.
    pub fn within(&self, work: Duration) -> Self {
        let meter = Some(Arc::new(Meter { allowance: nanoseconds(work), ..Meter::default() }));
        Self { stop: Stop { meter, ..self.stop() }, threads: Some(1), ..Self::default() }
    }

    /// The work that a budget made by [`Self::within`] has counted.
    pub fn work(&self) -> Duration {
        Duration::from_nanos(self.stop.meter.as_ref().map_or(0, |meter| meter.spent.load(Ordering::Relaxed)))
    }

    /// Whether that work has passed its limit.
    ///
    /// What a search salvages from then on depends on the clock, so it must not steer another search.
    pub fn is_overworked(&self) -> bool {
        self.stop.meter.as_ref().is_some_and(|meter| meter.is_spent())
    }

    /// The stop condition alone, for a value that cannot borrow the budget.
    pub fn stop(&self) -> Stop {
        self.stop.clone()
    }

    /// Fails once the time or the work is spent, or the caller has cancelled.
    pub fn check(&self) -> Result<(), Stopped> {
        if self.stop.is_set() { Err(Stopped) } else { Ok(()) }
    }

    pub fn report(&self, phase: &'static str, fraction: f64) {
        if let Some(watch) = self.stop.watch.as_ref().filter(|_| self.reports) {
            watch.tell(Some((phase, fraction)));
        }
    }

    /// Starts the phase of sums, which [`Self::advance`] then fills.
    pub fn begin_sums(&self, total_ns: f64) {
        *self.tally.lock().unwrap_or_else(PoisonError::into_inner) = [0.0, total_ns];
    }

    pub fn advance(&self, ns: f64) {
        if let Some(meter) = &self.stop.meter {
            meter.spent.fetch_add(ns as u64, Ordering::Relaxed);
        }
        if self.reports {
            // The lock is held while reporting, so that fractions arrive in order.
            let mut tally = self.tally.lock().unwrap_or_else(PoisonError::into_inner);
            tally[0] += ns;
            self.report("sum", (tally[0] / tally[1]).min(1.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;
    use crate::budget::meter::CHECK_NS;

    #[test]
    fn work_is_counted_by_checks_and_estimates() {
        let step = Budget::default().within(Duration::from_nanos(3 * CHECK_NS + 500));
        step.advance(500.0);
        assert_eq!(step.map(100, 0.0, |_| step.check()).map(|jobs| jobs.len()), Ok(100));
        assert_eq!(step.work(), Duration::from_nanos(500));
        assert_eq!((0..9).take_while(|_| step.check().is_ok()).count(), 3);
        assert!(step.is_overworked() && step.map(1, 0.0, Ok).is_err());
    }

    #[test]
    fn the_calling_thread_has_a_pulse_whoever_does_the_work() {
        for threads in [1, 2] {
            let (flag, caller) = (Arc::new(AtomicBool::new(false)), thread::current().id());
            let heard = Arc::clone(&flag);
            let observer = move |_, _| heard.store(thread::current().id() == caller, Ordering::Relaxed);
            let budget = Budget::new(None, Some(flag), Some(Arc::new(observer)), Some(threads));
            let endless = |_| std::iter::repeat_with(|| budget.within(Duration::MAX).check()).collect();
            assert_eq!(budget.map::<()>(2, f64::INFINITY, endless), Err(Stopped));
        }
    }
}
