//! What the Python side asks for.

use std::time::Duration;

use clap::ValueEnum;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use sincert::{AnyCertificate, Certificate, Claim, Error, Formula, Integral, Options, Quantity};

use crate::answer::{Answer, Kind};
use crate::failure::input;

/// Reads the values that a request holds, and blames the input for any that does not fit.
fn read<'a, 'py, T: FromPyObject<'a, 'py>>(request: &'a Bound<'py, PyTuple>) -> PyResult<T> {
    request.extract().map_err(|error: T::Error| input(error.into().value(request.py())))
}

pub struct Problem {
    f: String,
    ranges: Vec<String>,
    parameters: Vec<String>,
    condition: Option<String>,
    assume: Option<String>,
    improper: bool,
    pv: bool,
    complex: bool,
}

impl Problem {
    pub fn read(request: &Bound<PyTuple>) -> PyResult<Self> {
        let (f, ranges, parameters, condition, assume, improper, pv, complex) = read(request)?;
        Ok(Self { f, ranges, parameters, condition, assume, improper, pv, complex })
    }

    pub fn solve(&self, options: &Options) -> Result<Answer, Error> {
        let integral = Integral::parse(&self.f, &self.ranges)?;
        let integral =
            self.parameters.iter().try_fold(integral, |integral, text| integral.parse_parameters(text))?;
        let integral =
            self.condition.iter().try_fold(integral, |integral, text| integral.parse_condition(text))?;
        let integral = if self.improper { integral.improper() } else { integral };
        let integral = if self.pv { integral.principal_value() } else { integral };
        let integral = if self.complex { integral.complex() } else { integral };
        if let Some(constants) = &self.assume {
            return Ok(Answer::new(integral.assume(&constants.parse()?, options)?, Kind::Conditional));
        }
        // Asking first whether it is complex would pose each real integral twice.
        match integral.prove(options) {
            Err(Error::Input(_)) if integral.is_complex()? => {
                Ok(Answer::new(integral.prove_complex(options)?, Kind::Complex))
            }
            proved => Ok(Answer::new(proved?, Kind::Proved)),
        }
    }
}

/// A claim, or a quantity whose extrema are wanted.
pub struct Family {
    text: String,
    parameters: Vec<String>,
}

impl Family {
    pub fn read(request: &Bound<PyTuple>) -> PyResult<Self> {
        read(request).map(|(text, parameters)| Self { text, parameters })
    }

    pub fn prove(&self, options: &Options) -> Result<Answer, Error> {
        let claim = Claim::parse(&self.text)?;
        let claim = self.parameters.iter().try_fold(claim, |claim, text| claim.parse_parameters(text))?;
        Ok(Answer::new(claim.prove(options)?, Kind::Verdict))
    }

    pub fn extrema(&self, options: &Options) -> Result<Answer, Error> {
        let quantity = Quantity::parse(&self.text)?;
        let quantity =
            self.parameters.iter().try_fold(quantity, |quantity, text| quantity.parse_parameters(text))?;
        Ok(Answer::new(quantity.extrema(options)?, Kind::Extrema))
    }
}

pub fn check(text: &str, options: &Options) -> Result<Answer, Error> {
    Ok(match AnyCertificate::from_json(text)? {
        AnyCertificate::Refusal(certificate) => return Err(certificate.check(options)?.into()),
        AnyCertificate::Complex(certificate) => Answer::new(certificate.check(options)?, Kind::Complex),
        AnyCertificate::Claim(certificate) => Answer::new(certificate.check(options)?, Kind::Verdict),
        AnyCertificate::Enclosure(certificate) => Answer::new(certificate.check(options)?, Kind::Proved),
        // This reader names any other kind in its error.
        _ => Answer::new(Certificate::from_json(text)?.check(options)?, Kind::Proved),
    })
}

/// Options that are read once, and can serve many calls.
#[pyclass(frozen, module = "sincert._native")]
pub struct Settings {
    pub options: Options,
    given: Py<PyTuple>,
}

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (*given))]
    fn new(given: Bound<PyTuple>) -> PyResult<Self> {
        type Given<T> = (Option<u32>, T, T, T, T, Option<usize>, Option<f64>);
        let (digits, abs_tol, method, arithmetic, step, threads, time_limit): Given<Option<String>> =
            read(&given)?;
        let formula =
            |text: Option<String>| text.map(|text| text.parse::<Formula>().map_err(input)).transpose();
        let duration = |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        let mut options = Options::new();
        options = digits.into_iter().fold(options, Options::digits);
        options = formula(abs_tol)?.into_iter().fold(options, Options::abs_tol);
        options = choice("method", method)?.into_iter().fold(options, Options::method);
        options = choice("arithmetic", arithmetic)?.into_iter().fold(options, Options::arithmetic);
        options = formula(step)?.into_iter().fold(options, Options::step);
        options = threads.into_iter().fold(options, Options::threads);
        options = time_limit.map(duration).into_iter().fold(options, Options::time_limit);
        Ok(Self { options, given: given.unbind() })
    }

    fn __getnewargs__(&self) -> &Py<PyTuple> {
        &self.given
    }
}

fn choice<T: ValueEnum>(option: &str, name: Option<String>) -> PyResult<Option<T>> {
    let unknown = |_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        input(format!("`{option}` is one of {}", names.join(", ")))
    };
    name.map(|name| T::from_str(&name, false).map_err(unknown)).transpose()
}
