//! `sincert batch`: one thread reads, a pool solves, and the main thread prints in order. Or one thread does all.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use clap::Args;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Serialize;
use serde_json::value::RawValue;
use sincert::Options;

use super::arguments::{Goal, Resources};
use super::entries::{Entries, Line};
use super::input;
use super::job::Job;
use super::output::{self, Exit, Failure};

/// Lines in flight for each thread. It bounds the memory, and lets the rest go on past a slow line.
const LINES_PER_THREAD: usize = 64;

const EXAMPLES: &str = r#"Each line is an object with `f` and `ranges`, and optionally `id`, `digits`, `abs_tol`, `let`, `where`
and `assume`. Each gets one JSON report, in order. The exit status is the worst: 2, then 3, then 4.

Example:
  echo '{"id": 1, "f": "x^a", "ranges": ["x=0..1"], "let": {"a": "1/3"}}' | sincert batch -"#;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Batch {
    /// A JSON Lines file or a JSON array of the same objects, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    goal: Goal,

    #[command(flatten)]
    resources: Resources,

    /// Accepted for symmetry with `integrate`: a batch always prints JSON.
    #[arg(long, hide = true)]
    json: bool,
}

/// The report for one line, and the exit that it calls for.
type Finished = (String, Exit);

impl Batch {
    pub fn run(self) -> Result<Exit, Failure> {
        let options = self.goal.apply(self.resources.options())?;
        options.validate()?;
        let unreadable = |error| Failure::file("read", &self.file, error);
        let lines = Entries::new(input::open(&self.file).map_err(unreadable)?);
        let (threads, options) = (self.resources.threads.unwrap_or(0), options.threads(1));
        let mut tally = Tally { worst: Exit::Met, first_worst: 0, total: 0, missed: 0 };
        if threads == 1 {
            // Handing a short job from thread to thread would cost more than the job.
            for (line, number) in lines.zip(1..) {
                let line = line.map_err(unreadable)?;
                let solve = AssertUnwindSafe(|| solve(&line, number, &options));
                if !is_blank(&line) && !tally.print(number, catch_unwind(solve).ok())? {
                    return Ok(tally.worst);
                }
            }
            return Ok(tally.finish());
        }
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            // A line whose job panics never sends its report, which the loop below notices.
            .panic_handler(drop)
            .build()
            .map_err(|error| Failure::BadInput(format!("cannot start threads: {error}")))?;

        let (queue, in_order) = mpsc::sync_channel(LINES_PER_THREAD * pool.current_num_threads());
        let reader = thread::spawn(move || dispatch(lines, &pool, &options, &queue));
        for (number, pending) in in_order {
            if !tally.print(number, pending.recv().ok())? {
                return Ok(tally.worst);
            }
        }
        reader.join().expect("the reader only reads and queues").map_err(unreadable)?;
        Ok(tally.finish())
    }
}

/// What the lines so far came to.
struct Tally {
    worst: Exit,
    first_worst: u64,
    total: u64,
    missed: u64,
}

impl Tally {
    /// Prints a line's report, which a panic may have lost. False once nobody reads the output.
    fn print(&mut self, number: u64, finished: Option<Finished>) -> Result<bool, Failure> {
        let lost = || failed(None, number, Failure::BadInput("an internal error stopped this line".into()));
        let (report, exit) = finished.unwrap_or_else(lost);
        if exit > self.worst {
            (self.worst, self.first_worst) = (exit, number);
        }
        self.total += 1;
        self.missed += u64::from(exit != Exit::Met);
        output::print(report)
    }

    fn finish(self) -> Exit {
        let Self { worst, first_worst, total, missed } = self;
        if missed > 0 {
            output::note(format_args!(
                "{missed} of {total} lines have no enclosure that meets the goal; see the report for line {first_worst}"
            ));
        }
        worst
    }
}

fn is_blank(line: &Line) -> bool {
    line.as_ref().is_ok_and(String::is_empty)
}

fn dispatch(
    lines: impl Iterator<Item = io::Result<Line>>,
    pool: &ThreadPool,
    options: &Options,
    queue: &SyncSender<(u64, Receiver<Finished>)>,
) -> io::Result<()> {
    for (line, number) in lines.zip(1..) {
        let line = line?;
        if is_blank(&line) {
            continue;
        }
        let (sender, pending) = mpsc::sync_channel(1);
        if queue.send((number, pending)).is_err() {
            break;
        }
        let options = options.clone();
        // Sending fails only once nobody reads the output.
        pool.spawn_fifo(move || drop(sender.send(solve(&line, number, &options))));
    }
    Ok(())
}

fn solve(line: &Line, number: u64, options: &Options) -> Finished {
    let job = line.as_deref().map_err(|message| Failure::BadInput(message.clone())).and_then(Job::read);
    let id = job.as_ref().ok().and_then(|job| job.id);
    match job.and_then(|job| job.solve(options)) {
        Ok((report, exit)) => (record(id, number, report), exit),
        Err(failure) => failed(id, number, failure),
    }
}

fn failed(id: Option<&RawValue>, number: u64, failure: Failure) -> Finished {
    #[derive(Serialize)]
    struct Report {
        status: &'static str,
        error: String,
    }
    match failure {
        Failure::Refused(refusal) => (record(id, number, refusal), Exit::Refused),
        Failure::BadInput(error) => (record(id, number, Report { status: "error", error }), Exit::BadInput),
    }
}

fn record(id: Option<&RawValue>, line: u64, report: impl Serialize) -> String {
    #[derive(Serialize)]
    struct Record<'a, T> {
        id: Option<&'a RawValue>,
        line: u64,
        #[serde(flatten)]
        report: T,
    }
    output::to_json(&Record { id, line, report })
}
