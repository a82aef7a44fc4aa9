//! `sincert convergence`

use std::path::PathBuf;

use clap::Args;
use sincert::rug::Float;
use sincert::rug::float::Round;
use sincert::{Arithmetic, Enclosure, Formula, Method, Options};

use super::arguments::{Problem, Resources};
use super::output::{self, Exit, Failure};
use super::{plot, watch};

const EXAMPLES: &str = "\
The observed error is the distance from the sum to a tighter enclosure of the integral. It is left
out where the working precision cannot resolve it.

Examples:
  sincert convergence '1/sqrt(x*y)' x=0..1 y=0..1-x
  sincert convergence 'sqrt(1-y^2)' x=0..1 'y=0..sqrt(1-(1-x)^2)' --csv --plot errors.svg";

/// The two formulas, by their names for `--method`.
pub const FORMULAS: [(&str, Method); 2] = [("sinc", Method::Sinc), ("muhammad-mori", Method::MuhammadMori)];
const COLUMNS: [&str; 8] = [
    "method",
    "h",
    "evaluations",
    "seconds",
    "sum_seconds",
    "observed_error",
    "proved_bound",
    "theorem_bound",
];
/// The reference has this many digits more than the sums.
const REFERENCE_DIGITS: u32 = 5;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convergence {
    #[command(flatten)]
    problem: Problem,

    /// The inner steps h
    #[arg(
        long,
        value_name = "H,H,...",
        value_delimiter = ',',
        default_value = "1/2,1/3,1/4,1/6,1/8,1/10,1/12,1/16,1/20,1/24"
    )]
    steps: Vec<String>,

    /// The working precision of the sums
    #[arg(long, value_name = "N", default_value_t = 50)]
    digits: u32,

    /// The interval arithmetic of the sums
    #[arg(long, value_enum, default_value_t)]
    arithmetic: Arithmetic,

    #[command(flatten)]
    resources: Resources,

    /// Print the table as CSV
    #[arg(long)]
    csv: bool,

    /// Draw the errors against evaluations and time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// One formula at one step.
pub struct Row {
    pub method: &'static str,
    step: String,
    pub evaluations: u64,
    seconds: f64,
    pub sum_seconds: f64,
    pub observed: Option<Float>,
    pub bound: Float,
    theorem: Option<Float>,
}

impl Row {
    fn new(method: &'static str, step: &Formula, result: &Enclosure, reference: &Enclosure) -> Self {
        Self {
            method,
            step: step.to_string(),
            evaluations: result.evaluations(),
            seconds: result.elapsed().as_secs_f64(),
            sum_seconds: (result.elapsed() - result.proof_time()).as_secs_f64(),
            observed: distance(result.sum(), reference.ends()),
            bound: Float::with_val_round(53, &result.discretization() + &result.truncation(), Round::Up).0,
            theorem: result.closed_form_bound(),
        }
    }

    fn cells(&self, gap: &str) -> [String; 8] {
        let bound = |value: &Float| scientific(value, Round::Up);
        [
            self.method.to_owned(),
            self.step.clone(),
            self.evaluations.to_string(),
            format!("{:.6}", self.seconds),
            format!("{:.6}", self.sum_seconds),
            self.observed.as_ref().map_or(gap.to_owned(), |value| scientific(value, Round::Nearest)),
            bound(&self.bound),
            self.theorem.as_ref().map_or(gap.to_owned(), bound),
        ]
    }
}

fn scientific(value: &Float, direction: Round) -> String {
    match value.to_sign_string_exp_round(10, Some(3), direction) {
        (_, digits, Some(exponent)) => format!("{}.{}e{}", &digits[..1], &digits[1..], exponent - 1),
        (_, zero, None) => zero,
    }
}

/// The distance between two intervals, if their widths leave it certain to a tenth.
fn distance(a: (&Float, &Float), b: (&Float, &Float)) -> Option<Float> {
    let (one, other) = (Float::with_val(53, a.0 - b.1), Float::with_val(53, a.1 - b.0));
    let blur = Float::with_val(53, &other - &one);
    let distance = (one + other).abs() / 2u32;
    (distance > blur * 5u32).then_some(distance)
}

impl Convergence {
    pub fn run(self) -> Result<Exit, Failure> {
        if self.problem.ranges.len() != 2 {
            return Err(Failure::BadInput("the Sinc formulas take two ranges".to_owned()));
        }
        self.plot.as_deref().map(output::check_destination).transpose()?;
        let options = self.resources.options().digits(self.digits).arithmetic(self.arithmetic);
        let steps = self.steps.iter().map(|step| step.parse()).collect::<Result<Vec<Formula>, _>>()?;
        steps.iter().try_for_each(|step| options.clone().step(step).validate())?;

        let solve = |options| watch::with_progress(options, |options| self.problem.solve(options));
        let reference = solve(
            self.resources.options().digits((self.digits + REFERENCE_DIGITS).min(Options::MAX_DIGITS)),
        )?;
        if self.problem.assume.is_some() {
            output::note("every bound is conditional on the assumed constants");
        }
        let mut rows = Vec::new();
        for (name, method) in FORMULAS {
            for step in &steps {
                let result = solve(options.clone().method(method).step(step))?;
                let row = Row::new(name, step, result.enclosure(), reference.enclosure());
                if rows.is_empty() {
                    self.print(COLUMNS.map(str::to_owned))?;
                }
                let still_read = self.print(row.cells(if self.csv { "" } else { "-" }))?;
                if !still_read && self.plot.is_none() {
                    return Ok(Exit::Met);
                }
                rows.push(row);
            }
        }
        if let Some(path) = &self.plot {
            let title = format!("{}  over  {}", self.problem.formula, self.problem.ranges.join(", "));
            let svg = plot::draw(&title, &rows).map_err(|error| Failure::file("draw", path, error))?;
            std::fs::write(path, svg).map_err(|error| Failure::file("write", path, error))?;
        }
        Ok(Exit::Met)
    }

    fn print(&self, cells: [String; 8]) -> Result<bool, Failure> {
        if self.csv {
            return output::print(cells.join(","));
        }
        let [method, step, rest @ ..] = cells;
        let aligned =
            rest.iter().zip(&COLUMNS[2..]).map(|(cell, name)| format!("{cell:>0$}", name.len().max(9) + 2));
        output::print(format_args!("{method:<14}{step:<6}{}", aligned.collect::<String>()))
    }
}
