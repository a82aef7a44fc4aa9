//! The expressions in which identities are written once, to run on the exact algebra, on intervals
//! and on columns of nodes.

use smallvec::SmallVec;
use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::registry::Func;
use crate::formula::exact::Exact;
use crate::interval::Fast;

pub(crate) enum Operation<T> {
    Number(Exact),
    Pi,
    Add(T, T),
    Sub(T, T),
    Mul(T, T),
    Div(T, T),
    Neg(T),
    Power(T, Exact),
    /// A positive base, to any exponent.
    Raised(T, T),
    /// With its first and its last argument.
    Call(Func, T, T),
    /// Two ways to write one value, either of which may fail in floating point.
    Either(T, T),
    /// The same value, with its zeros on the edges taken out as factors.
    Factored(T),
}

impl<T> Operation<T> {
    /// The same operation on other operands, if there is one for each.
    pub fn try_map<U>(self, at: impl Fn(T) -> Option<U>) -> Option<Operation<U>> {
        use Operation::*;
        Some(match self {
            Number(value) => Number(value),
            Pi => Pi,
            Add(a, b) => Add(at(a)?, at(b)?),
            Sub(a, b) => Sub(at(a)?, at(b)?),
            Mul(a, b) => Mul(at(a)?, at(b)?),
            Div(a, b) => Div(at(a)?, at(b)?),
            Neg(a) => Neg(at(a)?),
            Power(a, exponent) => Power(at(a)?, exponent),
            Raised(a, b) => Raised(at(a)?, at(b)?),
            Call(func, a, b) => Call(func, at(a)?, at(b)?),
            Either(a, b) => Either(at(a)?, at(b)?),
            Factored(a) => Factored(at(a)?),
        })
    }
}

/// What terms stand for. One that cannot look at a value keeps the default answers.
pub(crate) trait Backend {
    type Value: Clone;

    fn perform(&mut self, operation: Operation<Self::Value>) -> Self::Value;

    fn exact_value(&mut self, _: Self::Value) -> Option<Exact> {
        None
    }

    /// A sign that the value provably keeps. Zeros are allowed.
    fn sign(&mut self, _: Self::Value) -> Option<i32> {
        None
    }

    /// A guess whether it is unbounded at an edge.
    fn seems_large(&mut self, _: Self::Value) -> bool {
        false
    }

    /// Guesses of the first value at an inner point, and then on each edge that either depends on.
    fn glimpses(&mut self, _: [Self::Value; 2]) -> Vec<Option<Fast>> {
        Vec::new()
    }

    /// Runs a formula on these values.
    fn run<const N: usize>(
        &mut self,
        values: [Self::Value; N],
        formula: impl for<'t> FnOnce([Term<'t>; N]) -> Option<Term<'t>>,
    ) -> Option<Self::Value>
    where
        Self: Sized,
    {
        let table = RefCell::new(Table { backend: self, values: values.into_iter().collect() });
        let result = formula(std::array::from_fn(|index| Term { index, table: &table }))?.index;
        Some(table.into_inner().values.swap_remove(result))
    }

    /// Runs an identity on a function's arguments.
    fn apply(&mut self, identity: super::Identity, arguments: &[Self::Value]) -> Option<Self::Value>
    where
        Self: Sized,
    {
        self.run([arguments.first()?.clone(), arguments.last()?.clone()], |[a, b]| Some(identity(a, b)))
    }
}

/// Lets terms be plain indices, whatever the backend.
struct Table<'b, B: Backend> {
    backend: &'b mut B,
    values: SmallVec<[B::Value; 8]>,
}

impl<B: Backend> Backend for Table<'_, B> {
    type Value = usize;

    fn perform(&mut self, operation: Operation<usize>) -> usize {
        let operation = operation.try_map(|index| self.values.get(index).cloned());
        let value = self.backend.perform(operation.expect("a term is an index into its own table"));
        self.values.push(value);
        self.values.len() - 1
    }

    fn exact_value(&mut self, index: usize) -> Option<Exact> {
        self.backend.exact_value(self.values[index].clone())
    }

    fn sign(&mut self, index: usize) -> Option<i32> {
        self.backend.sign(self.values[index].clone())
    }

    fn seems_large(&mut self, index: usize) -> bool {
        self.backend.seems_large(self.values[index].clone())
    }

    fn glimpses(&mut self, indices: [usize; 2]) -> Vec<Option<Fast>> {
        self.backend.glimpses(indices.map(|index| self.values[index].clone()))
    }
}

/// A value under construction. On the exact algebra each operation records its own guards.
#[derive(Clone, Copy)]
pub(crate) struct Term<'t> {
    index: usize,
    table: &'t RefCell<dyn Backend<Value = usize> + 't>,
}

macro_rules! calls {
    ($($method:ident $func:ident)*) => {$(
        pub fn $method(self) -> Self {
            self.call(Func::$func)
        }
    )*};
}

#[allow(dead_code, reason = "some serve the special functions alone")]
impl Term<'_> {
    fn with(self, operation: Operation<usize>) -> Self {
        Self { index: self.table.borrow_mut().perform(operation), ..self }
    }

    pub fn number(self, value: impl Into<Exact>) -> Self {
        self.with(Operation::Number(value.into()))
    }

    pub fn pi(self) -> Self {
        self.with(Operation::Pi)
    }

    pub fn pow(self, exponent: impl Into<Exact>) -> Self {
        self.with(Operation::Power(self.index, exponent.into()))
    }

    pub fn raised(self, exponent: Self) -> Self {
        self.with(Operation::Raised(self.index, exponent.index))
    }

    pub fn sqrt(self) -> Self {
        self.pow(Exact::HALF.clone())
    }

    pub fn call(self, func: Func) -> Self {
        self.call_with(func, self)
    }

    /// `func(first, self)`.
    pub fn call_with(self, func: Func, first: Self) -> Self {
        self.with(Operation::Call(func, first.index, self.index))
    }

    calls!(exp Exp log Log sin Sin cos Cos atan Atan abs Abs);

    pub fn or(self, same: Self) -> Self {
        self.with(Operation::Either(self.index, same.index))
    }

    /// The same value, defined only where `other` is.
    pub fn given(self, other: Self) -> Self {
        self + self.number(0) * other
    }

    pub fn factored(self) -> Self {
        self.with(Operation::Factored(self.index))
    }

    pub fn as_number(self) -> Option<Exact> {
        self.table.borrow_mut().exact_value(self.index)
    }

    pub fn is_zero(self) -> bool {
        self.as_number().is_some_and(|value| value.is_zero())
    }

    pub fn sign(self) -> Option<i32> {
        self.table.borrow_mut().sign(self.index)
    }

    pub fn seems_large(self) -> bool {
        self.table.borrow_mut().seems_large(self.index)
    }

    pub fn glimpses(self) -> Vec<Option<Fast>> {
        self.glimpses_beside(self)
    }

    pub fn glimpses_beside(self, other: Self) -> Vec<Option<Fast>> {
        self.table.borrow_mut().glimpses([self.index, other.index])
    }
}

impl Neg for Term<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.with(Operation::Neg(self.index))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident)*) => {$(
        impl $operator for Term<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.with(Operation::$operator(self.index, other.index))
            }
        }

        impl $operator<i32> for Term<'_> {
            type Output = Self;
            fn $method(self, other: i32) -> Self {
                self.$method(self.number(other))
            }
        }

        impl<'t> $operator<Term<'t>> for i32 {
            type Output = Term<'t>;
            fn $method(self, other: Term<'t>) -> Term<'t> {
                other.number(self).$method(other)
            }
        }
    )*};
}

operators!(Add add Sub sub Mul mul Div div);
