//! Runs jobs on threads, and returns their results in order.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::watch::{PULSE, Watch};
use super::{Budget, Stopped};
use crate::environment::{self, Host};

/// Starting threads costs about this much, so shorter jobs stay on the calling thread.
const WORTH_STARTING_NS: f64 = 600e3;
/// Waking threads that already run costs about this much.
const WORTH_WAKING_NS: f64 = 150e3;

impl Budget {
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
