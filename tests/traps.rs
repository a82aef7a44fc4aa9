//! Integrals on which a plausible short cut in the forms, the covering or the pieces goes wrong.
//!
//! The traps that only a wrong plan can spring are in `src/proof/tests.rs`.

mod common;
mod judge;

use common::exact;
use judge::{
    ARITHMETICS, BITS, Known, assert_enclosed, assert_refused, integral, is_enclosed, options, real,
};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;
use sincert::{Error, Method, Options, RefusalKind};

fn pi() -> Float {
    Float::with_val(BITS, Constant::Pi)
}

fn sinc() -> Options {
    options(20).method(Method::Sinc)
}

fn beta(a: Float, b: Float) -> Float {
    a.clone().gamma() * b.clone().gamma() / (a + b).gamma()
}

#[test]
fn no_accuracy_is_lost_beside_an_end_in_any_arithmetic() {
    // Most of each integral comes from where its base, as typed, cancels completely.
    let cases = [
        ("(1-x)^(-0.99) x=0..1", real(100)),
        ("(1-x)*(1-(1-x)^2)^(-0.99) x=0..1", real(50)),
        ("exp(x)*(exp(x)-1)^(-0.99) x=0..log(2)", real(100)),
        ("sin(x)*(1-cos(x))^(-0.99) x=0..pi/2", real(100)),
        ("log(x)^(-0.99)/x x=1..e", real(100)),
        ("(sqrt(1+x)-1)^(-0.99)/sqrt(1+x) x=0..3", real(200)),
        ("(1-x-y)^(-0.99) x=0..1 y=0..1-x", real((10000, 101))),
    ];
    for (line, value) in cases {
        for &arithmetic in ARITHMETICS {
            assert_enclosed(line, &options(8).arithmetic(arithmetic), value.clone());
        }
    }
}

#[test]
fn deeper_zeros_are_taken_out_at_their_exact_order() {
    let root = |value: Float| value.sqrt() * 2;
    let cases = [
        ("x-sin(x)", "1-cos(x)", 1 - real(1).sin()),
        ("exp(x)-1-x-x^2/2", "exp(x)-1-x", real(1).exp() - 2.5),
        ("x-log(1+x)", "x/(1+x)", 1 - real(2).ln()),
        ("tan(x)-sin(x)", "1/cos(x)^2-cos(x)", real(1).tan() - real(1).sin()),
        ("sinh(x)-atan(x)", "cosh(x)-1/(1+x^2)", real(1).sinh() - real(1).atan()),
    ];
    for (zero, slope, at_one) in cases {
        assert_enclosed(&format!("({slope})/sqrt({zero}) x=0..1"), &options(30), root(at_one));
        assert_refused(&format!("({slope})/({zero}) x=0..1"), &options(30));
    }
}

#[test]
fn special_values_vanish_exactly() {
    assert_enclosed("1/sqrt(cos(x)) x=0..pi/2", &options(30), beta(real((1, 4)), real((1, 2))) / 2);
    assert_enclosed("1/(x*sqrt(1-log(x))) x=1..e", &options(30), real(2));
    assert_enclosed("1/sqrt(2-x^2) x=0..sqrt(2)", &options(30), pi() / 2);
    assert_enclosed("cos(x)/sqrt(1-2*sin(x)) x=0..pi/6", &options(30), real(1));
}

#[test]
fn a_tiny_difference_is_not_zero() {
    // Taking 1e-40 for 0 would change the fourth digit.
    let tiny = real(exact("1e-40"));
    let value = Known::computed(((1u32 + tiny.clone()).pow(real((1, 10))) - tiny.pow(real((1, 10)))) * 10);
    for line in
        ["(x+1e-40)^(-0.9) x=0..1", "(pi+1e-40-x)^(-0.9) x=pi-1..pi", "(1-x)^(-0.9) x=-1e-40..1-1e-40"]
    {
        is_enclosed(line, &options(12), &value);
    }
    // Each upper limit is past the zero of the radicand by less than 1e-39.
    for line in [
        "sqrt(cos(x)) x=0..1.5707963267948966192313216916397514420986",
        "sqrt(1-log(x)) x=1..e+1e-300",
        "sqrt(2-x^2) x=0..1.4142135623730950488016887242096980785697",
    ] {
        assert_refused(line, &options(12));
    }
}

#[test]
fn nodes_may_lie_below_every_exponent_range() {
    for &arithmetic in ARITHMETICS {
        let options = options(6).arithmetic(arithmetic);
        assert_enclosed("x^(-0.99999999) x=0..1", &options, real(100_000_000));
        let value = real(200_000_000);
        assert_enclosed("x^(-0.99999999)/sqrt(y) x=0..1 y=0..1", &options, value);
    }
    let value = beta(real(exact("1e-8")), real(2));
    assert_enclosed("x^(-0.99999999) x=0..1 y=0..1-x", &sinc(), value);
}

#[test]
fn simplifying_loses_no_domain_condition() {
    for f in [
        "0*sqrt(x-2)",
        "sqrt(x-2)^2",
        "exp(log(x-3))",
        "sqrt(x-2)-sqrt(x-2)",
        "log(x-2)/log(x-2)",
        "sqrt(x-2)^0",
        "sqrt(x-2)*sqrt(x-3)",
        "((x-2)^(1/3))^3",
        "sin(asin(x+1))",
        "cosh(acosh(x))",
        "tanh(atanh(2*x))",
        "max(1,0*log(x-1/2))",
        "0/(x-x)",
        "0*sqrt(-1)",
    ] {
        assert_refused(&format!("1+{f} x=0..1"), &options(12));
        assert_refused(&format!("1+{f} x=0..1 y=0..x"), &sinc());
        assert_refused(&format!("1+{} x=0..1 y=0..x", f.replace("x-", "y-")), &sinc());
    }
}

#[test]
fn the_limits_have_domain_conditions_too() {
    for ranges in [
        "x=0*sqrt(-1)..1",
        "x=0..1+0*log(0)",
        "x=0..1 y=0..x+0*sqrt(x-2)",
        "x=0..1 y=0*sqrt(-1)..x",
        "x=0..1 y=0..2+sqrt(x-2)^2",
        "x=0..1 y=sqrt(x-1/2)..sqrt(x-1/2)",
    ] {
        for options in [options(12), sinc()] {
            assert_refused(&format!("1 {ranges}"), &options);
        }
    }
}

#[test]
fn a_sinc_formula_needs_a_smooth_curve_that_meets_the_constant_limit() {
    let constants = "alpha=1,beta=1,gamma=1,delta=1,d=1/10,K=100".parse().unwrap();
    let cases = [
        ("1 x=0..1 y=1e-15..x", real((1, 2)) - real(exact("1e-15"))),
        ("1 x=0..1 y=1/2..x", real(0)),
        // The curve jumps by π, and its derivative is smooth.
        ("1 x=0..1 y=atan(-2)..atan(1/(x-1/2))", real(2).atan()),
        ("1 x=0..1 y=0..x+1+abs(x-1/4)/(x-1/4)", real(2)),
    ];
    for (line, value) in cases {
        is_enclosed(line, &sinc(), &Known::computed(value));
        assert!(matches!(integral(line).assume(&constants, &sinc()), Err(Error::Refused(_))), "{line}");
    }
}

#[test]
fn a_kink_is_never_taken_for_analytic() {
    // The midpoint, where the two halves meet, and places on either side of it.
    for place in ["0.5", "0.500000000000001", "0.499", "0.55", "0.001"] {
        let c = real(exact(place));
        let single = (c.clone().square() + (1u32 - c.clone()).square()) / 2u32;
        let moment = c.clone().pow(3u32) / 3u32 - c / 2u32 + real((1, 3));
        for kink in ["abs(U)", "sqrt((U)^2)", "max(U,-(U))", "-min(U,-(U))", "((U)^4)^(1/4)"] {
            let [in_x, in_y] = ["x", "y"].map(|name| kink.replace('U', &format!("{name}-{place}")));
            assert_enclosed(&format!("{in_x} x=0..1"), &options(20), single.clone());
            let moment = Known::computed(moment.clone());
            is_enclosed(&format!("{in_x} x=0..1 y=0..x"), &sinc(), &moment);
            is_enclosed(&format!("{in_y} x=0..1 y=x..1"), &sinc(), &moment);
        }
    }
}

#[test]
fn a_zero_deep_in_a_logarithmic_tail_is_found() {
    assert_refused("1/(log(x)+1000) x=0..1", &options(12));
    assert_refused("1/(log(x)+1000) x=0..1 y=0..1-x", &sinc());
    assert_refused("sqrt(log(y)+1e6) x=0..1 y=0..x", &sinc());
}

#[test]
fn a_peak_deep_in_a_logarithmic_tail_is_counted() {
    // The mass lies near log x = -400.
    assert_enclosed("x^(-0.99)*log(x)^4 x=0..1", &options(20), real(100).pow(5u32) * 24u32);
    let value = (real(100).pow(5u32) - real((100, 101)).pow(5u32)) * 24u32;
    assert_enclosed("x^(-0.99)*log(x)^4 x=0..1 y=0..1-x", &sinc(), value);
}

#[test]
fn a_power_of_minus_one_is_no_proof_of_divergence() {
    let value = Known::computed(real(2).ln().recip());
    for line in ["1/(x*log(x)^2) x=0..1/2", "1/(x*log(x)^2) x=2..inf"] {
        is_enclosed(line, &options(12), &value);
    }
    assert_eq!(assert_refused("1/x x=0..1", &options(12)), RefusalKind::Divergent);
    assert_eq!(assert_refused("sqrt(x-2) x=0..1", &options(12)), RefusalKind::Undefined);
}

#[test]
fn a_singularity_just_outside_is_reached_by_bisection() {
    let gap = real(exact("1e-12"));
    assert_enclosed("1/(x+1e-12) x=0..1", &options(30), gap.clone().recip().ln_1p());
    let angles = (real((1, 3)) / &gap).atan() + (real((2, 3)) / &gap).atan();
    assert_enclosed("1e-12/((x-1/3)^2+1e-24) x=0..1", &options(30), angles);
}

#[test]
fn a_corner_is_cut_as_often_as_its_orders_need() {
    // The inner integral of 1/sqrt(x^n + y) up to y = 1 - x^n is 2 - 2·x^(n/2).
    for n in [1, 2, 3, 5] {
        let line = format!("1/sqrt(x^{n}+y) x=0..1 y=0..1-x^{n}");
        assert_enclosed(&line, &options(20), real((2 * n, n + 2)));
    }
    assert_enclosed("1/(x+y)^1.99 x=0..1 y=0..1-x", &options(20), real(100));
    assert_refused("1/(x+y)^2 x=0..1 y=0..1-x", &options(20));
}

#[test]
fn a_kink_with_no_closed_form_still_converges_fast() {
    // x·exp(x) = 1 at the omega constant.
    let omega = (0..12).fold(real((1, 2)), |w, _| (1u32 + w.clone()) / (1u32 + w.exp()));
    let value = real(1) + omega.clone() * 2u32 - (omega.clone() - 1u32) * omega.exp() * 2u32 - 3u32;
    assert_enclosed("abs(x*exp(x)-1) x=0..1", &options(80), value);
}

#[test]
fn a_bounded_integrand_that_fits_no_rule_gets_a_true_enclosure() {
    // sin 1 - Ci 1.
    let value = Known::decimal("0.504067061906928371989856117741148229625");
    let found = integral("sin(1/x) x=0..1").prove(&options(2)).unwrap();
    assert!(value.is_in(&found), "{found}");
}

#[test]
fn flat_ends_and_far_mass_are_bounded_on_the_real_axis() {
    assert_enclosed("exp(-1/x)/x^2 x=0..1", &options(30), real(-1).exp());
    assert_enclosed("exp(-(x-1e6)^2) x=0..inf", &options(20), pi().sqrt());
    assert_enclosed("exp(-x)+exp(-(x-5000)^2) x=0..inf", &options(20), pi().sqrt() + 1);
    assert_enclosed("(exp(x)-1)*exp(-2.5*x) x=0..inf", &options(30), real((4, 15)));
    assert_refused("exp(-x)+1e-100/(1+x) x=0..inf", &options(12));
    assert_refused("exp(-x)/(x-5000) x=0..inf", &options(12));
}

#[test]
fn cancellation_between_pieces_does_not_make_an_integral_converge() {
    for line in [
        "1/x x=-1..1",
        "x/(1+x^2) x=-inf..inf",
        "sin(x)/x x=1..inf",
        "(x-y)/(x+y)^3 x=0..1 y=0..1",
        "y/x x=0..1 y=-1..1",
    ] {
        assert_refused(line, &options(12).abs_tol(1));
    }
}

#[test]
fn a_wave_keeps_the_signs_that_its_decomposition_assumed() {
    // The roots multiply to a²·|a|·(x + 1), so the bracket is 2(x + 1) at a = -1 and 0 at a = 1.
    let line = "sin(x)*(sqrt(a*(a*x+a))*sqrt(a^3*(a*x+a))-a^2*(a*x+a)+1/1000)/x^4 x=4..inf";
    let proved = integral(line).parameter_range("a", -1, 1).prove(&options(6).abs_tol(1)).unwrap();
    assert!(Known::decimal("-0.0287349224").is_in(&proved), "{proved}");
}

#[test]
fn a_bounded_integrand_with_an_unsolved_kink_gets_a_wide_enclosure() {
    // Under (x, y) → (-x, -y) the quintic changes sign, so its positive part is half its modulus.
    let line = "abs(x^5+y^5+x^2*y-x+y/3)-2*max(x^5+y^5+x^2*y-x+y/3,0)+1 x=-1..1 y=-1..1";
    assert!(is_enclosed(line, &options(2), &Known::decimal("4.000000000")));
}

#[test]
fn growth_that_overflows_on_the_way_to_infinity_is_proved_divergent() {
    assert_eq!(assert_refused("exp(x) x=0..inf", &options(12)), RefusalKind::Divergent);
}

#[test]
fn a_bounded_integrand_whose_pieces_defeat_the_proof_is_enclosed_whole() {
    let line = "max(cos(x)+cos(y)-1/2,0) x=0..pi y=0..pi";
    assert!(is_enclosed(line, &options(2), &Known::decimal("2.06744861947837396996")));
}

#[test]
fn a_kink_whose_place_is_solved_but_not_provable_leaves_a_sliver() {
    let line = "abs(atan(x+y)-1/2) x=0..1 y=0..1";
    assert!(is_enclosed(line, &options(12), &Known::decimal("0.29073483466077120259")));
}
