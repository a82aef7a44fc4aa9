//! Ranges of the real functions from which complex ones are built.

use std::ops::Range;

use crate::interval::Real;

/// Sizes whose squares stay well within the range of doubles.
const SAFE_TO_SQUARE: Range<f64> = 1e-140..1e140;

/// The range of √(x² + y²).
#[inline(always)]
pub(super) fn hypot<R: Real>(x: &R, y: &R) -> R {
    let square = x.square().add(&y.square());
    match square.sqrt() {
        Some(root) if square.lower() > SAFE_TO_SQUARE.start * SAFE_TO_SQUARE.start && square.is_bounded() => {
            root
        }
        _ => hypot_rescaled(x, y),
    }
}

/// [`hypot`] where a square may leave the range of the arithmetic.
fn hypot_rescaled<R: Real>(x: &R, y: &R) -> R {
    const TWO_TO_600: f64 = f64::from_bits((1023 + 600) << 52);
    let larger = x.abs().max(&y.abs());
    let rough = larger.mul(&R::between(1.0, 1.5)).max(&larger);
    let scale = match larger.upper() {
        size if size < SAFE_TO_SQUARE.start => TWO_TO_600,
        size if size > SAFE_TO_SQUARE.end && size.is_finite() => 1.0 / TWO_TO_600,
        _ => 1.0,
    };
    let scaled_square = |part: &R| part.mul(&R::point(scale)).square();
    match scaled_square(x).add(&scaled_square(y)).sqrt() {
        Some(root) => root.mul(&R::point(1.0 / scale)).meet(&rough),
        None => rough,
    }
}

/// The range of x / (x² + y²). Fails if the box, with its ends rounded to doubles, holds 0.
#[inline]
pub(super) fn recip_part<R: Real>(x: &R, y: &R) -> Option<R> {
    let height = y.abs();
    let (nearest, farthest) = (height.lower(), height.upper());
    if nearest <= 0.0 && x.lower() <= 0.0 && x.upper() >= 0.0 {
        return None;
    }
    let greatest = greatest_recip_part::<R>(x.lower(), x.upper(), nearest, farthest)?;
    Some(greatest.hull(&greatest_recip_part::<R>(-x.upper(), -x.lower(), nearest, farthest)?.neg()))
}

/// The greatest x / (x² + y²) for x from `left` to `right` and |y| from `nearest` to `farthest`.
#[inline(always)]
fn greatest_recip_part<R: Real>(left: f64, right: f64, nearest: f64, farthest: f64) -> Option<R> {
    // For x > 0 the function falls as |y| grows, and has one peak along x, at x = |y|.
    if right > 0.0 {
        recip_part_at(nearest.max(left).min(right), nearest)
    } else {
        Some(recip_part_at::<R>(left, farthest)?.max(&recip_part_at(right, farthest)?))
    }
}

#[inline(always)]
fn recip_part_at<R: Real>(x: f64, y: f64) -> Option<R> {
    if !(SAFE_TO_SQUARE.contains(&x.abs()) && y < SAFE_TO_SQUARE.end) {
        return recip_part_without_squares(x, y);
    }
    let (x, y) = (R::point(x), R::point(y));
    Some(x.mul(&x.square().add(&y.square()).recip()?))
}

#[cold]
fn recip_part_without_squares<R: Real>(x: f64, y: f64) -> Option<R> {
    if x == 0.0 || x.is_infinite() || y.is_infinite() {
        return Some(R::point(0.0));
    }
    let (x, y) = (R::point(x), R::point(y));
    x.add(&y.mul(&y.mul(&x.recip()?))).recip()
}

/// The ranges of sinh and cosh.
pub(super) fn sinh_cosh<R: Real>(x: &R) -> (R, R) {
    let one = R::point(1.0);
    let growth = x.exp();
    let decay = growth.recip().unwrap_or_else(|| x.neg().exp());
    let sinh = growth.sub(&decay).mul(&R::point(0.5));
    let cosh = hypot(&one, &sinh).max(&one);
    // sinh x / x lies between 1 and cosh x, which keeps the sign and the digits near 0.
    (sinh.meet(&x.mul(&cosh.hull(&one))), cosh)
}

/// Extends an odd function from non-negative arguments to all.
pub(super) fn odd<R: Real>(x: &R, right: impl Fn(&R) -> Option<R>) -> Option<R> {
    let half = |x: &R| right(&x.max(&R::point(0.0)));
    if x.is_nonnegative() {
        return half(x);
    }
    let left = half(&x.neg())?.neg();
    Some(if x.is_negative() { left } else { left.hull(&half(x)?) })
}
