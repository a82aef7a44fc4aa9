//! Frees what MPFR remembers, such as π, for each thread.

/// Makes this thread free MPFR's caches when it ends, whoever started it.
pub(super) fn free_caches_at_exit() {
    struct Caches;

    impl Drop for Caches {
        fn drop(&mut self) {
            rug::float::free_cache(rug::float::FreeCache::Local);
        }
    }

    thread_local!(static CACHES: Caches = const { Caches });
    // This fails only in a thread that is already ending.
    let _ = CACHES.try_with(|_| ());
}
