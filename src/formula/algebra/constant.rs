//! Enclosures and signs of exact constants, and constants known only by an enclosure.

use crate::formula::function::{Declaration, Evaluate, Range};
use rustc_hash::FxHashMap;

use super::{Algebra, Expr, Func, Id, Tracer, Unknown};
use crate::formula::exact::Exact;

use crate::formula::value::{BoxValue, Value};
use crate::interval::{Ball, Complex, Mag, Precise, Real};

/// The precisions tried in turn for a sign or a narrow enclosure.
const GUARD_BITS: [u32; 4] = [16, 200, 1200, 4000];
const ROOT_GUARD_BITS: u32 = 200;
const CLOSE_ROOT_BITS: u32 = 384;

impl Algebra {
    pub fn unknown(&self, index: usize) -> &Unknown {
        &self.unknowns[index]
    }

    pub fn parameter(&mut self, name: &str, ends: [Id; 2]) -> Id {
        self.unknowns.push(Unknown::Parameter { name: name.to_owned(), ends });
        self.intern(Expr::Unknown(self.unknowns.len() - 1))
    }

    /// The zero of an equation in the outer free variable between the ends, if it provably has exactly one.
    ///
    /// The guards that `build` records are proved between the ends and dropped: where one failed, two
    /// algebras could simplify one formula to different equations.
    pub fn root(&mut self, build: impl Fn(&mut Self) -> Option<(Id, [Exact; 2])>) -> Option<Id> {
        let (built, guards) = self.aside(|this| {
            build(this).and_then(|(equation, ends)| Some((equation, this.derivative(equation, 0)?, ends)))
        });
        let ((equation, slope, ends), variable) = (built?, self.intern(Expr::Free(0)));
        let [low, high] = ends.each_ref().map(|end| end.with(Precise::from_rational));
        let whole = low.hull(&high);
        let is_defined = guards.iter().all(|guard| {
            self.enclose(guard.base, &whole, &[(variable, whole.clone())])
                .is_some_and(|base| base.meets(guard.condition))
        });

        // Complex evaluation succeeds only where the equation is analytic, and there the slope is right.
        let over = |id, x: &Precise| {
            self.enclose(id, &Complex::real(x.clone()), &[(variable, Complex::real(x.clone()))])
        };
        over(equation, &whole)?;
        let is_simple = (|| {
            let product = over(equation, &low)?.re.mul(&over(equation, &high)?.re);
            Some(product.is_negative() && !over(slope, &whole)?.re.holds_zero())
        })();
        // Next to a second zero the values are small, and need more bits.
        let is_simple_in_balls = || {
            let like = Ball::zero(CLOSE_ROOT_BITS);
            let at = |id, x: &Ball| self.enclose(id, &like, &[(variable, x.clone())]);
            let [low, high] = ends.each_ref().map(|end| like.rational(end));
            let product = at(equation, &low)? * at(equation, &high)?;
            Some(product.is_negative() && !at(slope, &low.hull(&high))?.holds_zero())
        };
        over(slope, &whole)?;
        if !is_defined || (is_simple != Some(true) && is_simple_in_balls() != Some(true)) {
            return None;
        }
        let index = self.unknowns.len();
        self.unknowns.push(Unknown::Root { equation, slope, ends, vanishing: Id::ZERO });
        let root = self.intern(Expr::Unknown(index));
        let at_root = self.substitute(equation, &[(variable, root)]);
        if let Unknown::Root { vanishing, .. } = &mut self.unknowns[index] {
            *vanishing = at_root;
        }
        Some(root)
    }

    /// Encloses an expression, given its variables. `like` sets the precision.
    pub fn enclose<V: Evaluate>(&self, id: Id, like: &V, variables: &[(Id, V)]) -> Option<V> {
        self.walk(id, like, &mut variables.iter().cloned().collect())
    }

    pub fn walk<V: Evaluate>(&self, id: Id, like: &V, known: &mut FxHashMap<Id, V>) -> Option<V> {
        if let Some(value) = known.get(&id) {
            return Some(value.clone());
        }
        let value = match self.expr(id) {
            Expr::Number(value) => return Some(like.rational(value)),
            Expr::Depth(axis) | Expr::LogDepth(axis) => {
                let distance = known.get(&self.find(&Expr::Distance(*axis))?)?;
                let depth = like.integer(4).minus(&distance.call(Func::Log)?);
                if matches!(self.expr(id), Expr::Depth(_)) { depth } else { depth.log_ratio()? }
            }
            _ => self.combine_values(self.expr(id), like, |part| self.walk(part, like, known))?,
        };
        known.insert(id, value.clone());
        Some(value)
    }

    /// Encloses an expression from enclosures of its parts.
    pub fn combine_values<V: Evaluate>(
        &self,
        expr: &Expr,
        like: &V,
        mut part: impl FnMut(Id) -> Option<V>,
    ) -> Option<V> {
        match expr {
            Expr::Number(value) => Some(like.rational(value)),
            Expr::Pi => Some(like.pi()),
            Expr::Unknown(index) => like.ball(&self.unknown_ball(*index, like.precision())),
            Expr::Sum(constant, terms) => {
                terms.iter().try_fold(like.rational(constant), |sum, (term, factor)| {
                    Some(sum.plus(&part(*term)?.times(&like.rational(factor))))
                })
            }
            Expr::Product(factors) => {
                factors.iter().try_fold(like.integer(1), |product, &(base, exponent)| {
                    let power = match self.as_small_integer(exponent) {
                        Some(whole) => part(base)?.whole_power(whole)?,
                        None if self.as_number(exponent).is_some_and(|e| e == Exact::HALF) => {
                            part(base)?.root()?
                        }
                        None => part(base)?.power(&part(exponent)?)?,
                    };
                    Some(product.times(&power))
                })
            }
            Expr::Call(func, argument) => part(*argument)?.call(*func),
            Expr::Ordered(func, order, argument) => V::apply(*func, &[part(*order)?, part(*argument)?]),
            Expr::Curve(index, x) => Tracer::new(self, *index, like)?.height(&part(*x)?),
            _ => None,
        }
    }

    /// Remembered at a few precisions, since a root takes Newton steps each time.
    fn unknown_ball(&self, index: usize, bits: u32) -> Ball {
        let key = (index, bits.max(1).next_multiple_of(384));
        if let Some(known) = self.unknown_balls.borrow().get(&key) {
            return known.clone();
        }
        let ball = self.enclose_unknown(index, key.1).unwrap_or_else(Ball::invalid);
        self.unknown_balls.borrow_mut().insert(key, ball.clone());
        ball
    }

    fn enclose_unknown(&self, index: usize, bits: u32) -> Option<Ball> {
        let like = Ball::zero(bits + 16);
        match &self.unknowns[index] {
            Unknown::Parameter { ends: [low, high], .. } => {
                Some(self.enclose(*low, &like, &[])?.hull(&self.enclose(*high, &like, &[])?))
            }
            Unknown::Root { equation, slope, ends: [low, high], .. } => {
                let variable = self.find(&Expr::Free(0))?;
                let at = |id, x: &Ball| self.enclose(id, &like, &[(variable, x.clone())]);
                let (low, high) = (like.rational(low), like.rational(high));
                let is_inside = |x: &Ball| (x - &low).is_positive() && (&high - x).is_positive();
                let mut root = low.hull(&high);
                // Interval Newton: the zero lies in m - f(m)/f'(X) if it and m are in X, and f is
                // analytic between them. That is known only between the ends, so m must stay there.
                loop {
                    let middle = Ball::new(root.mid().clone(), Mag::ZERO);
                    let next = middle.minus(&at(*equation, &middle)?.times(&at(*slope, &root)?.inverse()?));
                    if !is_inside(&middle) || !next.is_finite() || next.radius().mul_pow2(1) >= root.radius()
                    {
                        return Some(root);
                    }
                    root = next;
                }
            }
        }
    }

    /// A constant to about `bits` relative bits, if that can be had; not finite if it is undefined.
    pub fn constant_ball(&self, id: Id, bits: u32) -> Ball {
        if let Some(value) = self.as_number(id) {
            return value.with(|value| Ball::from_rational(value, bits));
        }
        if let Some(known) = self.constants.borrow().get(&(id, bits)) {
            return known.clone();
        }
        let mut best = Ball::invalid();
        // What vanishes at a root is common, and would be chased to the last precision.
        let has_root =
            || self.reachable([id]).iter().any(|&part| matches!(*self.expr(part), Expr::Unknown(_)));
        for guard in GUARD_BITS.into_iter().take_while(|&guard| guard <= ROOT_GUARD_BITS || !has_root()) {
            let Some(ball) = self.enclose(id, &Ball::zero(bits + guard), &[]) else { continue };
            let narrow = ball.radius().mul_pow2(i64::from(bits)) <= ball.magnitude();
            let stalled = best.is_finite() && ball.radius().mul_pow2(8) >= best.radius();
            best = ball;
            if narrow || stalled {
                break;
            }
        }
        self.constants.borrow_mut().insert((id, bits), best.clone());
        best
    }

    /// A constant as an interval, unbounded if it overflows; none if it may be undefined.
    pub fn constant_real<R: Real>(&self, id: Id) -> Option<R> {
        if let Some(value) = self.as_number(id) {
            return Some(R::point(0.0).rational(value));
        }
        let quick = self.enclose(id, &R::point(0.0), &[]);
        let narrow = |value: &R| value.upper() - value.lower() <= 1e-13 * value.upper().abs();
        if quick.as_ref().is_some_and(|value| value.is_bounded() && narrow(value)) {
            return quick;
        }
        let ball = self.constant_ball(id, R::BITS);
        match quick {
            _ if !ball.is_finite() => quick,
            Some(quick) => Some(quick.meet(&R::from_ball(&ball))),
            None => Some(R::from_ball(&ball)),
        }
    }

    /// The sign that an expression has everywhere, if its shape or its value shows it.
    pub fn known_sign(&self, id: Id) -> Option<i32> {
        let by_shape = match self.expr(id) {
            Expr::Number(value) => return Some(value.sign()),
            Expr::Pi | Expr::Distance(_) | Expr::Depth(_) | Expr::LogDepth(_) => Some(1),
            Expr::Call(func, _) | Expr::Ordered(func, ..) if func.facts().range == Range::Positive => Some(1),
            Expr::Product(factors) => {
                factors.iter().all(|factor| self.known_sign(factor.0) == Some(1)).then_some(1)
            }
            Expr::Sum(constant, terms) if constant.is_zero() && terms.len() == 1 => {
                self.known_sign(terms[0].0).map(|sign| sign * terms[0].1.sign())
            }
            _ => None,
        };
        if by_shape.is_some() || !self.is_constant(id) {
            return by_shape;
        }
        let ball = self.constant_ball(id, 32);
        (ball.is_finite() && !ball.holds_zero()).then(|| if ball.is_positive() { 1 } else { -1 })
    }

    /// Whether the shape of an expression shows that it is nowhere negative.
    pub fn is_never_negative(&self, id: Id) -> bool {
        match self.expr(id) {
            Expr::Call(func, _) if func.facts().range == Range::NonNegative => true,
            Expr::Product(factors) => factors.iter().all(|&(base, exponent)| {
                let odd = self.as_number(exponent).is_some_and(Exact::is_odd);
                !odd || self.is_never_negative(base)
            }),
            _ => self.known_sign(id).is_some_and(|sign| sign >= 0),
        }
    }
}
