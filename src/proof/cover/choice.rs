//! Which way a covering cuts its worst box, and when it stops. No choice here can make its bound wrong.

use super::{Cell, Cut, Side};
use crate::budget::Budget;
use crate::formula::axes::{Axes, PerAxis, members, per_axis};
use crate::formula::site::{Branch, Segment};
use crate::formula::tape::{Evaluator, Failure};
use crate::interval::{Complex, Mag, Real};
use crate::proof::contour::{Contour, Rect, Shape};

/// No box is cut more often than this.
const MAX_DEPTH: usize = 400;
/// Tails start no later than here, where sinh still fits a double.
const LATEST_TAIL: f64 = 300.0;

/// When a covering stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// It fails if a box is still unbounded after this many.
    pub boxes: usize,
    /// It is content with any finite bound after this many.
    pub polish: usize,
    /// Unless 0, it is content with this bound, and fails on finding a value well above it.
    pub enough: Mag,
    /// It is content with this multiple of a value that the function takes.
    pub slack: f64,
}

/// Where no bound was found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// The real parts of the point.
    pub at: PerAxis<f64>,
    /// The axes that the failing operation depends on.
    pub varies: Axes,
    pub guard: Option<usize>,
}

impl Gap {
    /// The failure of a constant.
    pub fn everywhere(axes: usize) -> Self {
        Self { at: per_axis(axes, |_| 0.5), varies: 0, guard: None }
    }

    pub fn new(at: PerAxis<f64>, failure: Option<Failure>) -> Self {
        Self {
            at,
            varies: failure.map_or(crate::formula::axes::all(at.len()), |failure| failure.varies),
            guard: failure.and_then(|failure| failure.guard),
        }
    }
}

pub(super) struct Guide<'b> {
    effort: Effort,
    budget: &'b Budget,
    /// The bound with which it is content, after the samples so far.
    enough: Mag,
    round: u64,
}

impl<'b> Guide<'b> {
    pub fn new(effort: Effort, budget: &'b Budget) -> Self {
        Self { effort, budget, enough: effort.enough, round: 0 }
    }

    /// The next cut, none if it is time to stop, or the place of a value that makes the covering hopeless.
    pub fn next<R: Real>(
        &mut self,
        function: &mut Evaluator<Complex<R>>,
        shapes: &[Shape<R>],
        sides: &[Side<R>],
        cell: &Cell,
        spent: &mut usize,
    ) -> Result<Option<Cut>, Gap> {
        self.round += 1;
        let (effort, finite) = (self.effort, cell.bound.is_finite());
        let is_sampled = if finite { *spent < effort.polish } else { !effort.enough.is_zero() };
        if is_sampled && cell.bound > self.enough && effort.slack > 0.0 && self.round % 4 == 1 {
            *spent += 1;
            let sample = sample(function, shapes, sides);
            if !effort.enough.is_zero() && sample > effort.enough.mul_pow2(1) {
                return Err(gap(sides, cell));
            }
            self.enough = self.enough.max(sample * Mag::from_f64(effort.slack));
        }
        // A dive that has taken most of the boxes leaves too few for the rest of the domain.
        let deepest = if finite { MAX_DEPTH } else { (effort.boxes / 3).clamp(6, MAX_DEPTH) };
        let is_due = R::BITS > f64::MANTISSA_DIGITS || self.round.is_multiple_of(16);
        let is_over = (finite && cell.bound <= self.enough)
            || *spent >= if finite { effort.polish } else { effort.boxes }
            || cell.depth as usize >= deepest
            || (is_due && self.budget.check().is_err());
        Ok(if is_over { None } else { cut(function, shapes, sides, cell) })
    }
}

fn cut<R: Real>(
    function: &Evaluator<Complex<R>>,
    shapes: &[Shape<R>],
    sides: &[Side<R>],
    cell: &Cell,
) -> Option<Cut> {
    let relevant = cell.failure.map_or(function.varies(), |failure| failure.varies);
    let score = |axis: usize| {
        if relevant.is_power_of_two() {
            0.0
        } else {
            spread(&shapes[axis], &sides[axis], function.has_gauge(axis))
        }
    };
    let scores = members(relevant).map(|axis| (axis, score(axis)));
    let (axis, _) = scores.reduce(|best, next| if next.1 > best.1 { next } else { best })?;
    let rect = sides[axis].rect;
    let is_vertical = !rect.is_tail() && rect.im.width() > rect.re.width();
    let at = match rect.re {
        _ if is_vertical => rect.im.at(0.5),
        re if rect.is_tail() => (1.25 * re.upper - 0.75).max(-LATEST_TAIL),
        re @ Segment { lower: 0.0, .. } if rect.im.upper == 0.0 && function.has_gauge(axis) => re.at(0.25),
        re => re.at(0.5),
    };
    Some(Cut { axis, is_vertical, at })
}

/// About the modulus at one point of the box.
fn sample<R: Real>(function: &mut Evaluator<Complex<R>>, shapes: &[Shape<R>], sides: &[Side<R>]) -> Mag {
    let point = |(Side { rect, .. }, shape): (&Side<R>, &Shape<R>)| {
        let re = Segment::point(if rect.is_tail() { rect.re.upper - 1.0 } else { rect.re.at(0.5) });
        let rect = shape.clip(Rect { re, ..*rect })?;
        shape.site(Rect { im: Segment::point(rect.im.upper), ..rect })
    };
    let sites: Vec<_> = sides.iter().zip(shapes).map(point).collect();
    let size = function.run(|axis| sites[axis].as_ref(), sites.len()).map(Complex::magnitude);
    size.ok().filter(|size| size.is_finite()).unwrap_or(Mag::ZERO)
}

/// How much the inputs of one axis vary over the cell, on a scale common to all axes.
fn spread<R: Real>(shape: &Shape<R>, side: &Side<R>, has_gauge: bool) -> f64 {
    let Some(site) = &side.site else { return f64::INFINITY };
    let diameter = |z: &Complex<R>| (z.re.upper() - z.re.lower()).max(z.im.upper() - z.im.lower());
    let linear = diameter(&site.value) / shape.extent();
    if !has_gauge {
        return linear.max(f64::MIN_POSITIVE);
    }
    // Powers and logarithms of σ settle only as 1/Λ does.
    let (depth, share) = match &site.branch {
        Branch::Given(log) => (4.0 - log.re.upper().min(0.0), diameter(log)),
        Branch::Tail { depth, .. } => (depth.lower(), f64::INFINITY),
        Branch::RealTail { upper } => (4.0 - upper.ln(), f64::INFINITY),
        Branch::Principal => (
            4.0 - site.value.re.upper().abs().ln().min(0.0),
            diameter(&site.value) / site.value.re.upper().abs(),
        ),
    };
    linear.max((share / depth).min(1.0) * 2.0 / depth)
}

pub(super) fn gap<R: Real>(sides: &[Side<R>], cell: &Cell) -> Gap {
    let middle = |side: &Side<R>| {
        side.site
            .as_ref()
            .map_or(0.5, |site| (0.5 * (site.value.re.lower() + site.value.re.upper())).clamp(0.0, 1.0))
    };
    Gap::new(sides.iter().map(middle).collect(), cell.failure)
}

impl<R: Real> Shape<R> {
    /// The length of the real range.
    fn extent(&self) -> f64 {
        match self.contour {
            Contour::Real(segment) | Contour::Ellipse { segment, .. } => segment.width(),
            Contour::Disc => 1.0,
            Contour::NearStrip { width, .. } | Contour::FarStrip { width, .. } => width,
        }
    }
}
