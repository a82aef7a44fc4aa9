//! A result, kept so that its reports, its explanation and its certificate are made only on demand.

use std::sync::Arc;

use pyo3::prelude::*;
use sincert::{Conditional, Extrema, Options, Proved, ProvedComplex, Verdict};

use crate::request::Settings;
use crate::{estimate, failure, worker};

#[pyclass(frozen, module = "sincert._native")]
pub struct Answer {
    kind: Arc<Kind>,
}

pub enum Kind {
    Proved(Box<Proved>),
    Complex(Box<ProvedComplex>),
    Conditional(Box<Conditional>),
    Verdict(Box<Verdict>),
    Extrema(Box<Extrema>),
}

impl Answer {
    pub fn new<T>(result: T, kind: fn(Box<T>) -> Kind) -> Self {
        Self { kind: Arc::new(kind(Box::new(result))) }
    }

    fn written(&self, py: Python, write: fn(&Kind) -> String) -> PyResult<String> {
        let kind = Arc::clone(&self.kind);
        worker::run(py, &Options::new(), None, move |_| Ok(write(&kind)))
    }
}

#[pymethods]
impl Answer {
    fn text(&self, py: Python) -> PyResult<String> {
        self.written(py, |kind| match kind {
            Kind::Proved(proved) => proved.to_string(),
            Kind::Complex(proved) => proved.to_string(),
            Kind::Conditional(conditional) => conditional.to_string(),
            Kind::Verdict(verdict) => verdict.to_string(),
            Kind::Extrema(extrema) => extrema.to_string(),
        })
    }

    fn report(&self, py: Python) -> PyResult<String> {
        self.written(py, |kind| {
            let json = match kind {
                Kind::Proved(proved) => serde_json::to_string(proved),
                Kind::Complex(proved) => serde_json::to_string(proved),
                Kind::Conditional(conditional) => serde_json::to_string(conditional),
                Kind::Verdict(verdict) => serde_json::to_string(verdict),
                Kind::Extrema(extrema) => serde_json::to_string(extrema),
            };
            json.expect("every key of a report is a string")
        })
    }

    /// A float and a bound on its error, for a proved real integral that is narrow and of ordinary size.
    fn estimate(&self) -> Option<(f64, f64)> {
        let Kind::Proved(proved) = &*self.kind else { return None };
        estimate::value_and_error(&proved.lower(), &proved.upper())
    }

    #[getter]
    fn is_complex(&self) -> bool {
        matches!(*self.kind, Kind::Complex(_))
    }

    #[getter]
    fn is_verdict(&self) -> bool {
        matches!(*self.kind, Kind::Verdict(_))
    }

    fn explain(&self, py: Python) -> String {
        py.detach(|| match &*self.kind {
            Kind::Proved(proved) => proved.explain(),
            Kind::Complex(proved) => proved.explain(),
            Kind::Conditional(conditional) => conditional.trusting_assumptions().explain(),
            Kind::Verdict(verdict) => verdict.to_string(),
            Kind::Extrema(extrema) => extrema.to_string(),
        })
    }

    fn certificate(&self, py: Python, settings: &Settings) -> PyResult<String> {
        let kind = Arc::clone(&self.kind);
        let json = worker::run(py, &settings.options, None, move |options| {
            Ok(match &*kind {
                Kind::Proved(proved) => Some(proved.certificate(options)?.to_json()),
                Kind::Complex(proved) => Some(proved.certificate(options)?.to_json()),
                Kind::Verdict(verdict) => Some(verdict.certificate(options)?.to_json()),
                Kind::Conditional(_) | Kind::Extrema(_) => None,
            })
        })?;
        json.ok_or_else(|| failure::input("a result that rests on assumed constants has no certificate"))
    }
}
