use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::{Float, Integer, Rational};

use super::bound::{self, BadConstants, Cutoffs, Decay};
use super::nodes::{self, Half};
use super::sinc::bound::{iterated, weight_integral};
use super::sinc::fast::{self, convolution, correlation};
use super::sinc::{Direction, Grid, Kernel};
use super::{closed, gauss, grid, indefinite};
use crate::budget::{Budget, Stopped};
use crate::interval::conformance::samples::bracket;
use crate::interval::{Arithmetic, Ball, Column, Mag, Mpfr};

const BITS: u32 = 200;

macro_rules! for_each_arithmetic {
    (|$arith:ident| $body:expr) => {{
        for $arith in &[53, 130, 400].map(crate::interval::Mpfr::new) {
            $body;
        }
        let $arith = &crate::interval::Limbs::new(120).unwrap();
        $body;
        let $arith = &crate::interval::Lanes::detect();
        $body;
        #[cfg(has_inari)]
        {
            let $arith = &crate::interval::Inari;
            $body;
        }
    }};
}
pub(super) use for_each_arithmetic;

mod kernel;

pub(super) fn balls<A: Arithmetic>(arith: &A, column: &A::Column) -> Vec<Ball> {
    (0..column.len()).map(|index| arith.ball(column, index)).collect()
}

pub(super) fn threads(count: usize) -> Budget {
    Budget::new(None, None, None, Some(count))
}

fn fraction(text: &str) -> Rational {
    text.parse().unwrap()
}

fn ball(text: &str) -> Ball {
    Ball::from_rational(&fraction(text), BITS)
}

/// A decimal, give or take a unit in its last place.
fn decimal(text: &str) -> Ball {
    let places = text.len() - text.find('.').unwrap() - 1;
    let mid = Float::with_val(BITS, Float::parse(text).unwrap());
    Ball::new(mid, Mag::from_f64(10f64.powi(-(places as i32))))
}

fn decay(left: &str, right: &str, d: &Ball) -> Decay {
    Decay { left: ball(left), right: ball(right), d: d.clone() }
}

fn grid_of(step: &str, ratio: u32, [a, b, c, d]: [u64; 4]) -> Grid {
    let (outer, inner) = (Cutoffs { left: a, right: b }, Cutoffs { left: c, right: d });
    Grid { step: fraction(step), ratio, outer, inner }
}

/// `[s, 1 - s, weight]` for each node.
fn points<A: Arithmetic>(arith: &A, halves: &[Half<A::Column>; 2]) -> Vec<[Ball; 3]> {
    let mut points = Vec::new();
    for (side, half) in halves.iter().enumerate() {
        for index in 0..half.len() {
            let [near, far, slope] = [&half.near, &half.far, &half.slope].map(|c| arith.ball(c, index));
            let weight = slope * &near * &far;
            points.push(if side == 0 { [near, far, weight] } else { [far, near, weight] });
        }
    }
    points
}

/// An integral on the unit square, with its constants.
struct Example {
    outer: Decay,
    inner: Decay,
    k: f64,
    direction: Direction,
    /// Takes s, t and 1 - t.
    integrand: fn(&Ball, &Ball, &Ball) -> Ball,
}

impl Example {
    /// The paper's three, and `1/sqrt(x)` under `y = 1 - x`.
    fn numbered(number: usize) -> Self {
        let (one, log2, four_thirds) = (ball("1"), ball("2").log(), ball("4/3"));
        match number {
            1 => Self {
                outer: decay("1", "1", &log2),
                inner: decay("2", "1", &log2),
                k: 16.6 * 8f64.sqrt(),
                direction: Direction::Increasing,
                integrand: |s, t, _| ball("8").sqrt() * t / (ball("2").sqrt() * s + t.square() + ball("1/2")),
            },
            2 => Self {
                outer: decay("1", "1", &one),
                inner: decay("1/2", "3", &one),
                k: 1.63,
                direction: Direction::Increasing,
                integrand: |_, t, rest| rest.square() / (t * (ball("1") + rest)).sqrt(),
            },
            3 => Self {
                outer: decay("1/2", "1", &four_thirds),
                inner: decay("1", "1/2", &four_thirds),
                k: 1.0,
                direction: Direction::Decreasing,
                integrand: |s, _, rest| -(s * rest).sqrt().recip(),
            },
            _ => Self {
                outer: decay("1/2", "1", &one),
                inner: decay("1", "1", &one),
                k: 1.0,
                direction: Direction::Decreasing,
                integrand: |s, _, _| -s.sqrt().recip(),
            },
        }
    }

    fn sum(&self, grid: &Grid) -> Ball {
        let (arith, budget) = (Mpfr::new(BITS), Budget::default());
        let (outer, inner) = nodes::grid_halves(&arith, grid, &budget).unwrap();
        let kernel = Kernel::new(&arith, grid, self.direction, &budget).unwrap();
        let (mut sum, inner) = (Ball::zero(BITS), points(&arith, &inner));
        for (i, [s, _, outer_weight]) in points(&arith, &outer).iter().enumerate() {
            let row = kernel.row(i);
            for (j, [t, rest, weight]) in inner.iter().enumerate() {
                let factor = arith.ball(row.column, row.start + j);
                sum = sum + (self.integrand)(s, t, rest) * outer_weight * weight * factor;
            }
        }
        assert!(sum.radius() < Mag::pow2(-180));
        sum
    }

    fn assert_bound(&self, unit_bound: Mag, expected: f64) {
        let found = self.k * unit_bound.to_f64();
        assert!((found / expected - 1.0).abs() < 1e-7, "{found:e} is not {expected:e}");
    }
}

#[test]
fn the_papers_examples_give_the_reference_values() {
    let rows = [
        (1, "1/8", [10, 10, 15, 20], "0.27169082897408621244321005315792", 2.1673401e-4, 1.0280777e-4),
        (1, "1/16", [25, 25, 39, 50], "0.27169082964293257132090252020450", 5.8389315e-12, 2.8235550e-12),
        (2, "1/8", [12, 12, 28, 14], "0.66666666666617914268059802655387", 7.0475181e-7, 6.4441444e-7),
        (2, "1/16", [28, 28, 67, 39], "0.66666666666666666666666026953289", 8.5558681e-18, 7.8450107e-18),
        (3, "1/8", [16, 14, 26, 31], "3.1415926535897941066935515763642", 9.5011735e-9, 9.4515934e-9),
        (3, "1/16", [36, 31, 61, 72], "3.1415926535897932384626433832795", 2.6570972e-23, 2.6432676e-23),
    ];
    for (number, step, cutoffs, sum, closed, total) in rows {
        let example = Example::numbered(number);
        let Example { outer, inner, .. } = &example;
        let grid = grid::theorem_grid(outer, inner, &fraction(step), 2).unwrap();
        assert_eq!(grid, grid_of(step, 2, cutoffs));
        assert!(decimal(sum).contains(&example.sum(&grid)), "example {number}, step {step}");
        example.assert_bound(closed::iterated(outer, inner, &grid.step).unwrap(), closed);
        example.assert_bound(iterated(outer, inner, &grid).unwrap().total(), total);
    }
}

#[test]
fn the_original_formula_has_a_bound() {
    let example = Example::numbered(3);
    let grid = grid::theorem_grid(&example.outer, &example.inner, &fraction("1/16"), 1).unwrap();
    assert_eq!(grid, grid_of("1/16", 1, [72, 61, 61, 72]));
    let bound = iterated(&example.outer, &example.inner, &grid).unwrap().total();
    example.assert_bound(bound, 1.8414510e-27);
    assert!(example.sum(&grid).widened(bound).contains(&Ball::pi(BITS)));
}

#[test]
fn the_printed_m_breaks_the_theorem() {
    let example = Example::numbered(4);
    let Example { outer, inner, .. } = &example;
    let error = |grid: &Grid| (example.sum(grid) - ball("4/3")).abs();
    let corrected = grid::theorem_grid(outer, inner, &fraction("1/16"), 2).unwrap();
    assert_eq!(corrected, grid_of("1/16", 2, [34, 29, 56, 56]));
    example.assert_bound(iterated(outer, inner, &corrected).unwrap().total(), 5.4674795e-19);
    assert!((6.6e-24..6.8e-24).contains(&error(&corrected).mid().to_f64()));

    // ceil((56 + 16 log(1/2)) / 2) = 23
    let printed = grid_of("1/16", 2, [23, 18, 56, 56]);
    let closed = closed::iterated(outer, inner, &printed.step).unwrap();
    assert!((6.3e-19..6.5e-19).contains(&closed.to_f64()));
    assert!((6.6e-7..6.8e-7).contains(&error(&printed).mid().to_f64()));
    assert!(error(&printed).magnitude() < iterated(outer, inner, &printed).unwrap().total());
}

#[test]
fn bad_constants_get_no_bound() {
    let (one, step, cutoffs) = (ball("1"), fraction("1/8"), Cutoffs { left: 30, right: 30 });
    let failure = |decay: Decay, step: &Rational| bound::tanh_sinh(&decay, step, cutoffs).unwrap_err();
    assert_eq!(failure(decay("0", "1", &one), &step), BadConstants::Exponent);
    assert_eq!(failure(decay("1", "-1", &one), &step), BadConstants::Exponent);
    for d in [ball("0"), ball("8/5"), ball("7"), Ball::invalid()] {
        assert_eq!(failure(decay("1", "1", &d), &step), BadConstants::Strip);
    }
    assert_eq!(failure(decay("1", "1", &one), &fraction("0")), BadConstants::Step);
    assert_eq!(failure(decay("1", "1/100", &one), &step), BadConstants::Cutoff);
    assert!(!weight_integral(&decay("0", "1", &one)).is_finite());
    assert!(
        grid::theorem_grid(&decay("1", "1", &one), &decay("1", "1", &one), &fraction("1/99999999"), 2)
            .is_none()
    );
    for log2_error in [f64::NAN, f64::NEG_INFINITY, -1e12] {
        assert!(grid::grid_for([1.0; 2], [1.0; 2], 1.0, 2, log2_error).is_none());
        assert!(grid::tanh_sinh_for([1.0; 2], 1.0, log2_error).is_none());
    }
}

#[test]
fn the_weight_integral_is_tight() {
    let bound = weight_integral(&decay("1/2", "1/2", &ball("1")));
    assert!(bound.to_float() > Ball::pi(BITS).upper() && bound.to_f64() < 3.141_592_66);
}

fn check_nodes<A: Arithmetic>(arith: &A, plain: bool) {
    // The last nodes lie below MPFR's exponent range.
    let (step, cutoffs, budget) = (fraction("1/3"), Cutoffs { left: 70, right: 40 }, Budget::default());
    let halves = if plain { nodes::plain_halves } else { nodes::halves };
    let halves = halves(arith, &step, cutoffs, &budget).unwrap();
    assert_eq!([halves[0].len(), halves[1].len()], [71, 40]);
    let (pi, one) = (Ball::pi(900), Ball::from_i64(1, 900));
    for (half, first) in halves.iter().zip([-70_i64, 1]) {
        let [log_near, log_far] = half.logs(arith, &budget).unwrap();
        for index in 0..half.len() {
            let x = Ball::from_i64((first + index as i64).abs(), 900).div_i64(3);
            let log_ratio = -(&pi * x.sinh());
            let far = (&one + log_ratio.exp()).recip();
            let expected = [
                (&half.near, log_ratio.exp() * &far),
                (&half.slope, (&pi * x.cosh()).div_i64(3)),
                (&log_near, &log_ratio + far.log()),
                (&log_far, far.log()),
                (&half.far, far),
            ];
            for (column, expected) in expected {
                let found = arith.ball(column, index);
                assert!(found.is_finite() && found.overlaps(&expected), "node {index}");
                assert!(
                    found.radius() < (Mag::ONE + found.magnitude()).mul_pow2(8 - i64::from(arith.bits()))
                );
            }
        }
    }
}

#[test]
fn nodes_hold_their_definition() {
    for_each_arithmetic!(|arith| check_nodes(arith, false));
    for_each_arithmetic!(|arith| check_nodes(arith, true));
}

fn check_example_3<A: Arithmetic>(arith: &A, budget: &Budget) -> Ball {
    let (example, bits) = (Example::numbered(3), i64::from(arith.bits()));
    let grid = grid::grid_for([0.5, 1.0], [1.0, 0.5], 4.0 / 3.0, 2, -bits as f64).unwrap();
    let (outer, inner) = nodes::grid_halves(arith, &grid, budget).unwrap();
    let mut term = (A::Column::default(), A::Column::default());
    points(arith, &outer).iter().for_each(|[s, _, weight]| arith.push(&mut term.0, &(weight / s.sqrt())));
    points(arith, &inner).iter().for_each(|[_, t, weight]| arith.push(&mut term.1, &-(weight / t.sqrt())));
    let sum = fast::product_sum(arith, &grid, example.direction, &[term], budget).unwrap();
    let sum = sum.widened(iterated(&example.outer, &example.inner, &grid).unwrap().total());
    assert!(sum.contains(&Ball::pi(2 * arith.bits())) && sum.radius() < Mag::pow2(11 - bits), "{sum:?}");
    sum
}

#[test]
fn the_product_sum_encloses_pi() {
    for_each_arithmetic!(|arith| check_example_3(arith, &Budget::default()));
    // At this precision the lists are too long to pack.
    check_example_3(&Mpfr::new(3700), &Budget::default());
    let [one, two] = [1, 2].map(|count| check_example_3(&Mpfr::new(700), &threads(count)));
    assert!(one.mid() == two.mid() && one.radius() == two.radius());
}

#[test]
fn an_invalid_entry_spoils_the_product_sum() {
    for_each_arithmetic!(|arith| {
        let term = (arith.single(&ball("1")), arith.single(&Ball::invalid()));
        let grid = grid_of("1", 2, [0; 4]);
        let sum = fast::product_sum(arith, &grid, Direction::Increasing, &[term], &Budget::default());
        assert!(!sum.unwrap().is_finite())
    });
}

#[test]
fn a_spent_budget_stops_every_table() {
    let (arith, grid) = (Mpfr::new(BITS), grid_of("1/8", 2, [9; 4]));
    let spent = Budget::counted(0);
    assert_eq!(nodes::grid_halves(&arith, &grid, &spent).err(), Some(Stopped));
    assert_eq!(Kernel::new(&arith, &grid, Direction::Increasing, &spent).err(), Some(Stopped));
    assert_eq!(gauss::kept_nodes(&arith, 20, &spent).err(), Some(Stopped));
}

#[test]
fn long_tables_stop_at_the_first_check_that_fails() {
    let (arith, grid) = (Mpfr::new(BITS), grid_of("1/64", 2, [900; 4]));
    let tables: [&dyn Fn(&Budget) -> bool; 6] = [
        &|budget| nodes::plain_halves(&arith, &grid.step, grid.inner, budget).is_err(),
        &|budget| Kernel::plain(&arith, &grid, Direction::Increasing, budget).is_err(),
        &|budget| nodes::grid_halves(&arith, &grid, budget).is_err(),
        &|budget| Kernel::new(&arith, &grid, Direction::Increasing, budget).is_err(),
        &|budget| Kernel::new(&Mpfr::new(53), &grid, Direction::Increasing, budget).is_err(),
        &|budget| gauss::kept_nodes(&arith, 600, budget).is_err(),
    ];
    for (table, checks) in tables.into_iter().flat_map(|table| [(table, 3), (table, 15)]) {
        let budget = Budget::counted(checks);
        assert!(table(&budget));
        assert_eq!(budget.failed_checks(), 1);
    }
}

fn exponent() -> impl Strategy<Value = f64> {
    prop_oneof![0.05..8.0, Just(1.0), Just(1e-8), Just(300.0)]
}

/// Integers of either sign next to powers of two, where carries go furthest.
fn integers() -> impl Strategy<Value = Vec<Integer>> {
    let shift = prop_oneof![0..200_u32, Just(62), Just(64)];
    let integer = (-1..=1_i32, shift, -1..=1_i32)
        .prop_map(|(sign, shift, nudge)| (Integer::from(sign) << shift) + nudge);
    prop_oneof![
        prop::collection::vec(integer.clone(), 1..150),
        (integer, 1..9_usize).prop_map(|(x, len)| vec![x; len])
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn chosen_grids_meet_their_goal(
        exponents in [exponent(), exponent(), exponent(), exponent()],
        d in 0.2..1.55,
        ratio in 1..=2_u32,
        log2_error in prop_oneof![-400.0..10.0, Just(-33300.0)],
    ) {
        let [a, b, c, e] = exponents;
        let exact = |x: f64| Ball::from_f64(x, 64);
        let decay = |left, right| Decay { left: exact(left), right: exact(right), d: exact(d) };
        let (outer, inner) = (decay(a, b), decay(c, e));
        let grid = grid::grid_for([a, b], [c, e], d, ratio, log2_error).unwrap();
        let (step, cutoffs) = grid::tanh_sinh_for([a, b], d, log2_error).unwrap();
        let (sinc_step, sinc_cutoffs) = grid::indefinite_for([a, b], d, log2_error).unwrap();
        for (bound, step) in [
            (iterated(&outer, &inner, &grid), &grid.step),
            (bound::tanh_sinh(&outer, &step, cutoffs), &step),
            (indefinite::bound(&outer, &sinc_step, sinc_cutoffs), &sinc_step),
        ] {
            let found = bound.unwrap().total().log2();
            prop_assert!(found <= log2_error);
            // Little is wasted: the step is within 4% of what the goal needs.
            let rate = 2.0 * std::f64::consts::PI * d / step.to_f64() / std::f64::consts::LN_2;
            prop_assert!(*step == 1 || found > log2_error - 1.0 - 0.04 * rate);
        }
        prop_assert!(closed::iterated(&outer, &inner, &grid.step).is_ok());
    }

    #[test]
    fn the_beta_bound_is_just_above_the_gamma_quotient(a in exponent(), b in exponent()) {
        let [left, right, d] = [a, b, 1.0].map(|x| Ball::from_f64(x, BITS));
        let gamma = |x: &Ball| {
            let [lower, upper] = bracket(x.mid(), Float::gamma_round);
            Ball::from_ends(&lower, &upper, BITS)
        };
        // At this precision the sum of the two doubles is exact.
        let exact = gamma(&left) * gamma(&right) / gamma(&(&left + &right));
        let found = Ball::new(weight_integral(&Decay { left, right, d }).to_float(), Mag::ZERO);
        let excess = found / exact - ball("1");
        prop_assert!(!excess.is_negative() && excess.upper() < 1e-8);
    }

    #[test]
    fn both_convolutions_are_exact(a in integers(), b in integers()) {
        let mut expected = vec![Integer::new(); a.len() + b.len() - 1];
        for (p, q) in (0..a.len()).flat_map(|p| (0..b.len()).map(move |q| (p, q))) {
            expected[p + q] += &a[p] * &b[q];
        }
        let [a, b] = [&a, &b].map(|values| values.iter().collect::<Vec<_>>());
        prop_assert_eq!(&convolution::by_packing(&a, &b), &expected);
        prop_assert_eq!(&convolution::by_transform(&a, &b, &Budget::default()).unwrap(), &expected);
    }

    #[test]
    fn the_packed_sum_agrees_with_the_direct_sum(
        cutoffs in [0..12_u64, 0..12_u64, 0..12_u64, 0..12_u64],
        ratio in 1..=2_u32,
        decreasing: bool,
        block_len in prop_oneof![1..10_usize, Just(correlation::BLOCK_LEN)],
        entries in prop::collection::vec((-3..=3_i64, prop_oneof![-2..2_i64, -300..0_i64]), 96),
        scale in -5000..5000_i64,
    ) {
        let (grid, budget) = (grid_of("1/4", ratio, cutoffs), Budget::default());
        let direction = if decreasing { Direction::Decreasing } else { Direction::Increasing };
        let terms = |arith: &Mpfr| {
            let column = |first: usize, cutoffs: Cutoffs| {
                let mut column = Default::default();
                for &(thirds, shift) in &entries[first..][..cutoffs.count()] {
                    arith.push(&mut column, &Ball::from_i64(thirds, 600).div_i64(3).mul_pow2(shift + scale));
                }
                column
            };
            [0, 48].map(|first| (column(first, grid.outer), column(first + 24, grid.inner)))
        };
        let (coarse, fine) = (Mpfr::new(120), Mpfr::new(500));
        let packed = correlation::packed_sum(&coarse, &grid, direction, &terms(&coarse), block_len, &budget);
        let kernel = Kernel::plain(&fine, &grid, direction, &budget).unwrap();
        let direct = kernel.product_sum(&fine, &terms(&fine), &budget).unwrap();
        prop_assert!(packed.as_ref().unwrap().contains(&direct));
        prop_assert!(packed.unwrap().radius() < Mag::pow2(2 * scale - 105));
    }
}
