//! Times the library beside FLINT, and follows its cost with digits and variables. Run it through `benches/run`.
//!
//! Each time is taken inside a process. Ours covers parsing, search, proof, tables, sum and the decimal ends.
//! FLINT's covers `acb_calc_integrate` on an integrand that is already compiled.

mod cases;
mod peer;
mod program;
mod sample;

use std::collections::{BTreeMap, BTreeSet};

use clap::Parser;

use cases::{CUBES, Case, GROWING, ROWS, Row};
use sample::{Job, Sample};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// No further process is started for a figure whose runs have taken this many seconds.
const ENOUGH_SECONDS: f64 = 3.0;
const SECTIONS: [&str; 6] = ["single", "double", "triple", "special", "long", "growth"];

#[derive(Parser)]
struct Arguments {
    /// By default, all
    #[arg(value_parser = SECTIONS)]
    sections: Vec<String>,
    /// The cases to run, by name
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// In place of each section's own
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..=4000))]
    digits: Vec<u32>,
    /// The most fresh processes for one figure
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Makes one measurement for the parent process
    #[arg(long, hide = true)]
    job: Option<String>,
    /// Set by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Column {
    digits: u32,
    is_fresh: bool,
}

impl Column {
    fn title(&self) -> String {
        format!("{} digits, {}", self.digits, if self.is_fresh { "fresh" } else { "warm" })
    }
}

/// For each column of a row, FLINT's time over ours in each case.
type Ratios = BTreeMap<Column, Vec<f64>>;

fn print_line(first: &str, cells: impl IntoIterator<Item = String>) {
    println!("| {first} |{}", cells.into_iter().map(|cell| format!(" {cell} |")).collect::<String>());
}

fn print_head(caption: &str, first: &str, titles: Vec<String>) {
    println!("\n{caption}\n");
    let rule = "|---".repeat(titles.len() + 1);
    print_line(first, titles);
    println!("{rule}|");
}

/// With at least this many significant digits.
fn rounded(value: f64, digits: i32) -> String {
    format!("{value:.*}", (digits - 1 - value.log10().floor() as i32).clamp(0, 9) as usize)
}

impl Arguments {
    fn wants(&self, section: &str) -> bool {
        self.sections.is_empty() || self.sections.iter().any(|own| own == section)
    }

    fn includes(&self, case: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|own| own == case)
    }

    fn digits_or<'a>(&'a self, usual: &'a [u32]) -> &'a [u32] {
        if self.digits.is_empty() { usual } else { &self.digits }
    }

    /// The median of fresh processes, or the best of a few warm ones.
    fn pick(&self, mut samples: Vec<Sample>, job: &Job) -> Sample {
        samples.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        samples.swap_remove(if job.is_warm { 0 } else { (samples.len() - 1) / 2 })
    }

    /// Adds a run, unless there are enough.
    fn add_run(&self, samples: &mut Vec<Sample>, job: &Job) -> Result<()> {
        let (most, calls) = if job.is_warm { (2, 3.0) } else { (self.runs as usize, 1.0) };
        if samples.len() < most && calls * samples.iter().map(|own| own.seconds).sum::<f64>() < ENOUGH_SECONDS
        {
            samples.push(job.in_new_process()?);
        }
        Ok(())
    }

    /// FLINT's sample and ours. The two run in turn, so that a busy spell of the machine hits both alike.
    fn race(&self, Case(name, integrand, ranges): &Case, column: Column) -> Result<[Sample; 2]> {
        let ours = Job { is_warm: !column.is_fresh, ..Job::new(integrand, ranges, column.digits) };
        let (mut of_theirs, mut of_ours) = (Vec::new(), vec![ours.in_new_process()?]);
        let theirs = Job { told: Some(of_ours[0].log2_size()), ..ours.clone() };
        for _ in 0..self.runs.max(2) {
            self.add_run(&mut of_theirs, &theirs)?;
            self.add_run(&mut of_ours, &ours)?;
        }
        let [theirs, ours] = [self.pick(of_theirs, &theirs), self.pick(of_ours, &ours)];
        // FLINT's tolerance holds for each of its pieces, so their sum can miss the goal by a little.
        if !theirs.overlaps(&ours) || !theirs.has_digits(column.digits.saturating_sub(2)) {
            return Err(
                format!("{name}, {}: FLINT's enclosure is apart from ours, or wide", column.title()).into()
            );
        }
        Ok([theirs, ours])
    }

    fn compare(&self, row: &Row) -> Result<Ratios> {
        let columns = self
            .digits_or(row.digits)
            .iter()
            .flat_map(|&digits| [false, true].into_iter().map(move |is_fresh| Column { digits, is_fresh }));
        let columns: Vec<Column> = columns.filter(|column| column.is_fresh || row.has_warm).collect();
        let (mut ratios, mut has_missed) = (Ratios::new(), false);
        for case in row.cases.iter().filter(|case| self.includes(case.0)) {
            if ratios.is_empty() {
                let caption = format!("Milliseconds for {}, as FLINT / sincert:", row.title);
                print_head(&caption, "case", columns.iter().map(Column::title).collect());
            }
            let mut cells = Vec::new();
            for &column in &columns {
                let [theirs, ours] = self.race(case, column)?;
                let mark = if theirs.has_digits(column.digits) { "" } else { "†" };
                has_missed |= !mark.is_empty();
                let times = [&theirs, &ours].map(|side| rounded(1e3 * side.seconds, 3));
                cells.push(format!("{}{mark} / {}", times[0], times[1]));
                ratios.entry(column).or_default().push(theirs.seconds / ours.seconds);
            }
            print_line(&format!("`{}`", case.0), cells);
        }
        if has_missed {
            println!("\n† FLINT's radius is above the goal, by less than two digits.");
        }
        Ok(ratios)
    }

    fn cost(&self, job: &Job) -> Result<String> {
        let mut samples = Vec::new();
        (0..self.runs.min(3)).try_for_each(|_| self.add_run(&mut samples, job))?;
        let Sample { seconds, megabytes, .. } = self.pick(samples, job);
        let memory = megabytes.map_or_else(String::new, |size| format!(", {size:.0} MB"));
        Ok(format!("{} ms{memory}", rounded(1e3 * seconds, 2)))
    }

    fn growth_with_digits(&self) -> Result<()> {
        let digits = self.digits_or(&[12, 30, 100, 300, 1000, 3000]);
        for (index, (case, most)) in GROWING.iter().filter(|own| self.includes(own.0.0)).enumerate() {
            if index == 0 {
                let titles = digits.iter().map(|digits| format!("{digits} digits")).collect();
                print_head("Time and peak memory of a fresh process, by digits:", "integral", titles);
            }
            let cell = |&digits: &u32| match digits <= *most {
                true => self.cost(&Job::new(case.1, case.2, digits)),
                false => Ok(String::new()),
            };
            let cells: Vec<String> = digits.iter().map(cell).collect::<Result<_>>()?;
            print_line(&format!("`{}`, `{}`", case.1, case.2.join(" ")), cells);
        }
        Ok(())
    }

    fn growth_with_variables(&self) -> Result<()> {
        const RANGES: [&str; 6] = ["x=0..1", "y=0..1", "z=0..1", "u=0..1", "v=0..1", "w=0..1"];
        for (index, (_, [open, between, close])) in
            CUBES.iter().filter(|own| self.includes(own.0)).enumerate()
        {
            if index == 0 {
                let caption =
                    "Time and peak memory of a fresh process, by the number of variables, each from 0 to 1:";
                print_head(caption, "integrand", (1..=RANGES.len()).map(|count| count.to_string()).collect());
            }
            for &digits in self.digits_or(&[12, 30]) {
                let cell = |count| {
                    let names: Vec<&str> = RANGES[..count].iter().map(|range: &&str| &range[..1]).collect();
                    self.cost(&Job::new(
                        &format!("{open}{}{close}", names.join(between)),
                        &RANGES[..count],
                        digits,
                    ))
                };
                let cells: Vec<String> = (1..=RANGES.len()).map(cell).collect::<Result<_>>()?;
                print_line(&format!("`{open}x{between}y{between}…{close}`, {digits} digits"), cells);
            }
        }
        Ok(())
    }
}

fn summarise(rows: &[(&str, Ratios)]) {
    let columns: BTreeSet<Column> = rows.iter().flat_map(|row| row.1.keys().copied()).collect();
    let caption = "FLINT's time over sincert's, as geometric mean (worst):";
    print_head(caption, "cases", columns.iter().map(Column::title).collect());
    for (title, ratios) in rows {
        let cell = |ratios: &Vec<f64>| {
            let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let worst = ratios.iter().copied().fold(f64::INFINITY, f64::min);
            format!("{} ({})", rounded(mean, 2), rounded(worst, 2))
        };
        let count = ratios.values().map(Vec::len).max().unwrap_or(0);
        let cells = columns.iter().map(|column| ratios.get(column).map_or_else(String::new, cell));
        print_line(&format!("{title} ({count})"), cells);
    }
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if let Some(job) = &arguments.job {
        println!("{}", serde_json::to_string(&serde_json::from_str::<Job>(job)?.here()?)?);
        return Ok(());
    }
    let known = ROWS.iter().flat_map(|row| row.cases).chain(GROWING.iter().map(|own| &own.0));
    let known: BTreeSet<&str> = known.map(|case| case.0).chain(CUBES.map(|own| own.0)).collect();
    if let Some(name) = arguments.only.iter().find(|name| !known.contains(name.as_str())) {
        return Err(format!("there is no case `{name}`, only {}", Vec::from_iter(known).join(", ")).into());
    }

    let mut rows: Vec<(&str, Ratios)> = Vec::new();
    for row in ROWS.iter().filter(|row| arguments.wants(row.section)) {
        let ratios = arguments.compare(row)?;
        match rows.iter_mut().find(|own| own.0 == row.title) {
            Some(same) => same.1.extend(ratios),
            None if ratios.is_empty() => {}
            None => rows.push((row.title, ratios)),
        }
    }
    if !rows.is_empty() {
        summarise(&rows);
    }
    if arguments.wants("growth") {
        arguments.growth_with_digits()?;
        arguments.growth_with_variables()?;
    }
    Ok(())
}
