//! The Chebyshev interpolant of a function on a cell, in exact integers (docs/theory/special.md, "Tables").

use rug::{Float, Integer};

use super::super::flint::Acb;
use super::super::rough::{Instance, spread};
use super::super::wide::Wide;
use super::cell::Cell;
use crate::interval::{Ball, Fast, Mag};

/// A polynomial on a cell holds for |t| up to this, so that rounding does not put an argument outside.
pub(super) const REACH: f64 = 1.0 + 1.0 / (1 << 20) as f64;
/// For such t, both |T_k(t)| and |t|^k are at most this to the power k.
pub(super) const GROWTH: f64 = 1.0 + 1.0 / 512.0;
/// The ellipses tried. The bounds below need ρ ≥ 2.
const RHOS: [f64; 7] = [2.0, 3.0, 5.0, 8.0, 16.0, 64.0, 1024.0];
/// The error aimed at lies this many bits below a rounding of the smaller values.
const SPARE_BITS: i64 = 8;
/// And so many more next to 0, where many functions vanish and arguments keep their relative accuracy.
const SPARE_BITS_AT_ZERO: i64 = 12;
/// FLINT is asked for so many bits more than the last value needed.
const GUARD_BITS: u32 = 12;
/// A cell is halved if the function's size changes by more bits than this.
const MAX_SPAN: f64 = 40.0;
/// Sizes stay within 2 to this power and its reciprocal, which doubles hold with room to spare.
const MAX_EXPONENT: f64 = 700.0;

/// |f(centre + radius·t) - 2^exponent·Σ terms\[k\]·t^k| ≤ error for real |t| ≤ [`REACH`], on some cell.
#[derive(Clone)]
pub(super) struct Polynomial {
    pub terms: Vec<Integer>,
    pub exponent: i64,
    pub error: Mag,
}

/// How a cell is to be interpolated.
pub(super) struct Design {
    /// At least 2.
    pub degree: usize,
    rho: f64,
    /// The function is analytic on the cell's ellipse for `rho`, and lies within this of one number there.
    bound: Mag,
    /// Values are rounded to multiples of 2 to this power.
    unit: i64,
    /// About the bits of the largest such multiple.
    length: u32,
}

impl Design {
    /// None if the cell is too wide for one polynomial.
    pub fn new(instance: &Instance, cell: Cell, bits: u32) -> Option<Self> {
        let mut ellipses =
            RHOS.into_iter().map_while(|rho| Some((rho, bound_on_ellipse(instance, cell, rho)?))).peekable();
        ellipses.peek()?;
        let [least, most] = sampled_sizes(instance, cell)?;
        let spare = SPARE_BITS + if cell.touches_zero() { SPARE_BITS_AT_ZERO } else { 0 };
        let aim = least - i64::from(bits) - spare;
        let mut best: Option<(f64, f64, Mag)> = None;
        for (rho, bound) in ellipses {
            let degree = ((bound.log2() + 3.2 - aim as f64) / (rho / GROWTH).log2()).floor().max(2.0);
            if best.is_some_and(|best| best.0 <= degree) {
                break;
            }
            best = Some((degree, rho, bound));
        }
        let (degree, rho, bound) = best.filter(|best| best.0 <= f64::from(48 + bits / 2))?;
        let unit = aim - 4 - i64::from((degree as u32).ilog2());
        Some(Self { degree: degree as usize, rho, bound, unit, length: (most + 4 - unit) as u32 })
    }

    /// None if a value is not found to within one unit.
    pub fn interpolate(&self, instance: &Instance, cell: Cell) -> Option<Polynomial> {
        let n = self.degree;
        let node_bits = self.length.max((self.bound.log2() - self.unit as f64) as u32) + 24;
        let cosines = cosines(n, node_bits);
        let mut working = self.length + GUARD_BITS;
        let value = |cosine: &Ball| self.value(instance, cell, &cosine.with_bits(node_bits), &mut working);
        let values: Vec<Integer> = cosines.iter().map(value).collect::<Option<_>>()?;
        let scale = values.iter().map(Integer::significant_bits).max()?;
        let cosines: Vec<Integer> =
            cosines.iter().map(|cosine| within_one(&cosine.mul_pow2(scale.into()))).collect::<Option<_>>()?;

        // Each coefficient is within 6 units of the interpolant's.
        let coefficient = |k: usize| {
            let cosine = |j: usize| {
                let turn = j * k % (2 * n);
                &cosines[turn.min(2 * n - turn)]
            };
            let mut sum = Integer::new();
            (1..n).for_each(|j| sum += &values[j] * cosine(j));
            sum <<= 1;
            [0, n].into_iter().for_each(|j| sum += &values[j] * cosine(j));
            (sum >> scale) / if k == 0 || k == n { 2 * n } else { n } as u32
        };
        let rounding = Mag::from_f64(6.0 * (n + 1) as f64) * Mag::from_f64(GROWTH).powi(n as u64);
        let ratio = Mag::from_f64((GROWTH / self.rho).next_up());
        let error = Mag::from_f64(9.0) * self.bound * ratio.powi(n as u64 + 1) + rounding.mul_pow2(self.unit);
        Some(Polynomial { terms: in_powers((0..=n).map(coefficient).collect()), exponent: self.unit, error })
    }

    /// The function at the point t of the cell, to within one unit. `working` carries FLINT's precision from point to point.
    fn value(&self, instance: &Instance, cell: Cell, t: &Ball, working: &mut u32) -> Option<Integer> {
        let exactly = |value: f64| Ball::from_f64(value, f64::MANTISSA_DIGITS);
        let x = t * &exactly(cell.radius()) + exactly(cell.centre());
        let shift =
            Some(x.radius() * Mag::from_f64(1.0 / cell.radius())).filter(|&shift| shift <= Mag::pow2(-3))?;
        let point = Ball::new(x.mid().clone(), Mag::ZERO);
        let rounded =
            |value: &Ball| within_one(&value.widened(self.bound.mul_pow2(3) * shift).mul_pow2(-self.unit));
        // At 0 a formula need not hold, and `at` takes the series.
        let first = if point.mid().is_zero() {
            Ball::invalid()
        } else {
            instance.by_flint(&Acb::real(&point, *working)).re()
        };
        if first.is_finite() {
            let missing = (first.radius().log2() - self.unit as f64).ceil().max(-16.0);
            *working =
                (f64::from(*working + GUARD_BITS) + missing).clamp(32.0, f64::from(4 * self.length)) as u32;
        }
        rounded(&first).or_else(|| rounded(&instance.at([&point, &Ball::zero(2)], self.length)?[0]))
    }
}

/// Succeeds only if the function is analytic on the ellipse. Its values there lie within the result of one number.
fn bound_on_ellipse(instance: &Instance, cell: Cell, rho: f64) -> Option<Mag> {
    let (side, rho) = (Wide::<Fast>::between(-0.5, 0.5) * cell.radius(), Wide::between(rho, rho));
    let around = &side * (&rho + 1.0 / &rho) + cell.centre() + (&side * (&rho - 1.0 / &rho)).times_i();
    Some(spread(&instance.rough_if_analytic(&around))).filter(|bound| bound.is_finite())
}

/// The exponents of the least and the largest of a few values, if one polynomial can serve both.
fn sampled_sizes(instance: &Instance, cell: Cell) -> Option<[i64; 2]> {
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    for t in [-0.9375, 0.0625, 0.9375] {
        let x = Ball::from_f64(cell.centre() + t * cell.radius(), f64::MANTISSA_DIGITS);
        // The offset keeps a value such as 1 away from a step.
        let size = (instance.at([&x, &Ball::zero(2)], 24)?[0].magnitude().log2() + 0.01).floor();
        (least, most) = (least.min(size), most.max(size));
    }
    (most - least <= MAX_SPAN && -MAX_EXPONENT < least && most < MAX_EXPONENT)
        .then_some([least as i64, most as i64])
}

/// cos(πj/n) for j from 0 to n, to about `bits` bits after the point.
fn cosines(n: usize, bits: u32) -> Vec<Ball> {
    // Each step of the recurrence widens a ball by less than 2 bits.
    let bits = bits + n as u32 + 8;
    let mut all = vec![Ball::from_i64(1, bits), Ball::pi(bits).div_i64(n as i64).cos()];
    for j in 2..=n {
        all.push(if 2 * j > n { -&all[n - j] } else { (&all[1] * &all[j - 1]).mul_pow2(1) - &all[j - 2] });
    }
    all
}

/// An integer within 1 of each point of the ball.
fn within_one(ball: &Ball) -> Option<Integer> {
    (ball.radius() <= Mag::pow2(-1)).then(|| Float::to_integer(ball.mid()))?
}

/// The coefficients of the powers of t in Σ series\[k\]·T_k(t).
fn in_powers(mut series: Vec<Integer>) -> Vec<Integer> {
    // From `done` on, the entries multiply t^done·T_0, t^done·T_1, ..., and T_k = 2t·T_(k-1) - T_(k-2).
    for done in 0..series.len() {
        for k in (done + 2..series.len()).rev() {
            let (lower, upper) = series.split_at_mut(k);
            lower[k - 2] -= &upper[0];
            upper[0] <<= 1;
        }
    }
    series
}
