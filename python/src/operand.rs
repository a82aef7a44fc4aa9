//! The commonest steps of a trace. All others, and every failure, are left to the Python class `Traced`.

use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PyTuple};
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::formula::{Formula, Operator, SUM};

type Object<'py> = Bound<'py, PyAny>;

/// The base of `Traced`: a formula, and the trace that its variables belong to, if any.
#[pyclass(frozen, subclass, module = "sincert._native")]
pub struct Operand {
    #[pyo3(get, name = "_formula")]
    formula: Py<Formula>,
    #[pyo3(get, name = "_trace")]
    trace: Option<Py<PyAny>>,
}

type Trace<'a> = Option<&'a Py<PyAny>>;

/// The formula and the trace of an operand or an ordinary number, whose formula is put in `room`.
fn parts<'a>(value: &'a Object, room: &'a mut Option<Formula>) -> PyResult<Option<(&'a Formula, Trace<'a>)>> {
    if let Ok(operand) = value.cast::<Operand>() {
        return Ok(Some((operand.get().formula.get(), operand.get().trace.as_ref())));
    }
    *room = Formula::of_number(value)?;
    Ok(room.as_ref().map(|formula| (formula, None)))
}

/// A value of the class of `this`, unless the formula is too long.
fn wrap<'py>(this: &Bound<'py, Operand>, formula: Formula, trace: Trace) -> PyResult<Option<Object<'py>>> {
    (!formula.is_too_long()).then(|| this.get_type().call1((formula, trace))).transpose()
}

fn infix<'py>(
    this: &Bound<'py, Operand>,
    operator: Operator,
    [left, right]: [&Object<'py>; 2],
) -> PyResult<Option<Object<'py>>> {
    let rooms = &mut (None, None);
    let Some(((left, one), (right, other))) = parts(left, &mut rooms.0)?.zip(parts(right, &mut rooms.1)?)
    else {
        return Ok(None);
    };
    if left.is_condition()
        || right.is_condition()
        || one.zip(other).is_some_and(|(one, other)| !one.is(other))
    {
        return Ok(None);
    }
    wrap(this, left.infix(this.py(), operator, right)?, one.or(other))
}

fn binary<'py>(
    this: &Bound<'py, Operand>,
    operator: Operator,
    sides: [&Object<'py>; 2],
) -> PyResult<Object<'py>> {
    let in_python =
        || this.call_method1(intern!(this.py(), "_operate"), (operator.name(), sides[0], sides[1]));
    infix(this, operator, sides)?.map_or_else(in_python, Ok)
}

/// The formula of an ordinary number, or of an operand that belongs to no trace but this one.
#[pyfunction]
pub fn plain_formula(value: &Object, trace: &Object) -> PyResult<Option<Py<Formula>>> {
    let py = value.py();
    let Ok(operand) = value.cast::<Operand>() else {
        return Formula::of_number(value)?.map(|formula| Py::new(py, formula)).transpose();
    };
    let Operand { formula, trace: own } = operand.get();
    Ok(own.as_ref().is_none_or(|own| own.is(trace)).then(|| formula.clone_ref(py)))
}

/// The texts of an integrand and of its ranges, which come innermost first and go outermost first.
///
/// `None` unless each part has a [`plain_formula`] without any of the `reserved` words.
#[pyfunction]
pub fn plain_problem(
    integrand: &Object,
    variables: Vec<Bound<Operand>>,
    limits: Vec<(Object, Object)>,
    trace: &Object,
    reserved: &Bound<PyFrozenSet>,
) -> PyResult<Option<(String, Vec<String>)>> {
    let text = |value: &Object| -> PyResult<Option<String>> {
        let room = &mut None;
        let Some((formula, own)) = parts(value, room)? else { return Ok(None) };
        let is_plain = own.is_none_or(|own| own.is(trace)) && !formula.has_any_of(reserved)?;
        Ok(is_plain.then(|| formula.at(SUM)))
    };
    let range = |(variable, (start, end)): (&Bound<Operand>, &(Object, Object))| -> PyResult<Option<String>> {
        let name = &variable.get().formula.get().text;
        Ok(text(start)?.zip(text(end)?).map(|(start, end)| [name, "=", &start, "..", &end].concat()))
    };
    let ranges: Option<Vec<String>> =
        variables.iter().zip(&limits).rev().map(range).collect::<PyResult<_>>()?;
    Ok(text(integrand)?.zip(ranges))
}

#[pymethods]
impl Operand {
    #[new]
    fn new(formula: Py<Formula>, trace: Option<Py<PyAny>>) -> Self {
        Self { formula, trace }
    }

    fn __getnewargs__(&self) -> (&Py<Formula>, Trace<'_>) {
        (&self.formula, self.trace.as_ref())
    }

    // A trace holds its failure, whose traceback holds operands.
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.trace)
    }

    /// Our function `name` of this operand, or NumPy's operator of that name on two `inputs`, if that is simple.
    #[pyo3(name = "_plainly")]
    fn plainly<'py>(
        this: &Bound<'py, Self>,
        name: &str,
        inputs: &Bound<'py, PyTuple>,
    ) -> PyResult<Option<Object<'py>>> {
        match Operator::named(name) {
            Some(operator) => infix(this, operator, [&inputs.get_item(0)?, &inputs.get_item(1)?]),
            None => wrap(this, this.get().formula.get().inside(this.py(), name)?, this.get().trace.as_ref()),
        }
    }

    fn __neg__<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let negated = wrap(this, this.get().formula.get().negated(this.py()), this.get().trace.as_ref())?;
        negated.map_or_else(|| this.call_method1("_operate", ("negative", this)), Ok)
    }

    fn __add__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Add, [this.as_any(), other])
    }

    fn __radd__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Add, [other, this.as_any()])
    }

    fn __sub__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Subtract, [this.as_any(), other])
    }

    fn __rsub__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Subtract, [other, this.as_any()])
    }

    fn __mul__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Multiply, [this.as_any(), other])
    }

    fn __rmul__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Multiply, [other, this.as_any()])
    }

    fn __truediv__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Divide, [this.as_any(), other])
    }

    fn __rtruediv__<'py>(this: &Bound<'py, Self>, other: &Object<'py>) -> PyResult<Object<'py>> {
        binary(this, Operator::Divide, [other, this.as_any()])
    }

    fn __pow__<'py>(
        this: &Bound<'py, Self>,
        other: &Object<'py>,
        modulus: &Object<'py>,
    ) -> PyResult<Object<'py>> {
        if !modulus.is_none() {
            return Ok(this.py().NotImplemented().into_bound(this.py()));
        }
        binary(this, Operator::Power, [this.as_any(), other])
    }
}
