//! Runs a tape on one box.

use super::steep::{MeanValue, log_size};
use std::borrow::Borrow;
use std::rc::Rc;

use super::build::damped;
use super::code::{Op, Tape};
use crate::formula::algebra::{Algebra, Tracer};
use crate::formula::axes::{Axes, Axis};
use crate::formula::function::Evaluate;
use crate::formula::site::{Scale, Segment, Site};
use crate::formula::value::BoxValue;
use crate::interval::Real;

/// An operation met the edge of its domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Failure {
    /// The axes that its operand depends on.
    pub varies: Axes,
    /// The index of the guard, if it was one.
    pub guard: Option<usize>,
}

/// A tape with its constants enclosed, and room for its results.
pub(crate) struct Evaluator<V: BoxValue> {
    tape: Rc<Tape>,
    scales: Vec<Scale<V::Real>>,
    /// One for each steep product.
    mean_values: Vec<Option<MeanValue<V::Real>>>,
    tracers: Vec<Tracer<V>>,
    slots: Vec<V>,
    varies: Axes,
    gauged: Axes,
}

impl<V: BoxValue + Evaluate> Evaluator<V> {
    /// Fails if a constant may be undefined, or the algebra is past its limits.
    pub fn new(algebra: &Algebra, tape: impl Into<Rc<Tape>>) -> Option<Self> {
        let tape = tape.into();
        let mut slots = vec![V::from_real(V::Real::point(0.0)); tape.ops.len()];
        let (mut scales, mut mean_values, mut tracers) = (Vec::new(), Vec::new(), Vec::new());
        for (slot, op) in slots.iter_mut().zip(&tape.ops) {
            match *op {
                Op::Constant(id) => *slot = V::from_real(algebra.constant_real(id)?),
                Op::Steep(product, _) => mean_values.push(MeanValue::new(algebra, product)),
                Op::Gauge(_, gauge) => scales.push(Scale::new(algebra, gauge)?),
                Op::Curve(index, _) => tracers.push(Tracer::new(algebra, index, slot)?),
                _ => {}
            }
        }
        let axes_of = |counts: fn(&Op) -> bool| {
            tape.ops.iter().zip(&tape.varies).filter(|pair| counts(pair.0)).fold(0, |all, pair| all | pair.1)
        };
        let (varies, gauged) =
            (axes_of(|_| true), axes_of(|op| matches!(op, Op::Gauge(..) | Op::LogDepth(_))));
        (!algebra.exhausted()).then_some(Self { tape, scales, mean_values, tracers, slots, varies, gauged })
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The axes that the value or a guard depends on.
    pub fn varies(&self) -> Axes {
        self.varies
    }

    /// Whether fractional powers or logarithms of this axis's σ occur.
    pub fn has_gauge(&self, axis: usize) -> bool {
        self.gauged & (1 << axis) != 0
    }

    /// Whether any result of the last run was unbounded.
    pub fn overflowed(&self) -> bool {
        self.slots.iter().any(|slot| !slot.size().is_finite())
    }

    pub fn run_on(&mut self, segments: &[Segment]) -> Result<&V, Failure> {
        self.run(|axis| Some(Site::real(segments[axis])), segments.len())
    }

    /// Fails on an axis that has no site, even if nothing depends on it.
    pub fn run<S: Borrow<Site<V>>>(
        &mut self,
        site: impl Fn(Axis) -> Option<S>,
        axes: usize,
    ) -> Result<&V, Failure> {
        if let Some(axis) = (0..axes).find(|&axis| self.varies >> axis & 1 == 0 && site(axis).is_none()) {
            return Err(Failure { varies: 1 << axis, guard: None });
        }
        let (mut scales, mut mean_values) = (self.scales.iter(), self.mean_values.iter_mut());
        let mut tracers = self.tracers.iter_mut();
        for (index, op) in self.tape.ops.iter().enumerate() {
            let slots = &self.slots;
            let failure = |guard| Failure { varies: self.tape.varies[index], guard };
            let value =
                match *op {
                    Op::Constant(_) => continue,
                    Op::Guard(a, condition, _) if slots[a].meets(condition) => continue,
                    Op::Guard(.., guard) => return Err(failure(Some(guard))),
                    Op::Variable(axis) => site(axis).map(|site| site.borrow().value.clone()),
                    Op::Gauge(axis, _) => scales.next().and_then(|scale| scale.enclose(site(axis)?.borrow())),
                    Op::LogDepth(axis) => site(axis).and_then(|site| site.borrow().log_depth()),
                    Op::Add(a, b) => Some(slots[a].plus(&slots[b])),
                    Op::Sub(a, b) => Some(slots[a].minus(&slots[b])),
                    Op::Mul(a, b) => Some(slots[a].times(&slots[b])),
                    Op::Div(a, b) => slots[b].inverse().map(|inverse| inverse.times(&slots[a])),
                    Op::Square(a) => Some(slots[a].squared()),
                    Op::Recip(a) => slots[a].inverse(),
                    Op::Sqrt(a) => slots[a].root(),
                    Op::Power(a, b) => slots[a].power(&slots[b]),
                    Op::LogSize(a) => Some(V::from_real(log_size(&slots[a].as_complex()))),
                    Op::Steep(_, [plain, log_size, _]) => {
                        let sites: Option<Vec<_>> =
                            (0..axes).map(|axis| Some(site(axis)?.borrow().clone())).collect();
                        let sharper = mean_values.next().and_then(|form| form.as_mut()?.enclose(&sites?));
                        let log_size = slots[log_size].as_complex().re;
                        Some(slots[plain].of_size(
                            &sharper.map_or(log_size.clone(), |sharper| sharper.meet(&log_size)).exp(),
                        ))
                    }
                    Op::Damped(parts, order) => {
                        Some(V::from_real(damped(parts.map(|part| slots[part].as_complex().re), order)))
                    }
                    Op::Call(func, a) => slots[a].call(func),
                    Op::Ordered(func, a, b) => V::apply(func, &[slots[a].clone(), slots[b].clone()]),
                    Op::Curve(_, a) => tracers.next().and_then(|tracer| tracer.height(&slots[a])),
                };
            self.slots[index] = value.ok_or_else(|| failure(None))?;
        }
        self.tape
            .outputs
            .first()
            .map(|output| &self.slots[output.1])
            .ok_or(Failure { varies: 0, guard: None })
    }
}
