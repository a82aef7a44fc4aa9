//! Formulas as text, with just the brackets that they need. Nothing here simplifies.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyFrozenSet, PyInt, PyTuple};

use crate::failure;

/// The parser's own limit. Meeting it early ends a loop that doubles a formula at each turn.
pub const MAX_LENGTH: usize = 100_000;

// How tightly the outermost operator binds, as in `Level` of the Python side. Conditions lie below these.
pub const SUM: u8 = 3;
const PRODUCT: u8 = 4;
const POWER: u8 = 5;
const ATOM: u8 = 6;

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

impl Operator {
    const ALL: [Self; 5] = [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Power];

    /// NumPy's name for it.
    pub fn name(self) -> &'static str {
        ["add", "subtract", "multiply", "divide", "power"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|operator| operator.name() == name)
    }

    /// The level of the left place, the sign, the level of the right place, and that of the whole.
    fn layout(self) -> (u8, &'static str, u8, u8) {
        match self {
            Self::Add => (SUM, " + ", PRODUCT, SUM),
            Self::Subtract => (SUM, " - ", PRODUCT, SUM),
            Self::Multiply => (PRODUCT, "*", POWER, PRODUCT),
            Self::Divide => (PRODUCT, "/", POWER, PRODUCT),
            Self::Power => (ATOM, "^", ATOM, POWER),
        }
    }
}

/// `None` is the empty set.
type Set = Option<Py<PyFrozenSet>>;

fn union(py: Python, a: &Set, b: &Set) -> PyResult<Set> {
    Ok(match (a, b) {
        (Some(a), Some(b)) if !a.is(b) => Some(a.bind(py).bitor(b)?.cast_into()?.unbind()),
        _ => a.as_ref().or(b.as_ref()).map(|set| set.clone_ref(py)),
    })
}

fn as_python<'py>(py: Python<'py>, set: &Set) -> PyResult<Bound<'py, PyFrozenSet>> {
    set.as_ref().map_or_else(|| PyFrozenSet::empty(py), |set| Ok(set.bind(py).clone()))
}

fn too_long() -> PyErr {
    failure::input("written out, the formula is longer than 100,000 characters")
}

/// A number or a condition, in the language of docs/formulas.md.
#[pyclass(frozen, module = "sincert._native")]
pub struct Formula {
    #[pyo3(get)]
    pub text: String,
    #[pyo3(get)]
    level: u8,
    words: Set,
    floats: Set,
}

impl Formula {
    fn bare(text: String, level: u8) -> Self {
        Self { text, level, words: None, floats: None }
    }

    fn write(&self, level: u8, out: &mut String) {
        let (open, close) = match self.level {
            ..SUM => ("if(", ", 1, 0)"),
            own if own < level => ("(", ")"),
            _ => ("", ""),
        };
        out.extend([open, &self.text, close]);
    }

    pub fn has_any_of(&self, words: &Bound<PyFrozenSet>) -> PyResult<bool> {
        let Some(own) = &self.words else { return Ok(false) };
        Ok(!words.call_method1(pyo3::intern!(words.py(), "isdisjoint"), (own,))?.is_truthy()?)
    }

    pub fn is_too_long(&self) -> bool {
        self.text.len() > MAX_LENGTH && self.text.chars().count() > MAX_LENGTH
    }

    fn checked(self) -> PyResult<Self> {
        if self.is_too_long() { Err(too_long()) } else { Ok(self) }
    }

    pub fn infix(&self, py: Python, operator: Operator, other: &Self) -> PyResult<Self> {
        let (left, sign, right, level) = operator.layout();
        let mut text = String::with_capacity(self.text.len() + other.text.len() + 8);
        self.write(left, &mut text);
        text.push_str(sign);
        other.write(right, &mut text);
        let (words, floats) =
            (union(py, &self.words, &other.words)?, union(py, &self.floats, &other.floats)?);
        Ok(Self { text, level, words, floats })
    }

    pub fn negated(&self, py: Python) -> Self {
        let mut text = String::with_capacity(self.text.len() + 3);
        text.push('-');
        self.write(PRODUCT, &mut text);
        let copy = |set: &Set| set.as_ref().map(|set| set.clone_ref(py));
        Self { text, level: SUM, words: copy(&self.words), floats: copy(&self.floats) }
    }

    pub fn inside(&self, py: Python, function: &str) -> PyResult<Self> {
        let mut text = String::with_capacity(function.len() + self.text.len() + 2);
        text.extend([function, "("]);
        self.write(SUM, &mut text);
        text.push(')');
        let words = union(py, &self.words, &Some(PyFrozenSet::new(py, [function])?.unbind()))?;
        Ok(Self { text, level: ATOM, words, floats: union(py, &self.floats, &None)? })
    }

    /// The exact value of an int or a finite float whose size is below 2^63.
    pub fn of_number(value: &Bound<PyAny>) -> PyResult<Option<Self>> {
        let py = value.py();
        let signed = |formula: Self, is_negative| if is_negative { formula.negated(py) } else { formula };
        let whole = |size: u64| Self::bare(size.to_string(), ATOM);
        if value.is_exact_instance_of::<PyInt>() {
            return Ok(value
                .extract::<i64>()
                .ok()
                .map(|value| signed(whole(value.unsigned_abs()), value < 0)));
        }
        let Ok(float) = value.cast::<PyFloat>() else { return Ok(None) };
        // By its bits, since the host may flush subnormal numbers to zero.
        let bits = float.value().to_bits();
        let (is_negative, biased, fraction) =
            (bits >> 63 == 1, (bits >> 52) as i32 & 0x7ff, bits & ((1 << 52) - 1));
        let mantissa = fraction | u64::from(biased > 0) << 52;
        let zeros = mantissa.trailing_zeros();
        let formula = match (mantissa.checked_shr(zeros), biased.max(1) - 1075 + zeros as i32) {
            _ if biased >= 1023 + 63 => return Ok(None),
            (None, _) => whole(0),
            (Some(odd), exponent @ 0..) => signed(whole(odd << exponent), is_negative),
            (Some(odd), exponent @ -20..) => {
                signed(Self::bare(format!("{odd}/{}", 1 << -exponent), PRODUCT), is_negative)
            }
            (Some(odd), exponent) => {
                let scale = Self::bare(format!("2^{}", -exponent), POWER);
                signed(whole(odd), is_negative).infix(py, Operator::Divide, &scale)?
            }
        };
        Ok(Some(Self { floats: Some(PyFrozenSet::new(py, [float.value()])?.unbind()), ..formula }))
    }

    /// With a formula, an int or a Fraction, which stands on the left if `is_reflected`.
    fn with(&self, operator: Operator, other: &Bound<PyAny>, is_reflected: bool) -> PyResult<Self> {
        let py = other.py();
        let other = match other.cast::<Self>() {
            Ok(formula) => formula.clone(),
            Err(_) => py.import("sincert._formula")?.call_method1("rational", (other,))?.cast_into()?,
        };
        let (left, right) = if is_reflected { (other.get(), self) } else { (self, other.get()) };
        left.infix(py, operator, right)?.checked()
    }
}

#[pymethods]
impl Formula {
    #[new]
    #[pyo3(signature = (text, level = ATOM, words = None, floats = None))]
    fn new(
        text: String,
        level: u8,
        words: Option<Bound<PyFrozenSet>>,
        floats: Option<Bound<PyFrozenSet>>,
    ) -> Self {
        let held = |set: Option<Bound<PyFrozenSet>>| set.filter(|set| !set.is_empty()).map(Bound::unbind);
        Self { text, level, words: held(words), floats: held(floats) }
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (&self.text, self.level, self.words(py)?, self.floats(py)?).into_pyobject(py)
    }

    /// The functions and constants in it, which a variable of the same name would hide.
    #[getter]
    fn words<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyFrozenSet>> {
        as_python(py, &self.words)
    }

    /// The floats that it was given.
    #[getter]
    fn floats<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyFrozenSet>> {
        as_python(py, &self.floats)
    }

    #[getter]
    pub fn is_condition(&self) -> bool {
        self.level < SUM
    }

    /// The text of a number, for a place that binds this tightly. A condition counts as 1 or 0.
    #[pyo3(signature = (level = SUM))]
    pub fn at(&self, level: u8) -> String {
        let mut text = String::with_capacity(self.text.len() + 2);
        self.write(level, &mut text);
        text
    }

    /// Itself, unless it is too long for the parser.
    fn limited(this: Bound<Self>) -> PyResult<Bound<Self>> {
        if this.get().is_too_long() { Err(too_long()) } else { Ok(this) }
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.text == other.text
    }

    fn __neg__(&self, py: Python) -> PyResult<Self> {
        self.negated(py).checked()
    }

    fn __add__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Add, other, false)
    }

    fn __radd__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Add, other, true)
    }

    fn __sub__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Subtract, other, false)
    }

    fn __rsub__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Subtract, other, true)
    }

    fn __mul__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Multiply, other, false)
    }

    fn __rmul__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Multiply, other, true)
    }

    fn __truediv__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Divide, other, false)
    }

    fn __rtruediv__(&self, other: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Divide, other, true)
    }

    fn __pow__(&self, other: &Bound<PyAny>, _modulus: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Power, other, false)
    }

    fn __rpow__(&self, other: &Bound<PyAny>, _modulus: &Bound<PyAny>) -> PyResult<Self> {
        self.with(Operator::Power, other, true)
    }
}
