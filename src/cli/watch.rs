//! Ctrl-C and the progress bar. Neither starts a thread for a short run.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use sincert::Options;

const BAR_AFTER: Duration = Duration::from_millis(500);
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
    let bar = Arc::new(OnceLock::new());
    let (start, shared) = (Instant::now(), Arc::clone(&bar));
    let result = work(&options.progress(move |phase, fraction| {
        if start.elapsed() >= BAR_AFTER {
            let bar = shared.get_or_init(|| new_bar().with_elapsed(start.elapsed()));
            bar.set_message(phase.to_owned());
            bar.set_position((fraction * BAR_STEPS as f64) as u64);
        }
    }));
    if let Some(bar) = bar.get() {
        bar.finish_and_clear();
    }
    result
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:12} {wide_bar} {percent:>3}% {elapsed:>4}");
    let bar = ProgressBar::new(BAR_STEPS).with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}
