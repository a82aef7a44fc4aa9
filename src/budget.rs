//! The time, cancellation and threads that one computation may use.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::environment::{self, Host};

/// Starting threads costs about this much, so shorter jobs stay on the calling thread.
const WORTH_STARTING_NS: f64 = 600e3;
/// Waking threads that already run costs about this much.
const WORTH_WAKING_NS: f64 = 150e3;
/// The work that a search or a proof does between two checks, on average.
const CHECK_NS: u64 = 30_000;
/// How often an observer hears from the calling thread.
const PULSE: Duration = Duration::from_millis(50);

/// The time limit passed, or the caller cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

/// Told the name of a phase and the fraction of it that is done.
pub(crate) type Observer = Arc<dyn Fn(&'static str, f64) + Send + Sync>;

/// An observer, which also hears its latest news again on the calling thread, once in each [`PULSE`].
///
/// So a host that can answer signals only on that thread needs no thread for the work.
struct Watch {
    observer: Observer,
    caller: ThreadId,
    start: Instant,
    /// The time of the next pulse, in nanoseconds from the start.
    due: AtomicU64,
    /// It is locked while the observer runs, so that old news never follows new.
    latest: Mutex<(&'static str, f64)>,
}

impl Watch {
    fn new(observer: Observer) -> Self {
        let (due, latest) = (nanoseconds(PULSE).into(), Mutex::new(("proof", 0.0)));
        Self { observer, caller: thread::current().id(), start: Instant::now(), due, latest }
    }

    fn tell(&self, news: Option<(&'static str, f64)>) {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        *latest = news.unwrap_or(*latest);
        environment::as_host(|| (self.observer)(latest.0, latest.1));
    }

    fn is_caller(&self) -> bool {
        thread::current().id() == self.caller
    }

    fn pulse(&self, now: Instant) {
        if nanoseconds(now - self.start) >= self.due.load(Ordering::Relaxed) && self.is_caller() {
            self.tell(None);
            self.due.store(nanoseconds(self.start.elapsed() + PULSE), Ordering::Relaxed);
        }
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").finish_non_exhaustive()
    }
}

fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// Counts work in nominal nanoseconds, so that the count is the same in every run and on every machine.
///
/// A check counts as [`CHECK_NS`], and a sum as its estimate. Checks within [`Budget::map`] do not count,
/// since tables are made there, and may be at hand from an earlier call.
#[derive(Debug, Default)]
struct Meter {
    spent: AtomicU64,
    allowance: u64,
    open_maps: AtomicU32,
}

impl Meter {
    fn is_spent(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.allowance
    }

    /// Counts a check, and tells whether it fails.
    fn check(&self) -> bool {
        if self.open_maps.load(Ordering::Relaxed) == 0 {
            self.spent.fetch_add(CHECK_NS, Ordering::Relaxed);
        }
        self.is_spent()
    }

    fn pausing<T>(&self, work: impl FnOnce() -> T) -> T {
        self.open_maps.fetch_add(1, Ordering::Relaxed);
        let result = work();
        self.open_maps.fetch_sub(1, Ordering::Relaxed);
        result
    }
}

/// When a computation must end. It is cheap to clone, and the default is never.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    watch: Option<Arc<Watch>>,
    meter: Option<Arc<Meter>>,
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
    stop: Stop,
    /// Whether the watch hears of this budget's phases.
    reports: bool,
    /// The nanoseconds of the current sums that are done, and their whole estimate.
    tally: Mutex<[f64; 2]>,
    threads: Option<usize>,
    pool: OnceLock<Option<ThreadPool>>,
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

    /// Runs `job` for each index below `count`, and returns the results in order.
    ///
    /// `total_ns` estimates the whole work and only decides whether threads are used. Callers cut
    /// their work into jobs without regard to the number of threads, so results never depend on it.
    pub fn map<T: Send>(
        &self,
        count: usize,
        total_ns: f64,
        job: impl Fn(usize) -> Result<T, Stopped> + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let checked = |index| self.check().and_then(|()| job(index));
        let Some(pool) = self.pool_for(count, total_ns) else {
            let in_turn = || (0..count).map(checked).collect();
            return match &self.stop.meter {
                Some(meter) => meter.pausing(in_turn),
                None => in_turn(),
            };
        };
        let results: Vec<Mutex<Result<T, Stopped>>> = (0..count).map(|_| Mutex::new(Err(Stopped))).collect();
        spread(pool, self.stop.watch.as_deref(), count, &|index| {
            let result = checked(index);
            *results[index].lock().unwrap_or_else(PoisonError::into_inner) = result;
        });
        results
            .into_iter()
            .map(|result| result.into_inner().unwrap_or_else(PoisonError::into_inner))
            .collect()
    }

    fn pool_for(&self, count: usize, total_ns: f64) -> Option<&ThreadPool> {
        let threshold = if self.pool.get().is_some() { WORTH_WAKING_NS } else { WORTH_STARTING_NS };
        if count < 2 || total_ns < threshold || self.threads == Some(1) {
            return None;
        }
        let start = || ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0)).build().ok();
        self.pool.get_or_init(start).as_ref()
    }
}

/// Not generic, so that rayon's machinery is compiled once.
fn spread(pool: &ThreadPool, watch: Option<&Watch>, count: usize, job: &(dyn Fn(usize) + Sync)) {
    let host = Host::current();
    let run_all =
        || (0..count).into_par_iter().with_max_len(1).for_each(|index| host.standard(|| job(index)));
    // A caller that belongs to the host's own pool runs the host's jobs while it waits, and has no pulse.
    match watch.filter(|watch| watch.is_caller() && rayon::current_thread_index().is_none()) {
        None => environment::as_host(|| pool.install(run_all)),
        Some(watch) => pool.in_place_scope(|scope| {
            let (working, ended) = mpsc::channel::<()>();
            scope.spawn(move |_| {
                run_all();
                drop(working);
            });
            while ended.recv_timeout(PULSE) == Err(RecvTimeoutError::Timeout) {
                watch.pulse(Instant::now());
            }
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
