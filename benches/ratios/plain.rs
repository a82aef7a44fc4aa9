//! The double sum of Example 1 in plain doubles, with no bound: the floor for the lanes.

use std::f64::consts::{PI, SQRT_2};

/// Independent partial sums, so that the compiler may use vectors.
const WIDTH: usize = 8;

pub struct Sum {
    /// For each outer node, x + 1/2 and the weight.
    outer: Vec<(f64, f64)>,
    /// For each inner node, q(x).
    heights: Vec<f64>,
    /// For each inner node, q'(x) times the weight.
    weights: Vec<f64>,
    /// 1/2 + σ_k, descending in k.
    kernel: Vec<f64>,
}

/// A tanh-sinh node on (0, √2), and its weight.
fn node(index: i32, step: f64) -> (f64, f64) {
    let at = f64::from(index) * step;
    let [near, far] = [-1.0, 1.0].map(|sign| 1.0 / (1.0 + (sign * PI * at.sinh()).exp()));
    (SQRT_2 * near, SQRT_2 * step * PI * at.cosh() * near * far)
}

/// σ_0 to σ_last, by tanh-sinh quadrature of each arch of the sinc function.
fn sigmas(last: i32) -> Vec<f64> {
    let arch = |k: i32| {
        let term = |(at, weight): (f64, f64)| {
            let angle = PI * (f64::from(k) + at / SQRT_2);
            angle.sin() / angle * weight / SQRT_2
        };
        (-56..=56).map(|index| term(node(index, 1.0 / 16.0))).sum::<f64>()
    };
    (0..=last).scan(0.0, |sigma, k| Some(std::mem::replace(sigma, *sigma + arch(k)))).collect()
}

impl Sum {
    pub fn new(step: f64, [m_minus, m_plus, n_minus, n_plus]: [i32; 4]) -> Self {
        let outer = (-m_minus..=m_plus).map(|i| node(i, 2.0 * step)).map(|(x, weight)| (x + 0.5, weight));
        let inner = (-n_minus..=n_plus).map(|j| node(j, step)).map(|(x, weight)| (x * x / 2.0, x * weight));
        let (heights, weights) = inner.unzip();
        let (least, greatest) = (-2 * m_minus - n_plus, 2 * m_plus + n_minus);
        let sigmas = sigmas(greatest.max(-least));
        let kernel =
            (least..=greatest).rev().map(|k| 0.5 + f64::from(k.signum()) * sigmas[k.unsigned_abs() as usize]);
        Self { outer: outer.collect(), heights, weights, kernel: kernel.collect() }
    }

    pub fn run(&self) -> f64 {
        let count = self.heights.len();
        let row = |(index, &(offset, weight)): (usize, &(f64, f64))| {
            let kernel = &self.kernel[2 * (self.outer.len() - 1 - index)..][..count];
            let [(heights, _), (weights, _), (factors, _)] =
                [&self.heights, &self.weights, kernel].map(|list| list.as_chunks::<WIDTH>());
            let mut sums = [0.0; WIDTH];
            for ((heights, weights), factors) in heights.iter().zip(weights).zip(factors) {
                for lane in 0..WIDTH {
                    sums[lane] += weights[lane] * factors[lane] / (offset + heights[lane]);
                }
            }
            let rest = (count / WIDTH * WIDTH..count)
                .map(|j| self.weights[j] * kernel[j] / (offset + self.heights[j]));
            weight * rest.chain(sums).sum::<f64>()
        };
        self.outer.iter().enumerate().map(row).sum()
    }
}
