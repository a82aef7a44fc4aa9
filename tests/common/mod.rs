//! Runs the command, and judges its reports in exact arithmetic.
#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::process::{Child, Command, Stdio};

use rug::Rational;
use rug::ops::Pow;
use serde_json::Value;

pub const PI: &str = "3.14159265358979323846264338327950288419716939937510582097494459";
/// The paper's third example, whose value is π, and the constants that the paper gives for it.
pub const TRIANGLE: &str = "1/sqrt(x*y) x=0..1 y=0..1-x";
pub const CONSTANTS: &str = "alpha=1/2,beta=1,gamma=1,delta=1/2,d=4/3,K=1";

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn start<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sincert"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

pub fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: output.status.code().expect("no signal"),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Runs the command with the words of `line` as its arguments.
pub fn run(line: &str) -> Run {
    finish(start(line.split_whitespace()))
}

pub fn run_with_input(line: &str, input: impl AsRef<[u8]>) -> Run {
    let mut child = start(line.split_whitespace());
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        // The command may stop reading early.
        scope.spawn(move || stdin.write_all(input).ok());
        finish(child)
    })
}

impl Run {
    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn says(&self, message: &str) {
        assert!(self.stderr.contains(message), "no `{message}` in {self:#?}");
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    pub fn json_lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// A decimal or a fraction.
pub fn exact(text: &str) -> Rational {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let scale = Rational::from(10).pow(exponent.parse::<i32>().unwrap() - fraction.len() as i32);
    format!("{whole}{fraction}").parse::<Rational>().unwrap() * scale
}

pub fn number(value: &Value) -> Rational {
    exact(value.as_str().expect("a rigorous number is a string"))
}

pub fn radius(report: &Value) -> Rational {
    (number(&report["upper"]) - number(&report["lower"])) / 2
}

#[track_caller]
pub fn assert_encloses(report: &Value, value: &str) {
    let holds = report["lower"].is_string()
        && (number(&report["lower"])..=number(&report["upper"])).contains(&exact(value));
    assert!(holds, "{value} is not in {report}");
}
