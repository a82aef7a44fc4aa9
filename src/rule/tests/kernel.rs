use super::*;
use crate::rule::sinc::fast::sigma::{self, Sigma};
use crate::rule::sinc::sigma::sigmas;

#[test]
fn sigma_has_the_reference_values() {
    let sigma = Sigma::new(100, 120, &Budget::default()).unwrap();
    assert!(sigma.shifted(0, 0).holds_zero());
    assert!(decimal("0.589489872236083635116014422912").contains(&sigma.shifted(1, 0)));
    assert!(decimal("0.451411666790140313397850188953").contains(&sigma.shifted(2, 0)));
    assert!(decimal("0.498986808693045502498985313656").contains(&-sigma.shifted(-100, 0)));
}

#[test]
fn sigma_in_doubles_holds_the_true_value() {
    let sigma = Sigma::new(20_000, 120, &Budget::default()).unwrap();
    for (k, &tabulated) in (0..).zip(&sigma::FIRST_DEVIATIONS) {
        let deviation = sigma.shifted(k, -1).abs();
        assert_eq!([deviation.lower().to_f64(), deviation.upper().to_f64()], [tabulated; 2]);
    }
    for (k, halves) in (-20_000..=20_000).flat_map(|k| [(k, -1), (k, 1)]) {
        let (mid, radius) = sigma::shifted_double(k, halves);
        assert!(Ball::from_f64(mid, 64).widened(Mag::from_f64(radius)).contains(&sigma.shifted(k, halves)));
    }
}

/// Si(πx)/π by its Taylor series, with enough bits for the cancellation.
fn sine_integral(x: &Rational, bits: u32) -> Ball {
    let bits = bits + 5 * x.to_f64().abs() as u32 + 100;
    let x = Ball::from_rational(x, bits);
    let square = (Ball::pi(bits) * &x).square();
    let (mut power, mut sum, mut odd) = (x.clone(), x, 1);
    while power.magnitude() > Mag::pow2(-i64::from(bits)) {
        odd += 2;
        power = (power * &square).div_i64(-odd * (odd - 1));
        sum = sum + power.div_i64(odd);
    }
    sum.widened(power.magnitude())
}

#[test]
fn sigma_agrees_with_the_taylor_series() {
    for (last, bits) in [(1, 53), (2, 64), (500, 53), (300, 128), (200, 1000), (150, 3400)] {
        let sigma = Sigma::new(last, bits, &Budget::default()).unwrap();
        let plain = sigmas(last as i64, bits, &Budget::default()).unwrap();
        for k in [1, 2, 3, 8, 65, last / 2 + 1, last].into_iter().filter(|&k| k <= last) {
            for found in [&sigma.shifted(k as i64, 0), &plain[k]] {
                assert!(found.contains(&sine_integral(&k.into(), bits + 60)), "k = {k}, {bits} bits");
                assert!(found.radius() < Mag::pow2(-i64::from(bits)));
            }
        }
    }
}

#[test]
fn the_kernel_between_nodes_agrees_with_the_taylor_series() {
    for position in ["0", "1/2", "-7/3", "41/2", "3", "1/1000000"] {
        let cutoffs = Cutoffs { left: 9, right: 6 };
        let kernel =
            indefinite::kernel_between_nodes(&ball(position), cutoffs, 150, &Budget::default()).unwrap();
        assert_eq!(kernel.len(), 16);
        for (j, found) in (-9..).zip(&kernel) {
            assert!(found.contains(&(sine_integral(&(fraction(position) - j), 300) + ball("1/2"))));
            assert!(found.radius() < Mag::pow2(-150));
        }
    }
}

fn check_kernel<A: Arithmetic>(arith: &A) {
    let grid = grid_of("1/4", 2, [3, 5, 7, 4]);
    for (direction, shift) in [(Direction::Increasing, "1/2"), (Direction::Decreasing, "-1/2")] {
        for make in [Kernel::new, Kernel::plain] {
            let kernel = make(arith, &grid, direction, &Budget::default()).unwrap();
            for (i, j) in [(-3, -7), (-3, 4), (0, 0), (1, 3), (5, -7), (5, 4)] {
                let row = kernel.row((i + 3) as usize);
                let found = arith.ball(row.column, row.start + (j + 7) as usize);
                assert_eq!(row.len, 12);
                assert!(found.contains(&(sine_integral(&Rational::from(2 * i - j), 500) + ball(shift))));
                assert!(found.radius() < Mag::pow2(3 - i64::from(arith.bits())));
            }
        }
    }
}

#[test]
fn kernel_rows_hold_the_shifted_sigmas() {
    for_each_arithmetic!(|arith| check_kernel(arith));
}
