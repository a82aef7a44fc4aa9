//! Tells an observer of the progress.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::environment;

/// How often an observer hears from the calling thread.
pub(super) const PULSE: Duration = Duration::from_millis(50);

/// Told the name of a phase and the fraction of it that is done.
pub(crate) type Observer = Arc<dyn Fn(&'static str, f64) + Send + Sync>;

/// An observer, which also hears its latest news again on the calling thread, once in each [`PULSE`].
///
/// So a host that can answer signals only on that thread needs no thread for the work.
pub(super) struct Watch {
    observer: Observer,
    caller: ThreadId,
    start: Instant,
    /// The time of the next pulse, in nanoseconds from the start.
    due: AtomicU64,
    /// It is locked while the observer runs, so that old news never follows new.
    latest: Mutex<(&'static str, f64)>,
}

impl Watch {
    pub fn new(observer: Observer) -> Self {
        let (due, latest) = (nanoseconds(PULSE).into(), Mutex::new(("proof", 0.0)));
        Self { observer, caller: thread::current().id(), start: Instant::now(), due, latest }
    }

    pub fn tell(&self, news: Option<(&'static str, f64)>) {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        *latest = news.unwrap_or(*latest);
        environment::as_host(|| (self.observer)(latest.0, latest.1));
    }

    pub fn is_caller(&self) -> bool {
        thread::current().id() == self.caller
    }

    pub fn pulse(&self, now: Instant) {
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

pub(super) fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}
