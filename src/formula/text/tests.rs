use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;

use super::InputError;
use crate::formula::syntax::{Formula, Node};

fn parse(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn error(text: &str) -> InputError {
    text.parse::<Formula>().expect_err(text)
}

#[test]
fn literals_are_exact() {
    for (text, value) in [("0.1", "1/10"), (".5", "1/2"), ("1E-3", "1/1000"), ("2.", "2"), ("1.5e+2", "150")]
    {
        assert_eq!(*parse(text).node(), Node::Number(value.parse().unwrap()));
    }
    assert_eq!(parse("0e99999999999999999999"), parse("0"));
}

#[test]
fn precedence_follows_the_manual() {
    let x = Formula::var("x");
    assert_eq!(parse("-x^2"), -x.pow(2));
    assert_eq!(parse("2^x^3"), Formula::from(2).pow(x.pow(3)));
    assert_eq!(parse("x^-1/2"), x.pow(-1) / 2);
    assert_eq!(parse("1-x-2*x/3"), 1 - &x - 2 * &x / 3);
    assert_eq!(parse("max(sqrt(1-x),pi)"), (1 - &x).sqrt().max(Formula::pi()));
}

#[test]
fn pasted_forms_equal_the_clean_ones() {
    for (pasted, clean) in [
        ("x**2 + ln(x)", "x^2+log(x)"),
        ("np.arctan(x) * math.pi / np.e", "atan(x)*pi/e"),
        ("Sqrt[x] ArcSinh[Pi x] E^(-x)", "sqrt(x)*asinh(pi*x)*e^(-x)"),
        ("2πx − 3×y·√x", "2*pi*x-3*y*sqrt(x)"),
        ("√(1−x²)y⁻¹²", "sqrt(1-x^2)*y^(-12)"),
        ("\u{feff}x\u{a0}+\u{2009}\t1\u{200b}\r\n", "x+1"),
        ("oo + ∞ + Infinity + np.inf", "inf+inf+inf+inf"),
        ("2x^2 + 3(x+1)(x-1) + 2e^x + 2exp(x)", "2*x^2+3*(x+1)*(x-1)+2*e^x+2*exp(x)"),
        ("sin.(x) .* x.^2", "sin(x)*x^2"),
        ("𝑥 ℯ^{|x-|y||}", "x*e^abs(x-abs(y))"),
        ("1_000 + 1.5*^-3 + 1e−3 + pow(x, 2) + min(0,5)", "1000+0.0015+0.001+x^2+min(0, 5)"),
        ("Min[x, 0, 5] + max(x,y,1-x,1-y)", "min(min(x,0),5)+max(max(max(x,y),1-x),1-y)"),
    ] {
        assert_eq!(parse(pasted), parse(clean), "{pasted}");
    }
}

#[test]
fn ambiguous_forms_are_marked_and_get_a_fix() {
    for (text, marked, fix) in [
        ("1/2x", "x", "`1/(2*x)` or `(1/2)*x`"),
        ("x+0,5", ",", "`0.5`"),
        ("max(x,0,5)", ",", "`0.5`"),
        ("min(0,5, x)", ",", "`0.5`"),
        ("max(x,0,\u{200b}5)", ",", "`0.5`"),
        ("np.maximum(x, 1, y)", ",", "`maximum` and `pow` two"),
        ("sin x", "sin", "`sin(x)`"),
        ("sin²(x)", "sin", "`sin(x)^2`"),
        ("e^2x", "x", "`e^2*x`"),
        ("√2x", "x", "`√2*x`"),
        ("√x²", "²", "`sqrt(u^p)`"),
        ("x²^3", "^", "`(u^p)^q`"),
        ("sqr(x)", "sqr", "`sqrt`"),
        ("x(1-x)", "x", "`x*(...)`"),
        ("np.log10(x)", "np.log10", "log(u)/log(10)"),
        ("log(x, 2)", ",", "log(u)/log(b)"),
        ("1//2", "//", "`/`"),
        ("1 000", "000", "without spaces"),
        ("2e-x", "2e-", "`2*e`"),
    ] {
        let error = error(text);
        let (whole, span) = error.place().unwrap();
        assert_eq!(&whole[span], marked, "{error}");
        assert!(error.suggestion().unwrap().contains(fix), "{error}");
    }
}

#[test]
fn the_mark_stands_under_the_place() {
    assert_eq!(error("π*(x+1").to_string(), "this `(` is never closed\n    π*(x+1\n      ^");
    for broken in
        ["", "x+", "()", "(x]", "x)", "x$", "min(x)", "min(x,y,)", "pow(x,y,x)", "1.2.3", "x=1", "|x"]
    {
        assert!(error(broken).place().is_some(), "{broken}");
    }
}

#[test]
fn sizes_past_the_limits_are_errors_on_a_small_stack() {
    let check = || {
        for unit in ["(", "-", "x^", "sin(", "|", "1/2(", "max(x,x,", "x+"] {
            let text = unit.repeat(99_999 / unit.len()) + "x";
            assert!(error(&text).message().contains("limits"), "{unit}");
        }
        for text in ["1e999999999", "1e-20001", "1e99999999999999999999999", &" ".repeat(100_001)] {
            assert!(error(text).message().contains("limit"));
        }
        let deepest = (1..200).fold(Formula::var("x"), |tower, _| Formula::e().pow(tower));
        assert_eq!(parse(&deepest.to_string()), deepest);
        assert_eq!(*deepest.sin().node(), Node::TooLarge);
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn chains_built_in_a_loop_stay_flat() {
    let sum = (0..1000).fold(Formula::var("x"), |sum, k| k + sum - 1);
    assert_eq!(sum.node().children().count(), 2001);
}

#[test]
fn numbers_of_any_kind_are_bracketed_where_needed() {
    let number = |a: i32, b: i32| Formula::from(Rational::from((a, b)));
    assert_eq!(number(-1, 2).pow(number(1, 3)).to_string(), "(-0.5)^(1/3)");
    assert_eq!((Formula::var("x") / number(2, 3) + number(-1, 3)).to_string(), "x/(2/3)-1/3");
    assert_eq!(parse("1e-60+1200+12e30+0.00125").to_string(), "1e-60+1200+1.2e31+0.00125");
}

fn texts() -> impl Strategy<Value = String> {
    "x|y|pi|e|[0-9]{1,3}(\\.[0-9]{1,3})?(e-?[0-9]{1,2})?".prop_recursive(5, 40, 2, |inner| {
        prop_oneof![
            (inner.clone(), "[-+*/^]", inner.clone()).prop_map(|(a, op, b)| format!("{a}{op}{b}")),
            ("|-|sin|abs", inner.clone()).prop_map(|(head, a)| format!("{head}({a})")),
            (inner.clone(), inner).prop_map(|(a, b)| format!("min({a},-{b})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_printed_formula_parses_to_the_same_tree(text in texts()) {
        let formula = parse(&text);
        prop_assert_eq!(parse(&formula.to_string()), formula);
    }
}
