//! A count of work that no clock affects.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

/// The work that a search or a proof does between two checks, on average.
pub(super) const CHECK_NS: u64 = 30_000;

/// Counts work in nominal nanoseconds, so that the count is the same in every run and on every machine.
///
/// A check counts as [`CHECK_NS`], and a sum as its estimate. Checks within `Budget::map` do not count,
/// since tables are made there, and may be at hand from an earlier call.
#[derive(Debug, Default)]
pub(super) struct Meter {
    pub spent: AtomicU64,
    pub allowance: u64,
    pub open_maps: AtomicU32,
}

impl Meter {
    pub fn is_spent(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.allowance
    }

    /// Counts a check, and tells whether it fails.
    pub fn check(&self) -> bool {
        if self.open_maps.load(Ordering::Relaxed) == 0 {
            self.spent.fetch_add(CHECK_NS, Ordering::Relaxed);
        }
        self.is_spent()
    }

    pub fn pausing<T>(&self, work: impl FnOnce() -> T) -> T {
        self.open_maps.fetch_add(1, Ordering::Relaxed);
        let result = work();
        self.open_maps.fetch_sub(1, Ordering::Relaxed);
        result
    }
}
