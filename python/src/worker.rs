//! Runs a computation without the GIL, and answers Ctrl-C meanwhile.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use sincert::{Error, Options};

use crate::{failure, stack};

const LOOK_EVERY: Duration = Duration::from_millis(50);
/// As for a main thread. Python's own threads may have far less.
const STACK_BYTES: usize = 8 << 20;
/// The share of that which a main thread still has, deep in a program.
const ROOM_BYTES: usize = 7 << 20;

thread_local! {
    /// While a computation runs on this thread, when it last looked for signals.
    static LOOKED: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// Told the phase and the fraction of it that is done, on the calling thread.
pub type Progress<'py> = Option<Bound<'py, PyAny>>;

/// Stops the computation when its caller stops waiting.
struct Cancel(Arc<AtomicBool>);

impl Drop for Cancel {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub fn run<T: Send + 'static>(
    py: Python,
    options: &Options,
    progress: Progress,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    // A signal handler may call us in the middle of a computation.
    if progress.is_none() && LOOKED.get().is_none() && stack::room() >= ROOM_BYTES {
        run_here(py, options.clone(), work)
    } else {
        run_apart(py, options.clone(), progress, work)
    }
}

/// On the calling thread, since starting another takes longer than a small integral.
///
/// The library calls its observer on this thread several times a second, whichever threads do the work.
fn run_here<T: Send>(
    py: Python,
    options: Options,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (cancel, raised) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(None)));
    let slot = Arc::clone(&raised);
    let options = options.cancel_flag(Arc::clone(&cancel)).progress(move |_, _| {
        if LOOKED.get().is_some_and(|last| last.elapsed() >= LOOK_EVERY) && !cancel.load(Ordering::Relaxed) {
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
                cancel.store(true, Ordering::Relaxed);
            }
            LOOKED.set(Some(Instant::now()));
        }
    });
    LOOKED.set(Some(Instant::now()));
    let result = py.detach(|| catch_unwind(AssertUnwindSafe(|| work(&options))));
    LOOKED.set(None);
    if let Some(error) = raised.lock().unwrap_or_else(PoisonError::into_inner).take() {
        return Err(error);
    }
    result.map_err(|panic| fault(Some(panic)))?.map_err(failure::exception)
}

/// On a thread of its own, while the caller waits and passes on its progress.
fn run_apart<T: Send + 'static>(
    py: Python,
    options: Options,
    progress: Progress,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let cancel = Cancel(Arc::default());
    let latest = Arc::new(Mutex::new(None));
    let mut options = options.cancel_flag(Arc::clone(&cancel.0));
    if progress.is_some() {
        let latest = Arc::clone(&latest);
        options = options.progress(move |phase, fraction| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some((phase, fraction));
        });
    }
    let (sender, mut receiver) = mpsc::channel();
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        // Nobody receives it after an interrupt.
        let _ = sender.send(work(&options));
    })?;
    loop {
        let waiting = &mut receiver;
        let received = py.detach(move || waiting.recv_timeout(LOOK_EVERY));
        py.check_signals()?;
        let news = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some((observer, news)) = progress.as_ref().zip(news) {
            observer.call1(news)?;
        }
        match received {
            Ok(result) => return result.map_err(failure::exception),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(fault(worker.join().err())),
        }
    }
}

fn fault(panic: Option<Box<dyn Any + Send>>) -> PyErr {
    let message = panic.as_ref().and_then(|panic| {
        panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied())
    });
    PyRuntimeError::new_err(format!("a fault in sincert: {}", message.unwrap_or("a panic")))
}
