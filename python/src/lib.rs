//! `sincert._native`: text in, reports out. The Python side does the rest.

#[cfg(panic = "abort")]
compile_error!("a panic must become a Python exception, so this crate needs `panic = \"unwind\"`");

mod answer;
#[path = "../../src/cli/mod.rs"]
mod cli;
mod estimate;
mod failure;
mod formula;
mod operand;
mod request;
mod stack;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::process::ExitCode;

    use pyo3::prelude::*;
    use pyo3::types::PyTuple;

    #[pymodule_export]
    use crate::answer::Answer;
    #[pymodule_export]
    use crate::formula::Formula;
    #[pymodule_export]
    use crate::operand::{Operand, plain_formula, plain_problem};
    #[pymodule_export]
    use crate::request::Settings;
    use crate::request::{self, Family, Problem};
    use crate::{failure, worker};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MAX_LENGTH: usize = crate::formula::MAX_LENGTH;

    #[pyfunction]
    fn integrate(
        py: Python,
        problem: &Bound<PyTuple>,
        settings: &Settings,
        progress: worker::Progress,
    ) -> PyResult<Answer> {
        let problem = Problem::read(problem)?;
        worker::run(py, &settings.options, progress, move |options| problem.solve(options))
    }

    #[pyfunction]
    fn prove(
        py: Python,
        family: &Bound<PyTuple>,
        settings: &Settings,
        progress: worker::Progress,
    ) -> PyResult<Answer> {
        let family = Family::read(family)?;
        worker::run(py, &settings.options, progress, move |options| family.prove(options))
    }

    #[pyfunction]
    fn extrema(
        py: Python,
        family: &Bound<PyTuple>,
        settings: &Settings,
        progress: worker::Progress,
    ) -> PyResult<Answer> {
        let family = Family::read(family)?;
        worker::run(py, &settings.options, progress, move |options| family.extrema(options))
    }

    #[pyfunction]
    fn check(py: Python, text: String, settings: &Settings, progress: worker::Progress) -> PyResult<Answer> {
        worker::run(py, &settings.options, progress, move |options| request::check(&text, options))
    }

    /// Fails unless `text` is one whole formula.
    #[pyfunction]
    fn parse(text: &str) -> PyResult<()> {
        text.parse::<sincert::Formula>().map(drop).map_err(failure::input)
    }

    /// Whether the parser reads `text` as the name of a variable.
    #[pyfunction]
    fn is_name(text: &str) -> bool {
        text.parse::<sincert::Formula>().is_ok_and(|formula| formula == sincert::Formula::var(text))
    }

    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        let exit = py.detach(|| crate::cli::run(arguments));
        (0..u8::MAX).find(|&code| ExitCode::from(code) == exit).unwrap_or(u8::MAX)
    }
}
