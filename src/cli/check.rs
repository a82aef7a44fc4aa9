//! `sincert check`

use std::io::Read;
use std::path::PathBuf;

use clap::Args;
use sincert::Certificate;

use super::arguments::Resources;
use super::output::{self, Exit, Failure};
use super::{input, watch};

const EXAMPLES: &str = "\
Exits 0 if the claim is proved, 3 if it does not follow, and 2 if the file is no certificate.

Example:
  sincert integrate 'log(x)/(1+x)' x=0..1 --certificate proof.json
  sincert check proof.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// The certificate, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    resources: Resources,

    /// Print the report of the new proof as one JSON object
    #[arg(long)]
    json: bool,

    /// Print the proof for a reader: pieces, constants and bounds
    #[arg(long)]
    explain: bool,
}

impl Check {
    pub fn run(self) -> Result<Exit, Failure> {
        let mut text = String::new();
        input::open(&self.file)
            .and_then(|file| file.take(Certificate::MAX_BYTES as u64 + 1).read_to_string(&mut text))
            .map_err(|error| Failure::file("read", &self.file, error))?;
        let certificate = Certificate::from_json(&text)?;
        let proved = watch::with_progress(self.resources.options(), |options| certificate.check(options))
            .map_err(|error| Failure::with_report(error, self.json))?;
        let explanation = self.explain.then(|| proved.explain());
        output::print_result(format_args!("Proved:\n{certificate}"), &proved, self.json, explanation)?;
        Ok(Exit::Met)
    }
}
