//! Going from the host's environment to the standard one, and back.

use std::cell::Cell;
use std::hint::black_box;

use super::processor::{self, Registers};
use super::{caches, mpfr};

/// The host's environment is not the standard one, and cannot be changed on this processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this thread's floating-point arithmetic does not round to nearest, or drops subnormal numbers")]
pub(crate) struct Unsupported;

#[derive(Clone, Copy)]
struct Environment(Registers, mpfr::State);

impl Environment {
    const STANDARD: Self = Self(Registers::STANDARD, mpfr::State::STANDARD);

    fn read() -> Self {
        Self(Registers::read(), mpfr::State::read())
    }

    fn write(self) {
        self.0.write();
        self.1.write();
    }
}

/// The environment of the thread that called the library. Callbacks run in it, on any thread.
#[derive(Clone, Copy)]
pub(crate) struct Host(Environment);

thread_local! {
    /// Set while the library's own code runs on this thread.
    static HOST: Cell<Option<Host>> = const { Cell::new(None) };
}

impl Host {
    pub fn current() -> Self {
        HOST.get().unwrap_or_else(|| Self(Environment::read()))
    }

    /// As [`standard`], for a thread that works on behalf of this host.
    pub fn standard<T>(self, work: impl FnOnce() -> T) -> T {
        caches::free_caches_at_exit();
        run_in(Environment::STANDARD, Some(self), work)
    }
}

/// Runs `work` in the standard environment. Work that concludes from doubles needs [`guarded`].
pub(crate) fn standard<T>(work: impl FnOnce() -> T) -> T {
    Host::current().standard(work)
}

/// Runs `work` in the standard environment, or fails if there is no way to have it.
pub(crate) fn guarded<T, E: From<Unsupported>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    let verify =
        || (Registers::CAN_BE_SET || processor::behaves_as_standard()).then_some(()).ok_or(Unsupported);
    standard(|| {
        verify()?;
        let result = work();
        // A callback may have changed it.
        verify()?;
        result
    })
}

/// Runs the host's `callback` in the host's environment. Whatever it changes there is undone.
pub(crate) fn as_host<T>(callback: impl FnOnce() -> T) -> T {
    run_in(Host::current().0, None, callback)
}

fn run_in<T>(environment: Environment, host: Option<Host>, work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    call_in(environment, host, &mut || result = work.take().map(|work| work()));
    result.expect("the work is called once")
}

/// The compiler takes float operations to be independent of the environment, and moves them freely.
/// It cannot move one into or out of a call whose target it does not know.
#[inline(never)]
fn call_in(environment: Environment, host: Option<Host>, work: &mut dyn FnMut()) {
    struct Restore(Environment, Option<Host>);

    impl Drop for Restore {
        fn drop(&mut self) {
            self.0.write();
            HOST.set(self.1);
        }
    }

    let _also_on_unwinding = Restore(Environment::read(), HOST.replace(host));
    environment.write();
    black_box(work)();
}
