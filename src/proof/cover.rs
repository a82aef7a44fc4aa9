//! Proves a function analytic on a product of contours, and bounds it, by bisecting boxes.
//!
//! The boxes always cover the domain, and the result is the largest bound among them.

mod choice;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use self::choice::Guide;
pub(crate) use self::choice::{Effort, Gap};
use super::contour::{Contour, Rect, Shape};
use crate::budget::Budget;
use crate::formula::axes::{Axis, PerAxis};
use crate::formula::site::Site;
use crate::formula::tape::{Evaluator, Failure};
use crate::interval::{Complex, Mag, Real};

/// A contour for each axis. Of two strips and nothing else, only the pairs with equal |Im ξ| are meant.
pub(crate) type Domain = PerAxis<Contour>;

/// A box's extent on one axis.
#[derive(Clone)]
struct Side<R: Real> {
    rect: Rect,
    site: Option<Site<Complex<R>>>,
}

/// A box in the queue: the largest bound first, and of the unbounded ones the smallest.
#[derive(PartialEq)]
struct Cell {
    bound: Mag,
    depth: u32,
    /// The place of its first side.
    start: usize,
    failure: Option<Failure>,
}

impl Eq for Cell {}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = self.bound.partial_cmp(&other.bound).unwrap_or(Ordering::Equal);
        by_bound.then((self.depth, self.start).cmp(&(other.depth, other.start)))
    }
}

/// Where a box is to be cut, along the imaginary or the real part of an axis.
#[derive(Clone, Copy)]
struct Cut {
    axis: Axis,
    is_vertical: bool,
    at: f64,
}

struct Cover<'a, R: Real> {
    shapes: Vec<Shape<R>>,
    /// Those of all boxes, one after another.
    sides: Vec<Side<R>>,
    queue: BinaryHeap<Cell>,
    function: &'a mut Evaluator<Complex<R>>,
    spent: usize,
}

/// An upper bound of |function| on the domain, near which it is analytic. Adds its boxes to `spent`.
pub(super) fn cover<R: Real>(
    function: &mut Evaluator<Complex<R>>,
    domain: &Domain,
    effort: Effort,
    budget: &Budget,
    spent: &std::cell::Cell<usize>,
) -> Result<Mag, Gap> {
    let shapes = domain.iter().map(|&contour| Shape::new(contour)).collect::<Option<Vec<Shape<R>>>>();
    let shapes = shapes.ok_or_else(|| Gap::everywhere(domain.len()))?;
    let mut sides = Vec::with_capacity(8);
    sides.extend(shapes.iter().map(|shape| Side { rect: shape.whole(), site: shape.site(shape.whole()) }));
    let mut cover = Cover { shapes, sides, queue: BinaryHeap::with_capacity(16), function, spent: 0 };
    cover.add(0, 0);
    let mut guide = Guide::new(effort, budget);
    let result = loop {
        let Some(cell) = cover.queue.pop() else { break Err(Gap::everywhere(domain.len())) };
        let sides = &cover.sides[cell.start..][..domain.len()];
        match guide.next(cover.function, &cover.shapes, sides, &cell, &mut cover.spent) {
            Err(gap) => break Err(gap),
            Ok(Some(cut)) if cover.bisect(&cell, cut) => {}
            _ if cell.bound.is_finite() => break Ok(cell.bound),
            _ => break Err(choice::gap(&cover.sides[cell.start..][..domain.len()], &cell)),
        }
    };
    spent.update(|before| before + cover.spent);
    result
}

impl<R: Real> Cover<'_, R> {
    fn add(&mut self, start: usize, depth: u32) {
        self.spent += 1;
        let sides = &self.sides[start..];
        let result =
            self.function.run(|axis| sides[axis].site.as_ref(), self.shapes.len()).map(Complex::magnitude);
        self.queue.push(Cell { bound: result.unwrap_or(Mag::INFINITY), depth, start, failure: result.err() });
    }

    fn is_linked(&self) -> bool {
        let is_strip =
            |shape: &Shape<R>| matches!(shape.contour, Contour::NearStrip { .. } | Contour::FarStrip { .. });
        self.shapes.len() == 2 && self.shapes.iter().all(is_strip)
    }

    /// Replaces the box by two that cover it. False if the cut is not inside it.
    fn bisect(&mut self, cell: &Cell, Cut { axis, is_vertical, at }: Cut) -> bool {
        let (rect, copy) = (self.sides[cell.start + axis].rect, self.sides.len());
        let segment = if is_vertical { rect.im } else { rect.re };
        if !(axis < self.shapes.len() && segment.lower < at && at < segment.upper) {
            return false;
        }
        self.sides.extend_from_within(cell.start..cell.start + self.shapes.len());
        for (start, part) in [cell.start, copy].into_iter().zip(segment.cut(at)) {
            let half = if is_vertical { Rect { im: part, ..rect } } else { Rect { re: part, ..rect } };
            let Some(rect) = self.shapes[axis].clip(half) else { continue };
            self.sides[start + axis] = Side { rect, site: self.shapes[axis].site(rect) };
            if is_vertical && self.is_linked() {
                let rect = Rect { im: part, ..self.sides[start + 1 - axis].rect };
                self.sides[start + 1 - axis] = Side { rect, site: self.shapes[1 - axis].site(rect) };
            }
            self.add(start, cell.depth + 1);
        }
        true
    }
}
