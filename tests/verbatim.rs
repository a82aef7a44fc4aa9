//! Small analytic jobs, which skip the algebra: their values, their certificates, and forgeries of those.
#![cfg(feature = "cli")]

mod common;

use common::*;
use serde_json::{Value, json};
use sincert::{Certificate, Integral, Options};

const SAVED: &str = include_str!("data/verbatim-v2.json");

fn holds(document: &Value) -> bool {
    Certificate::from_json(&document.to_string()).is_ok_and(|saved| saved.check(&Options::new()).is_ok())
}

fn certificate(integrand: &str, ranges: &[&str], digits: u32) -> Value {
    let options = Options::new().digits(digits);
    let proved = Integral::parse(integrand, ranges).unwrap().prove(&options).unwrap();
    assert_eq!(proved.goal_met(), Some(true), "{integrand}");
    serde_json::from_str(&proved.certificate(&options).unwrap().to_json()).unwrap()
}

fn is_verbatim(document: &Value) -> bool {
    document["plan"]["steps"][0] == json!({"divide": "verbatim"})
}

#[test]
fn analytic_integrands_are_taken_as_typed_in_every_arithmetic() {
    let cases: [(&str, &[&str], &str); 6] = [
        ("x^(-2)", &["x=-1..-3"], "-2/3"),
        ("x^(3/2)+x^0", &["x=1..4"], "77/5"),
        ("tan(x)*cos(x)^3", &["x=0..pi/3"], "7/24"),
        ("2^x*log(2)-(-x)^3", &["x=0..2"], "7"),
        ("x*exp(y)", &["x=1..2", "y=0..log(x)"], "5/6"),
        ("2/(x+y)^3", &["x=1..2", "y=0..1"], "1/3"),
    ];
    for (integrand, ranges, value) in cases {
        for digits in [12, 25, 30, 60] {
            let document = certificate(integrand, ranges, digits);
            assert_encloses(&document["enclosure"], value);
            assert!(holds(&document), "{integrand}");
            assert!(is_verbatim(&document) || ranges.len() > 1 && digits > 12, "{integrand} at {digits}");
        }
    }
}

#[test]
fn singular_integrands_go_through_the_algebra() {
    for (integrand, value) in [("sqrt(x)", "2/3"), ("x/x", "1"), ("abs(2*x-1)", "1/2")] {
        let document = certificate(integrand, &["x=0..1"], 12);
        assert_encloses(&document["enclosure"], value);
        assert!(!is_verbatim(&document), "{integrand}");
    }
}

#[test]
fn a_verbatim_plan_proves_nothing_of_an_integrand_that_is_not_real_or_not_bounded() {
    let saved: Value = serde_json::from_str(SAVED).unwrap();
    assert!(is_verbatim(&saved) && holds(&saved));
    let original = saved["problem"]["f"].as_str().unwrap();
    let forged = |integrand: &str, panel: &Value| {
        let mut document: Value = serde_json::from_str(&SAVED.replace(original, integrand)).unwrap();
        document["enclosure"] = json!({"lower": "-1e9", "upper": "1e9"});
        document["plan"]["steps"][1] = json!({"panels": [panel]});
        holds(&document)
    };
    let gauss = json!({"gauss": {"rho": "5/4", "log2_k": 20, "points": 8}});
    for panel in [json!({"range": ["1", "1"]}), json!({"product": [gauss, gauss]})] {
        assert!(forged("x+y", &panel));
        for integrand in ["0*log(x-2)", "sqrt(x-2)^0", "1/(x-1/3)", "(x-2)^y", "x+0*sqrt(-1)", "floor(x+5/2)"]
        {
            assert!(!forged(integrand, &panel), "{integrand}");
        }
    }
    assert!(!forged("x+y", &json!({"range": ["1/2", "1"]})));
}

#[test]
fn results_do_not_depend_on_earlier_calls_or_on_threads() {
    let lines: Vec<String> = [12, 30, 80]
        .into_iter()
        .flat_map(|digits| {
            [("1/(x+y+0.01)", "y=0..1"), ("exp(x*y)", "y=0..sqrt(x)")]
                .map(|(f, inner)| json!({"f": f, "ranges": ["x=0..1", inner], "digits": digits}).to_string())
        })
        .collect();
    let ends = |report: &Value| [report["lower"].clone(), report["upper"].clone(), report["pieces"].clone()];
    let alone: Vec<_> =
        lines.iter().map(|line| ends(&run_with_input("batch -", line).expect(0).json())).collect();
    for threads in [1, 3] {
        let input = lines.iter().rev().chain(&lines).cloned().collect::<Vec<_>>().join("\n");
        let reports = run_with_input(&format!("batch - --threads {threads}"), input).expect(0).json_lines();
        assert!(reports.iter().map(ends).eq(alone.iter().rev().chain(&alone).cloned()));
    }
}
