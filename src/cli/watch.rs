//! Ctrl-C and the progress bar.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use sincert::Options;

const BAR_AFTER: Duration = Duration::from_millis(500);
const REDRAW_AFTER: Duration = Duration::from_millis(100);
const BAR_STEPS: u64 = 1000;

/// Makes Ctrl-C stop the computation with the best enclosure so far. A second one ends the process.
pub fn stop_on_interrupt(options: Options) -> Options {
    let interrupted = Arc::new(AtomicBool::new(false));
    // If no handler can be set, Ctrl-C keeps its usual effect.
    let _ = flag::register_conditional_default(SIGINT, Arc::clone(&interrupted))
        .and_then(|_| flag::register(SIGINT, Arc::clone(&interrupted)));
    options.cancel_flag(interrupted)
}

/// Runs `work`, with a progress bar if it takes long and standard error is a terminal.
pub fn with_progress<T>(options: Options, work: impl FnOnce(&Options) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(&options);
    }
    let style = ProgressStyle::with_template("{msg:16} {wide_bar} {percent:>3}% {elapsed:>4}");
    let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::hidden())
        .with_style(style.expect("the template is valid"))
        .with_message("working");
    let observed = bar.clone();
    let options = options.progress(move |phase, fraction| {
        observed.set_message(phase);
        observed.set_position((fraction * BAR_STEPS as f64) as u64);
    });
    thread::scope(|scope| {
        // Dropped when the work ends, which wakes the thread that draws.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let goes_on = |wait| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if goes_on(BAR_AFTER) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while goes_on(REDRAW_AFTER) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        work(&options)
    })
}
