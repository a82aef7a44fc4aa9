//! Times the command beside Arb, each in fresh processes. Run it through `benches/arb/run`.

use std::collections::BTreeMap;
use std::error::Error;
use std::process::Command;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PEER: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/arb-peer");

#[derive(Parser)]
struct Arguments {
    #[arg(long, value_delimiter = ',', default_value = "12,30,100")]
    digits: Vec<u32>,
    /// The cases to run, by name
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Each figure is the median of this many runs
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// Passed on to sincert
    #[arg(long)]
    threads: Option<String>,
    /// Set by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

fn output(command: &mut Command) -> Result<String> {
    let done = command.output()?;
    if !done.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&done.stderr)).into());
    }
    Ok(String::from_utf8(done.stdout)?)
}

/// The seconds that Arb and sincert take inside their processes. Fails unless they agree.
fn race(name: &str, problem: &[&str], digits: u32, threads: Option<&String>) -> Result<[f64; 2]> {
    let digits = digits.to_string();
    let mut ours = Command::new(env!("CARGO_BIN_EXE_sincert"));
    ours.arg("integrate").args(problem).args(["--json", "--digits", &digits]);
    ours.args(threads.iter().flat_map(|count| ["--threads", count]));
    let report: serde_json::Value = serde_json::from_str(&output(&mut ours)?)?;
    let value: f64 = report["lower"].as_str().ok_or("no enclosure")?.parse()?;

    // Arb is told the size of the answer, which spares it a search for its tolerance.
    let size = value.abs().log2().round().to_string();
    let theirs = output(Command::new(PEER).args([name, &digits, &size]))?;
    let figures: Vec<f64> =
        theirs.split_whitespace().map(str::parse).collect::<std::result::Result<_, _>>()?;
    match figures[..] {
        [seconds, middle, radius] if (middle - value).abs() <= radius + 1e-11 * value.abs() => {
            Ok([seconds, report["seconds"].as_f64().ok_or("no time")?])
        }
        _ => Err(format!("{name}: Arb says {theirs}, and sincert {value}").into()),
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/arb/peer.c");
    output(Command::new("cc").args([
        "-O2",
        source,
        "-o",
        PEER,
        "-lflint-arb",
        "-lflint",
        "-lmpfr",
        "-lgmp",
        "-lm",
    ]))?;
    let cases = output(&mut Command::new(PEER))?;

    let mut ratios: BTreeMap<(usize, u32), Vec<f64>> = BTreeMap::new();
    println!("{:20}{:>7}{:>11}{:>12}{:>8}", "case", "digits", "Arb ms", "sincert ms", "ratio");
    for &digits in &arguments.digits {
        for case in cases.lines() {
            let fields: Vec<&str> = case.split('\t').collect();
            let (name, problem) = (fields[0], &fields[1..]);
            if arguments.only.is_empty() || arguments.only.iter().any(|wanted| wanted == name) {
                let runs = (0..arguments.runs.max(1))
                    .map(|_| race(name, problem, digits, arguments.threads.as_ref()));
                let runs: Vec<[f64; 2]> = runs.collect::<Result<_>>()?;
                let [theirs, ours] = [0, 1].map(|side| 1e3 * median(runs.iter().map(|run| run[side])));
                println!("{name:20}{digits:7}{theirs:11.2}{ours:12.2}{:8.1}", theirs / ours);
                ratios.entry((problem.len() - 1, digits)).or_default().push(theirs / ours);
            }
        }
    }
    for ((variables, digits), ratios) in ratios {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let worst = ratios.iter().copied().fold(f64::INFINITY, f64::min);
        println!("{variables}-D at {digits} digits: geometric mean {mean:.1}, worst {worst:.1}");
    }
    Ok(())
}
