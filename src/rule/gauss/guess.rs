//! Approximates the roots of a Legendre polynomial in plain floats. Nothing here is trusted.

use std::f64::consts::PI;

use crate::budget::{Budget, Stopped};

/// Roots that go through the recurrence side by side, which the compiler turns into vector code.
const WIDTH: usize = 8;

/// `2^64` times the roots of P_n in [0, 1), descending.
pub(super) fn roots(n: usize, budget: &Budget) -> Result<Vec<u64>, Stopped> {
    let ratios: Vec<f64> = (0..n).map(|k| k as f64 / (k + 1) as f64).collect();
    let mut roots = Vec::with_capacity(n / 2 + WIDTH);
    for first in (0..n / 2).step_by(WIDTH) {
        if n > 256 {
            budget.check()?;
        }
        let mut points = std::array::from_fn(|lane| asymptotic(n, (first + lane).min(n / 2 - 1)));
        for _ in 0..4 {
            if improve(&mut points, &ratios) < 1e-6 {
                break;
            }
        }
        roots.extend(points.map(|t| ((t * 2f64.powi(65)) as u64).wrapping_neg()));
    }
    roots.truncate(n / 2);
    roots.resize(n.div_ceil(2), 0);
    Ok(roots)
}

/// The node of this index on (0, 1), from the first correction to equally spaced angles.
fn asymptotic(n: usize, index: usize) -> f64 {
    let order = n as f64 + 0.5;
    let angle = PI * (index as f64 + 0.75) / order;
    (0.5 * (angle + 1.0 / (8.0 * order * order * angle.tan()))).sin().powi(2)
}

/// Takes one step of Halley's method on `P_n(1 - 2t)`, and returns the largest, in node spacings.
fn improve(points: &mut [f64; WIDTH], ratios: &[f64]) -> f64 {
    // Carrying P_k - P_(k-1) keeps small t accurate.
    let (mut values, mut differences) = ([1.0; WIDTH], [0.0; WIDTH]);
    for ratio in ratios {
        for lane in 0..WIDTH {
            let pull = 2.0 * (1.0 + ratio) * points[lane];
            differences[lane] = ratio * differences[lane] - pull * values[lane];
            values[lane] += differences[lane];
        }
    }
    let (n, mut largest) = (ratios.len() as f64, 0.0_f64);
    for (lane, t) in points.iter_mut().enumerate() {
        let u = *t * (1.0 - *t);
        let newton = -values[lane] / (0.5 * n * (differences[lane] - 2.0 * *t * values[lane]));
        let step = newton / (1.0 - 0.5 * newton * (1.0 - 2.0 * *t - n * (n + 1.0) * u * newton));
        *t += u * step;
        largest = largest.max(n * u.sqrt() * step.abs());
    }
    largest
}
