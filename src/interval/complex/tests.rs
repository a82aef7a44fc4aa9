//! Each operation against textbook formulas in MPFR, at points of random boxes.

use std::f64::consts::FRAC_PI_2;

use proptest::{prelude::*, test_runner::TestCaseResult};
use rug::Float;

use super::Complex;
use crate::interval::{Fast, Mag, Precise, Real, conformance::samples::run};

const BITS: u32 = 448;

/// The ends of the real part, and of the imaginary part.
type Sides = [(f64, f64); 2];

#[derive(Clone, Debug)]
struct Point(Float, Float);

impl Point {
    fn new(x: f64, y: f64) -> Self {
        Self(Float::with_val(BITS, x), Float::with_val(BITS, y))
    }

    fn add(&self, other: &Self) -> Self {
        Self(self.0.clone() + &other.0, self.1.clone() + &other.1)
    }

    fn mul(&self, other: &Self) -> Self {
        let (Self(a, b), Self(c, d)) = (self, other);
        Self(a.clone() * c - b.clone() * d, a.clone() * d + b.clone() * c)
    }

    fn times(&self, x: f64, y: f64) -> Self {
        self.mul(&Self::new(x, y))
    }

    fn plus_one(&self) -> Self {
        Self(self.0.clone() + 1, self.1.clone())
    }

    fn modulus(&self) -> Float {
        self.0.clone().hypot(&self.1)
    }

    fn recip(&self) -> Self {
        let norm = self.modulus().square();
        Self(self.0.clone() / &norm, -self.1.clone() / &norm)
    }

    fn exp(&self) -> Self {
        let (size, (sin, cos)) = (self.0.clone().exp(), self.1.clone().sin_cos(Float::new(BITS)));
        Self(cos * &size, sin * &size)
    }

    fn log(&self) -> Self {
        Self(self.modulus().ln(), self.1.clone().atan2(&self.0))
    }

    fn pow(&self, exponent: f64) -> Self {
        self.log().times(exponent, 0.0).exp()
    }

    fn cosh(&self) -> Self {
        self.exp().add(&self.exp().recip()).times(0.5, 0.0)
    }

    fn sinh(&self) -> Self {
        self.exp().add(&self.exp().recip().times(-1.0, 0.0)).times(0.5, 0.0)
    }

    fn atan(&self) -> Self {
        let [below, above] = [-1.0, 1.0].map(|sign| self.times(0.0, sign).plus_one().log());
        below.add(&above.times(-1.0, 0.0)).times(0.0, 0.5)
    }

    fn asinh(&self) -> Self {
        self.add(&self.mul(self).plus_one().pow(0.5)).log()
    }
}

fn boxed<R: Real>([re, im]: Sides) -> Complex<R> {
    Complex { re: R::between(re.0, re.1), im: R::between(im.0, im.1) }
}

fn side() -> impl Strategy<Value = (f64, f64)> {
    let special = prop::sample::select(vec![0.0, 0.0, 1.0, -1.0, FRAC_PI_2, 1e-9, -1e-9, 600.0, -600.0]);
    let width = prop_oneof![Just(0.0), 0.0..1e-6, 0.0..0.5, 0.0..4.0, 0.0..100.0];
    (prop_oneof![2 => special, 4 => -3.0..3.0, 1 => -40.0..40.0], width, any::<bool>())
        .prop_map(|(end, width, upward)| if upward { (end, end + width) } else { (end - width, end) })
}

/// The corners, the points nearest the axes and the diagonals, and one at `fraction` of each side.
fn points([re, im]: Sides, fraction: f64) -> Vec<Point> {
    let along = |(low, high): (f64, f64), (other_low, other_high): (f64, f64)| {
        let diagonal = 0f64.clamp(other_low, other_high);
        let mut places = [low, high, 0.0, diagonal, -diagonal, low + fraction * (high - low)]
            .map(|x| x.clamp(low, high))
            .to_vec();
        places.sort_by(f64::total_cmp);
        places.dedup();
        places
    };
    along(re, im).into_iter().flat_map(|x| along(im, re).into_iter().map(move |y| Point::new(x, y))).collect()
}

/// Allows for the rounding of the reference value, far below the precision of `R`.
fn holds<R: Real>(part: &R, truth: &Float, size: &Float) -> bool {
    let (ball, noise) = (part.to_ball(), (size.clone() + 1u32) >> 350u32);
    let (low, high) = (truth.clone() - &noise, truth.clone() + &noise);
    part.lower() <= high
        && low <= part.upper()
        && (!ball.is_finite() || ball.lower() <= high && low <= ball.upper())
}

fn check_holds<R: Real>(name: &str, result: &Complex<R>, truths: &[Point]) -> TestCaseResult {
    for truth in truths {
        let size = truth.modulus();
        let is_inside = holds(&result.re, &truth.0, &size) && holds(&result.im, &truth.1, &size);
        prop_assert!(is_inside, "{name}: {result:?} misses {truth:?}");
        prop_assert!(
            size.clone() - (size >> 350u32) <= result.magnitude().to_float() + 1e-100,
            "{name}: magnitude"
        );
    }
    Ok(())
}

/// The result exceeds the bounding box of the truths by at most `slack` times their size.
fn check_tight<R: Real>(name: &str, result: &Complex<R>, truths: &[Point], slack: f64) -> TestCaseResult {
    let size = truths.iter().map(|truth| truth.modulus().to_f64()).fold(1.0, f64::max);
    let is_tight = |part: &R, of: fn(&Point) -> f64| {
        truths.iter().any(|truth| of(truth) - slack * size <= part.lower())
            && truths.iter().any(|truth| part.upper() <= of(truth) + slack * size)
    };
    let both =
        is_tight(&result.re, |truth| truth.0.to_f64()) && is_tight(&result.im, |truth| truth.1.to_f64());
    prop_assert!(both || size > 1e300, "{name} is loose: {result:?}");
    Ok(())
}

fn check_functions<R: Real>(sides: Sides, fraction: f64) -> TestCaseResult {
    let (z, points, [re, im]) = (boxed::<R>(sides), points(sides, fraction), sides);
    let spans = |(low, high): (f64, f64), margin: f64| low <= margin && -margin <= high;
    // Whether the box comes within `margin` of each kind of singularity.
    let at_zero = |margin| spans(re, margin) && spans(im, margin);
    let at_negative = |margin| re.0 <= margin && spans(im, margin);
    let at_cuts = |margin| spans(re, margin) && im.1.max(-im.0) >= 1.0 - margin;
    let at_poles = |margin: f64| {
        let index = |y: f64| (y / FRAC_PI_2 - 1.0) / 2.0;
        spans(re, margin) && index(im.0 - margin + 1e-12).ceil() <= index(im.1 + margin - 1e-12).floor()
    };
    let never = |_| false;
    type Case<'a, R> = (&'a str, Option<Complex<R>>, fn(&Point) -> Point, &'a dyn Fn(f64) -> bool);
    let cases: [Case<R>; 15] = [
        ("square", Some(z.square()), |z| z.mul(z), &never),
        ("modulus", Some(Complex::real(z.modulus())), |z| Point(z.modulus(), Float::new(BITS)), &never),
        ("recip", z.recip(), Point::recip, &at_zero),
        ("sqrt", z.sqrt(), |z| z.pow(0.5), &at_negative),
        ("log", z.log(), Point::log, &at_negative),
        ("pow", z.pow(&R::point(-0.75)), |z| z.pow(-0.75), &at_negative),
        ("exp", Some(z.exp()), Point::exp, &never),
        ("sin", Some(z.sin()), |z| z.times(0.0, 1.0).sinh().times(0.0, -1.0), &never),
        ("cos", Some(z.cos()), |z| z.times(0.0, 1.0).cosh(), &never),
        ("sinh", Some(z.sinh()), Point::sinh, &never),
        ("cosh", Some(z.cosh()), Point::cosh, &never),
        ("tanh", z.tanh(), |z| z.sinh().mul(&z.cosh().recip()), &at_poles),
        ("sech", z.sech(), |z| z.cosh().recip(), &at_poles),
        ("atan", z.atan(), Point::atan, &at_cuts),
        ("asinh", z.asinh(), Point::asinh, &at_cuts),
    ];
    for (name, result, function, is_singular) in cases {
        let Some(result) = result else {
            prop_assert!(is_singular(1e-6), "{name} fails without cause");
            continue;
        };
        prop_assert!(!is_singular(0.0), "{name} passes over a singularity");
        let truths: Vec<_> = points.iter().map(function).collect();
        check_holds(name, &result, &truths)?;
        // The points include the extremes of these functions, however wide the box.
        let is_exact = matches!(name, "square" | "modulus" | "recip" | "sqrt" | "log");
        if is_exact || points.len() == 1 && !is_singular(1e-2) {
            check_tight(name, &result, &truths, 1e-11)?;
        }
    }
    Ok(())
}

fn check_operators<R: Real>(left: Sides, right: Sides) -> TestCaseResult {
    let (a, b) = (boxed::<R>(left), boxed::<R>(right));
    let corners = |[re, im]: Sides| [re.0, re.1].map(|x| [im.0, im.1].map(|y| Point::new(x, y))).concat();
    type Case<'a, R> = (&'a str, Complex<R>, fn(&Point, &Point) -> Point);
    let cases: [Case<R>; 6] = [
        ("add", a.add(&b), Point::add),
        ("sub", a.sub(&b), |a, b| a.add(&b.times(-1.0, 0.0))),
        ("mul", a.mul(&b), Point::mul),
        ("scale", a.scale(&b.re), |a, b| a.times(b.0.to_f64(), 0.0)),
        ("neg", a.neg(), |a, _| a.times(-1.0, 0.0)),
        ("conj", a.conj(), |a, _| Point(a.0.clone(), -a.1.clone())),
    ];
    let (xs, ys) = (corners(left), corners(right));
    for (name, result, operator) in cases {
        let truths: Vec<_> = xs.iter().flat_map(|x| ys.iter().map(move |y| operator(x, y))).collect();
        check_holds(name, &result, &truths)?;
        check_tight(name, &result, &truths, 1e-11)?;
    }
    check_holds("hull", &a.hull(&b), &[xs.as_slice(), &ys].concat())?;
    check_holds("disc", &Complex::disc(&a.modulus()), &xs)
}

fn check_extremes<R: Real>() {
    let is_below = |z: Option<Complex<R>>, bound: f64| z.unwrap().magnitude() < Mag::from_f64(bound);
    for re in [(600.0, 601.0), (-601.0, -600.0), (600.0, f64::INFINITY)] {
        let z = boxed::<R>([re, (-1e9, 1e9)]);
        assert!(is_below(z.tanh(), 1.0 + 1e-12) && is_below(z.sech(), 1e-259));
    }
    assert!(is_below(boxed([(-600.0, 600.0), (-0.5, 0.5)]).sech(), 1.3));
    assert!(is_below(boxed([(10.0, 1e6), (-1.0, 1.0)]).atan(), 1.58));
    assert!(is_below(boxed([(1.0, f64::INFINITY), (f64::NEG_INFINITY, f64::INFINITY)]).recip(), 1.12));
    for size in [1e-300, 1e-170, 1e170, 1e300] {
        let (z, point) = (boxed::<R>([(-size, -size), (size, size)]), Point::new(-size, size));
        let sizes =
            [(Some(z.clone()), point.clone()), (z.recip(), point.recip()), (z.sqrt(), point.pow(0.5))];
        for (result, truth) in sizes {
            let (modulus, truth) = (result.unwrap().modulus(), truth.modulus());
            assert!(modulus.lower() <= truth && truth <= modulus.upper());
            assert!(modulus.upper() < modulus.lower() * (1.0 + 1e-13), "{modulus:?}");
        }
    }
    let far_left = boxed::<R>([(-1e200, -1e200), (1.0, 1.0)]).asinh().unwrap().re;
    assert!(-461.2102 < far_left.lower() && far_left.upper() < -461.2101);
}

fn check<R: Real>(cases: u32) {
    run(cases, ([side(), side()], 0.0..1.0), |(sides, fraction)| check_functions::<R>(sides, fraction));
    run(cases / 2, ([side(), side()], [side(), side()]), |(left, right)| check_operators::<R>(left, right));
    check_extremes::<R>();
}

#[test]
fn boxes_of_doubles_enclose() {
    check::<Fast>(800);
}

#[test]
fn precise_boxes_enclose() {
    check::<Precise>(400);
}

#[test]
fn precise_boxes_keep_their_digits() {
    let third = Precise::point(3.0).recip().unwrap();
    let z = Complex { re: third.neg(), im: third };
    for result in [z.recip(), z.sqrt(), z.log(), z.tanh(), z.atan(), z.asinh(), Some(z.sin())] {
        let Complex { re, im } = result.unwrap();
        assert!(re.to_ball().radius() + im.to_ball().radius() < Mag::pow2(12 - i64::from(Precise::BITS)));
    }
}
