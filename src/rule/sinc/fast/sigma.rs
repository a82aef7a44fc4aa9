//! The values σ_k in fixed point and in doubles (docs/theory/rules.md, "The values σ").

use std::f64::consts::FRAC_1_PI;
use std::ops::Range;

use rug::ops::Pow;
use rug::{Assign, Integer};

use crate::budget::{Budget, Stopped};
use crate::interval::{Ball, Mag};
use crate::rule::cost::product_ns;
use crate::rule::fixed::{self, bit_length};
use crate::rule::sinc::Grid;
use crate::rule::sinc::sigma::{moments_downward, si_over_argument};

/// Terms that share one division.
const GROUP: usize = 16;
/// Increments in one job, at most.
const JOB: usize = 64;

/// σ_0, σ_1, … in fixed point, all within one error.
pub(crate) struct Sigma {
    values: Vec<Integer>,
    fraction_bits: u32,
    error: Mag,
}

impl Sigma {
    /// σ_k for `|k| ≤ last`, with an error below `2^-bits`.
    pub fn new(last: usize, bits: u32, budget: &Budget) -> Result<Self, Stopped> {
        let fraction_bits = bits + 2 * bit_length(last) + bit_length(bits as usize) + 4;
        let series = Series::new(fraction_bits, budget)?;

        // Within a job the number of terms is that of its first k, so early jobs are short.
        let ends = std::iter::successors(Some(1), |&k: &usize| (k < last).then(|| last.min(k + k.min(JOB))));
        let ends: Vec<usize> = ends.collect();
        let total_ns = last as f64 * (100.0 + 6.0 * product_ns(fraction_bits));
        let jobs =
            budget.map(ends.len() - 1, total_ns, |job| Ok(series.increments(ends[job]..ends[job + 1])))?;

        let mut values = Vec::with_capacity(last + 2);
        values.extend([Integer::new(), series.first.clone()]);
        for (k, increment) in (1..).zip(jobs.into_iter().flatten()) {
            if k % 1024 == 0 {
                budget.check()?;
            }
            values.push(if k % 2 == 0 { &values[k] + increment } else { &values[k] - increment });
        }
        Ok(Self { values, fraction_bits, error: series.error(last) })
    }

    /// Every σ_k that the kernel of `grid` holds.
    pub fn for_grid(grid: &Grid, bits: u32, budget: &Budget) -> Result<Self, Stopped> {
        let (least, greatest) = grid.offsets();
        Self::new(greatest.max(-least) as usize, bits, budget)
    }

    /// `σ_k + halves/2` in units of `2^unit()`.
    pub(super) fn assign_shifted(&self, out: &mut Integer, k: i64, halves: i32) {
        out.assign(halves);
        *out <<= self.fraction_bits - 1;
        let value = &self.values[k.unsigned_abs() as usize];
        if k < 0 { *out -= value } else { *out += value }
    }

    pub(super) fn unit(&self) -> i32 {
        -(self.fraction_bits as i32)
    }

    pub(super) fn error(&self) -> Mag {
        self.error
    }

    /// Encloses `σ_k + halves/2`.
    pub fn shifted(&self, k: i64, halves: i32) -> Ball {
        let mut value = Integer::with_capacity(self.fraction_bits as usize + 128);
        self.assign_shifted(&mut value, k, halves);
        fixed::to_ball(&value, self.unit(), self.error, self.fraction_bits + 1)
    }
}

/// The midpoint of a finite ball in units of `2^unit`, wrong by less than one unit.
pub(super) fn from_mid(ball: &Ball, unit: i64) -> Integer {
    let Some((mantissa, exponent)) = ball.mid().to_integer_exp().filter(|(m, _)| !m.is_zero()) else {
        return Integer::new();
    };
    let shift = i64::from(exponent) - unit;
    let dropped_at_most = -i64::from(mantissa.significant_bits());
    mantissa << shift.max(dropped_at_most) as isize
}

/// The doubles nearest to `τ_k = |σ_k - 1/2|` where its asymptotic series is too short. A test proves them.
#[rustfmt::skip]
pub(in crate::rule) const FIRST_DEVIATIONS: [f64; 32] = [
    0.5, 0.08948987223608364, 0.04858833320985969, 0.03309323761827198,
    0.025030330116344923, 0.020107164191308518, 0.01679478250225287, 0.014415997123305251,
    0.012625774942180028, 0.011230152636997457, 0.010111828846121341, 0.009195742008216616,
    0.008431648331399122, 0.007784657812566073, 0.007229790625196866, 0.006748694472011579,
    0.006327584821779042, 0.005955907917176831, 0.00562544716633748, 0.005329710440158861,
    0.005063500429304529, 0.004822607304171876, 0.0046035849151428426, 0.0044035851980504335,
    0.004220233863356835, 0.004051535843944644, 0.0038958025114841544, 0.003751595031909161,
    0.0036176798346479366, 0.0034929932779404174, 0.003376613368819936, 0.003267736947771821,
];

/// Encloses `σ_k + halves/2` as a double and a radius.
pub(in crate::rule) fn shifted_double(k: i64, halves: i32) -> (f64, f64) {
    let deviation = FIRST_DEVIATIONS.get(k.unsigned_abs() as usize).copied().unwrap_or_else(|| {
        // τ_k = (y/π) (1 - 2! y² + 4! y⁴ - …) with y = 1/(πk)
        let y = FRAC_1_PI / k.unsigned_abs() as f64;
        let series =
            [132.0, 90.0, 56.0, 30.0, 12.0, 2.0].iter().fold(1.0, |sum, ratio| 1.0 - ratio * y * y * sum);
        FRAC_1_PI * y * series
    });
    let sign = if k < 0 { -1.0 } else { 1.0 };
    let mid = 0.5 * (sign + f64::from(halves)) - sign * if k % 2 == 0 { deviation } else { -deviation };
    // With u = 2^-53, the deviation is off by less than 8u of itself, and the last step by u of the result.
    (mid, (mid.abs() + 9.0 * deviation) * (0.5 * f64::EPSILON))
}

/// σ_1 and the moments, in fixed point.
struct Series {
    fraction_bits: u32,
    first: Integer,
    moments: Vec<Integer>,
    /// Bounds the error of `first`, and what the moments' radii add to an increment.
    radius: Mag,
}

impl Series {
    fn new(fraction_bits: u32, budget: &Budget) -> Result<Self, Stopped> {
        let (bits, unit) = (fraction_bits + 4, -i64::from(fraction_bits));
        let first = si_over_argument(&Ball::pi(bits), budget)?;
        let count = fraction_bits as usize / 3 + GROUP + 1;
        let (mut moments, mut radius) = (vec![Integer::new(); count], Mag::ZERO);
        for (m, moment) in (0..count).rev().zip(moments_downward(count, bits)) {
            if m % 256 == 255 {
                budget.check()?;
            }
            moments[m] = from_mid(&moment, unit);
            radius = radius.mul_pow2(-3) + moment.radius();
        }
        let radius = radius.max(first.radius());
        Ok(Self { fraction_bits, first: from_mid(&first, unit), moments, radius })
    }

    /// Bounds the error of σ_k for every `k ≤ last`.
    fn error(&self, last: usize) -> Mag {
        // An increment loses at most 2 units a group, times 2k+1, and one unit to the series' tail.
        let groups = self.moments.len().div_ceil(GROUP);
        let units = Mag::from_f64((2 * groups) as f64) * Mag::from_f64((2 * last + 1) as f64) + Mag::ONE;
        (self.radius + units.mul_pow2(-i64::from(self.fraction_bits))) * Mag::from_f64(last.max(1) as f64)
    }

    /// `|σ_(k+1) - σ_k|` for each k.
    fn increments(&self, ks: Range<usize>) -> Vec<Integer> {
        // Each term is at least this many bits smaller than the one before.
        let gain = (2 * ks.start as u64 + 1).pow(2).ilog2() as usize;
        let terms = (self.fraction_bits as usize).div_ceil(gain);
        let size = terms.div_ceil(terms.div_ceil(GROUP));
        let groups: Vec<Vec<Integer>> = (0..terms.div_ceil(size))
            .map(|group| {
                let moments = &self.moments[group * size..][..size];
                moments.iter().map(|moment| Integer::from(moment >> (group * size * gain))).collect()
            })
            .collect();

        let (mut horner, mut divisor) = (Integer::new(), Integer::new());
        let increment = |k: usize| {
            let q = 2 * k as u64 + 1;
            divisor.assign(q * q);
            divisor = std::mem::take(&mut divisor).pow(size as u32);
            let mut sum = Integer::new();
            for group in groups.iter().rev() {
                horner.assign(&group[0]);
                for moment in &group[1..] {
                    horner *= q * q;
                    horner += moment;
                }
                if !sum.is_zero() {
                    sum <<= size * gain;
                    horner += &sum;
                }
                sum.assign(&horner / &divisor);
            }
            sum * q
        };
        ks.map(increment).collect()
    }
}
