//! What makes an equation a curve, and the identities that its height obeys.

use super::code::Code;
use crate::formula::algebra::{Algebra, Axis, Condition, Expr, Guard, Id};
use crate::formula::exact::Exact;
use crate::formula::site::Segment;
use crate::formula::value::BoxValue;
use crate::interval::{Complex, Fast, Precise, Real};

/// The most boxes spent on showing that an equation defines a curve.
const MAX_BOXES: usize = 1000;
/// The most operations in an equation, its slope and their guards. It bounds the time of one height.
const MAX_LINES: usize = 1000;
/// The free variable that stands for a step in x or y.
const STEP: Axis = 2;

/// For each x in a rectangle, `equation` has one zero y strictly inside it, and that is simple.
#[derive(Clone, Debug)]
pub(in crate::formula::algebra) struct Curve {
    /// F, in the first two free variables.
    pub equation: Id,
    /// ∂F/∂y.
    pub slope: Id,
    pub rectangle: [[Exact; 2]; 2],
    /// Functions of x that may equal the height at some constant. Nothing is taken on trust from them.
    meets: Vec<Id>,
}

impl Algebra {
    pub fn has_curves(&self) -> bool {
        !self.curves.is_empty()
    }

    /// The index of the curve that an equation provably defines in a rectangle.
    ///
    /// The guards that `build` records are proved on the rectangle and dropped.
    pub fn curve(&mut self, build: impl Fn(&mut Self) -> Option<(Id, [[Exact; 2]; 2])>) -> Option<usize> {
        let (built, guards) = self.aside(|this| {
            build(this)
                .and_then(|(equation, rectangle)| Some((equation, this.derivative(equation, 1)?, rectangle)))
        });
        let (equation, slope, rectangle) = built?;
        let curve = Curve { equation, slope, rectangle, meets: Vec::new() };
        self.is_graph::<Fast>(&curve, &guards)?;
        if self.ground().confirm {
            self.is_graph::<Precise>(&curve, &guards)?;
        }
        let same = |known: &Curve| known.equation == equation && known.rectangle == curve.rectangle;
        self.curves.iter().position(same).or_else(|| {
            self.curves.push(curve);
            Some(self.curves.len() - 1)
        })
    }

    fn is_graph<R: Real>(&self, curve: &Curve, guards: &[Guard]) -> Option<()> {
        let outputs: Vec<Id> =
            [curve.equation, curve.slope].into_iter().chain(guards.iter().map(|guard| guard.base)).collect();
        // Complex evaluation succeeds only where the equation is analytic.
        let mut code = Code::new(self, &outputs, &Complex::real(R::point(0.0)))?;
        let cost = Some(code.size()).filter(|&size| size <= MAX_LINES)?.div_ceil(8);
        let [across, ends] =
            curve.rectangle.each_ref().map(|ends| ends.each_ref().map(|end| end.with(R::from_rational)));
        let outward = |[low, high]: &[R; 2]| {
            high.sub(low).is_positive().then(|| Segment { lower: low.lower(), upper: high.upper() })
        };
        let whole = [outward(&across)?, outward(&ends)?];
        whole.iter().all(|side| side.width().is_finite()).then_some(())?;
        let side = |segment: Segment| Complex::real(segment.interval::<R>());
        self.holds_on(cost, whole, |[x, y]| {
            code.run(&side(x), &side(y)).is_some()
                && !code.output(1).holds_zero()
                && guards.iter().zip(2..).all(|(guard, index)| code.output(index).meets(guard.condition))
        })?;
        self.holds_on(cost, [whole[0], Segment::point(0.0)], |[x, _]| {
            let mut value =
                |end: &R| code.run(&side(x), &Complex::real(end.clone())).map(|()| code.output(0).re.clone());
            value(&ends[0]).zip(value(&ends[1])).is_some_and(|(low, high)| low.mul(&high).is_negative())
        })
    }

    fn holds_on(
        &self,
        cost: usize,
        whole: [Segment; 2],
        mut test: impl FnMut([Segment; 2]) -> bool,
    ) -> Option<()> {
        let mut pending = vec![whole];
        for _ in 0..MAX_BOXES {
            let Some(cell) = pending.pop() else { return Some(()) };
            self.charge(cost);
            if self.exhausted() {
                break;
            } else if !test(cell) {
                let axis =
                    usize::from(cell[1].width() * whole[0].width() > cell[0].width() * whole[1].width());
                pending.extend(cell[axis].halves().map(|half| [[half, cell[1]], [cell[0], half]][axis]));
            }
        }
        None
    }

    /// A curve's equation, and the ranges of x and y.
    pub fn curve_parts(&self, index: usize) -> (Id, &[[Exact; 2]; 2]) {
        (self.curves[index].equation, &self.curves[index].rectangle)
    }

    /// Offers a function of the outer free variable as another name for some of a curve's heights.
    pub fn suggest(&mut self, index: usize, build: impl Fn(&mut Self) -> Id) {
        let other = self.aside(build).0;
        if !self.curves[index].meets.contains(&other) {
            self.curves[index].meets.push(other);
        }
    }

    /// The height of a curve at x, with the guard that x is in its rectangle.
    pub fn height(&mut self, index: usize, x: Id) -> Id {
        let height = self.intern(Expr::Curve(index, x));
        self.require(height, Condition::Defined);
        if !self.is_constant(x) {
            return height;
        }
        // Curves may be offered as names for each other.
        let others = std::mem::take(&mut self.curves[index].meets);
        let known = others.iter().find_map(|&other| {
            self.attempt(|this| {
                let free = this.intern(Expr::Free(0));
                let y = this.substitute(other, &[(free, x)]);
                let gaps = this.curves[index].rectangle[1].clone().map(|end| {
                    let end = this.number(end);
                    this.sub(y, end)
                });
                (gaps.map(|gap| this.known_sign(gap)) == [Some(1), Some(-1)]).then_some(())?;
                let value = this.at_point(this.curves[index].equation, &[x, y]);
                this.is_zero(value).then_some(y)
            })
        });
        self.curves[index].meets = others;
        known.unwrap_or(height)
    }

    /// y(x) - y(x₀), given x₀, y(x₀), x - x₀ and y(x). It has x - x₀ as a factor.
    pub(in crate::formula::algebra) fn rise(
        &mut self,
        index: usize,
        [x0, y0, run, y]: [Id; 4],
    ) -> Option<Id> {
        // 0 = F(x, y) - F(x₀, y₀) = (x - x₀)·A + (y - y₀)·B, by way of (x, y₀).
        let (x, rise) = (self.add(x0, run), self.sub(y, y0));
        let a = self.moved_to(&[x0, y0, run], |this| this.quotient(index, 0))?;
        let b = self.moved_to(&[x, y0, rise], |this| this.quotient(index, 1))?;
        let above = self.product(&[Id::MINUS_ONE, run, a]);
        Some(self.div(above, b))
    }

    /// The change of F under a step along this axis, divided by the step.
    fn quotient(&mut self, index: usize, axis: Axis) -> Option<Id> {
        let (equation, [variable, step]) =
            (self.curves[index].equation, [axis, STEP].map(|axis| self.intern(Expr::Free(axis))));
        let moved = self.add(variable, step);
        let moved = self.substitute(equation, &[(variable, moved)]);
        let (start, change) = self.start_and_change(moved, STEP)?;
        let gap = self.sub(start, equation);
        self.is_zero(gap).then_some(())?;
        if change == Id::ZERO { Some(change) } else { self.exact_quotient(change, step) }
    }

    /// The derivative of a curve's height at x.
    pub(in crate::formula::algebra) fn steepness(&mut self, index: usize, x: Id) -> Option<Id> {
        let (Curve { equation, slope, .. }, y) = (self.curves[index].clone(), self.height(index, x));
        let (across, up) =
            (self.moved_to(&[x, y], |this| this.derivative(equation, 0))?, self.at_point(slope, &[x, y]));
        let ratio = self.div(across, up);
        Some(self.neg(ratio))
    }
}
