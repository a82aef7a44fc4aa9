//! Claims beside their false twins, extrema against closed forms, and certificates that were tampered with.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use sincert::rug::Float;
use sincert::{Claim, ClaimCertificate, Extremum, Integral, Options, Quantity, RefusalKind, Verdict};

fn options() -> Options {
    Options::new().time_limit(std::time::Duration::from_secs(600))
}

fn decide(claim: &str, ranges: &str) -> Verdict {
    Claim::parse(claim).unwrap().parse_parameters(ranges).unwrap().prove(&options()).unwrap()
}

fn certificate(claim: &str, ranges: &str) -> Value {
    serde_json::from_str(&decide(claim, ranges).certificate(&options()).unwrap().to_json()).unwrap()
}

/// The verdict that a certificate's check confirms.
fn checked(certificate: &Value) -> Option<bool> {
    ClaimCertificate::from_json(&certificate.to_string()).ok()?.check(&options()).ok()?.holds()
}

fn assert_holds((lower, upper): (&Float, &Float), value: &str) {
    let value = Float::with_val(300, Float::parse(value).unwrap());
    assert!(*lower <= value && value <= *upper, "[{lower}, {upper}] misses {value}");
}

/// A left side, its ranges, and bounds just below and just above its minimum.
const TWINS: [[&str; 4]; 11] = [
    ["integral(x^(a-1)*exp(-x), x=0..inf)", "a=[1/2,3]", "0.8856031944098887", "0.8856031944118887"],
    ["2*integral(1/sqrt(1-r^2), r=p..1)/(pi*(1-p))", "p=[-0.9,0.9]", "0.87856720578", "0.87856720579"],
    ["integral(cos(a*(x-y))/sqrt(x*y), x=0..1, y=0..1-x)", "a=[0,8]", "0.36875658744", "0.36875658746"],
    ["integral(sqrt(x), x=0..a)-a", "a=[0,2.1]", "-1/3-1e-12", "-1/3+1e-12"],
    ["-integral(1/sqrt(abs(x-a)), x=0..1)", "a=[-1,2.2]", "-sqrt(8)-1e-12", "-sqrt(8)+1e-12"],
    ["integral(abs(x-a), x=0..1)", "a=[0,0.9]", "1/4-1e-12", "1/4+1e-12"],
    ["integral(if(x<a, 1, -x), x=0..1)-2*a", "a=[0.1,1.7]", "-2.4-1e-9", "-2.4+1e-9"],
    ["integral(sqrt(a^2-x^2), x=0..a)-a", "a=[0,1]", "-1/pi-1e-9", "-1/pi+1e-9"],
    ["integral(exp(-x), x=a..inf)+a/2", "a=[-1,3]", "(1+log(2))/2-1e-12", "(1+log(2))/2+1e-12"],
    ["integral((x^2-a-b*x)^2, x=0..1)", "a=[-1,1], b=[0,3]", "1/180-1e-12", "1/180+1e-12"],
    ["integral(1-2*x*exp(-1e16*(a-1/pi)^2), x=0..1)", "a=[0,1]", "-1e-3", "1/2"],
];

#[test]
fn claims_are_proved_and_their_twins_disproved() {
    for [side, ranges, below, above] in TWINS {
        let truth = decide(&format!("{side} > {below}"), ranges);
        assert_eq!(truth.holds(), Some(true), "{truth}");
        let twin = decide(&format!("{side} > {above}"), ranges);
        assert_eq!(twin.holds(), Some(false), "{twin}");
        let witness: Vec<String> =
            twin.witness().iter().map(|(name, value)| format!("{name}={value}")).collect();
        assert_eq!(decide(&format!("{side} <= {above}"), &witness.join(",")).holds(), Some(true), "{twin}");
    }
}

#[test]
fn equality_decides_only_where_it_is_exact() {
    assert_eq!(decide("integral(sqrt(x), x=0..a) > 0", "a=[0,1]").witness(), [("a".into(), "0".into())]);
    assert_eq!(decide("0 <= sqrt(1-a^2) <= 1", "a=[0,1]").holds(), Some(true));
    let tie = decide("integral(x^a, x=0..1) >= 1/2", "a=[0,1]");
    assert_eq!((tie.holds(), tie.undecided()), (None, vec![("a".into(), ["1".into(), "1".into()])]));
}

#[test]
fn a_side_that_may_not_exist_is_refused() {
    let diverges = decide("integral(x^a, x=0..1) > 0", "a=[-1,1]");
    assert_eq!(diverges.refusal().map(|refusal| refusal.kind()), Some(RefusalKind::Divergent));
    for claim in [
        "integral(1, x=0..0/(a-1/pi)) < 1",
        "integral(1, x=0..1/(a-1/pi), y=0..0) < 3",
        "0/(a-1/pi) < 1",
        "0*sqrt(a-1e-9) < 1",
        "(a-1/pi)/integral(a-1/pi, x=0..1) > 0",
    ] {
        assert_eq!(decide(claim, "a=[0,1]").holds(), None, "{claim}");
    }
}

#[test]
fn a_stop_reports_the_part_that_is_proved() {
    let flag = Arc::new(AtomicBool::new(false));
    let stopping = options().cancel_flag(Arc::clone(&flag)).progress(move |phase, done| {
        flag.fetch_or(phase == "cells" && done > 0.0, Ordering::Relaxed);
    });
    let claim =
        Claim::parse(&format!("{} > {}", TWINS[0][0], TWINS[0][2])).unwrap().parameter_range("a", 1, 3);
    let report = serde_json::to_value(claim.prove(&stopping).unwrap()).unwrap();
    assert_eq!(report["status"], "refused");
    assert!(report["proved_share"].as_f64().is_some_and(|share| 0.0 < share && share < 1.0), "{report}");
}

/// The claim's kink has no formula, so its first attempts at a model are given up for their work.
#[test]
fn results_do_not_depend_on_threads_or_earlier_calls() {
    fn timeless(report: impl serde::Serialize) -> Value {
        let mut report = serde_json::to_value(report).unwrap();
        report.as_object_mut().unwrap().retain(|key, _| !key.ends_with("seconds"));
        report
    }
    let results = |threads| {
        let options = options().threads(threads);
        let claim = Claim::parse("integral(abs(cos(x)-a*x), x=0..2) > 0.8").unwrap();
        let verdict = claim.parameter_range("a", 0, 2).prove(&options).unwrap();
        let quantity = Quantity::parse(TWINS[4][0]).unwrap().parse_parameters(TWINS[4][1]).unwrap();
        let family = Integral::parse("1/sqrt(abs(x-a))", ["x=0..1"]).unwrap().parameter_range("a", 0, 1);
        (
            verdict.certificate(&options).unwrap().to_json(),
            timeless(quantity.extrema(&options).unwrap()),
            timeless(family.prove(&options).unwrap()),
        )
    };
    let first = results(1);
    for threads in [1, 3] {
        assert!(results(threads) == first, "on {threads} threads");
    }
}

#[test]
fn extrema_meet_the_goal_and_say_where() {
    let gamma = Quantity::parse(TWINS[0][0]).unwrap().parse_parameters("a=[1/2,3]").unwrap();
    let extrema = gamma.extrema(&options().digits(20)).unwrap();
    assert!(extrema.goal_met());
    assert_holds(extrema.minimum().ends(), "0.885603194410888700278815900582588733");
    assert_holds(extrema.maximum().ends(), "2");
    let place = |extremum: &Extremum| extremum.within()[0].1.clone().map(|end| end.parse::<f64>().unwrap());
    let [from, to] = place(extrema.minimum());
    assert!((from..to).contains(&1.461_632_144_968_362_3) && to - from < 1e-4);
    assert_eq!(place(extrema.maximum())[1], 3.0);
}

/// Each function's series, through extrema that lie inside the range.
#[test]
fn functions_of_parameters_are_bounded_sharply() {
    let cases = [
        ("a*log(a)", "a=[0.1,1]", "-0.367879441171442321595523770161"),
        ("a^a", "a=[0.1,1]", "0.692200627555346353865421997182"),
        ("a/2-atan(a)", "a=[0,3]", "-0.285398163397448309615660845819"),
        ("tan(a)-2*a", "a=[0,1.5]", "-0.570796326794896619231321691639"),
        ("asin(a)-2*a", "a=[0,1]", "-0.684853256372279547373231880412"),
        ("max(a,1/a)", "a=[0.3,2]", "1"),
    ];
    let options = || options().abs_tol(sincert::Formula::ratio(1, 1 << 40));
    for (formula, range, least) in cases {
        let extrema =
            Quantity::parse(formula).unwrap().parse_parameters(range).unwrap().extrema(&options()).unwrap();
        assert!(extrema.goal_met(), "{formula}: {extrema}");
        assert_holds(extrema.minimum().ends(), least);
    }
}

#[test]
fn bands_cover_the_range_and_hold_the_values() {
    let claim = Claim::parse("integral(x^a, x=0..1) > 1/4").unwrap().parameter_range("a", 0, 2);
    let bands = claim.bands(&options()).unwrap();
    assert_eq!((bands.len(), bands[0].range[0], bands[511].range[1]), (512, 0.0, 2.0));
    for band in bands {
        let ([lower, upper], value) = (band.sides[0], 2.0 / (2.0 + band.range[0] + band.range[1]));
        assert!(lower < value && value < upper && upper - lower < 0.01, "{band:?}");
    }
}

#[test]
fn an_integral_is_enclosed_while_its_pole_reaches_an_end() {
    let integral = Integral::parse("1/sqrt(abs(x-a))", ["x=0..1"]).unwrap().parameter_range("a", 0, 1);
    let proved = integral.prove(&options()).unwrap();
    let (lower, upper) = proved.to_f64();
    assert!((1.98..=2.0).contains(&lower) && (8f64.sqrt()..2.85).contains(&upper), "{proved}");
    proved.certificate(&options()).unwrap().check(&options()).unwrap();
}

#[test]
fn a_thousand_narrow_coefficients_are_not_divided() {
    let terms: Vec<String> = (1..=999).map(|n| format!("c{n}*x^{}", n % 10)).collect();
    let ranges: Vec<String> = (1..=999).map(|n| format!("c{n}=[1-1e-9,1+1e-9]")).collect();
    // The integral is 291.8968253968... to within a billionth of itself.
    let claim = format!("291.89682 < integral({}, x=0..1) < 291.89683", terms.join("+"));
    assert_eq!(decide(&claim, &ranges.join(",")).holds(), Some(true));
}

#[test]
fn no_edit_gets_a_false_claim_accepted() {
    let good = certificate("integral(abs(x-a), x=0..1) > 0.2499", "a=[0,0.9]");
    assert_eq!(checked(&good), Some(true));
    let edited = |old: &str, new: &str| {
        assert!(good.to_string().contains(old), "{old}");
        serde_json::from_str::<Value>(&good.to_string().replace(old, new)).unwrap()
    };
    assert_eq!(checked(&edited("\"proved\"", "\"disproved\"")), None);
    assert_eq!(checked(&edited("x-a", "x/2-a")), None);

    // No part of the plan can be dropped, repeated or borrowed so as to prove the false twin.
    let twin = edited("0.2499", "0.2501");
    assert_eq!(checked(&twin), None);
    for list in ["/plan/models", "/plan/argument/everywhere"] {
        let items = twin.pointer(list).unwrap().as_array().unwrap();
        for index in 0..items.len() {
            let (mut shorter, mut copied) = (twin.clone(), twin.clone());
            shorter.pointer_mut(list).unwrap().as_array_mut().unwrap().remove(index);
            copied.pointer_mut(list).unwrap()[index] = items[items.len() - 1].clone();
            assert_eq!((checked(&shorter), checked(&copied)), (None, None));
        }
    }

    let mut witness = certificate("integral(abs(x-a), x=0..1) > 0.2501", "a=[0,0.9]");
    assert_eq!(checked(&witness), Some(false));
    witness["plan"]["argument"]["witness"][0]["0"] = json!(["0", "0"]);
    assert_eq!(checked(&witness), None);
}

/// Across the kink, the second derivative would seem to be 0, and the integral a straight line.
#[test]
fn a_taylor_model_may_not_cross_a_moving_kink() {
    let mut forged = certificate("integral(abs(x-a), x=0..1) < 1", "a=[1/4,3/4]");
    let range = json!({"panels": [{"range": ["1"]}]});
    let reflect = json!({"divide": {"reflect": 0}});
    let plain = json!({"bits": 53, "steps": [range]});
    let cut = json!({"bits": 53, "steps": [{"divide": {"cut_outer": ["1/4+a/2"]}}, reflect, range, range]});
    for first in [&plain, &cut] {
        let plans = json!([first, cut, cut, cut]);
        let model = json!({"integral": 0, "cell": {}, "axes": [0], "recipe": {"taylor": 2}, "plans": plans});
        let leaf = json!({"leaf": {"shape": {"axes": [0], "order": 3, "bits": 64}, "models": [0]}});
        forged["plan"] = json!({"models": [model], "argument": {"everywhere": [leaf]}});
        let error = ClaimCertificate::from_json(&forged.to_string()).unwrap().check(&options()).unwrap_err();
        assert!(first == &plain || error.to_string().contains("moves with a parameter"), "{error}");
    }
}

#[test]
fn a_saved_certificate_still_checks() {
    let saved = ClaimCertificate::from_json(include_str!("data/claim-v2.json")).unwrap();
    assert!(saved.to_string().starts_with("For all a in [0, 1], the integrals converge absolutely"));
    assert_eq!(saved.check(&options()).unwrap().holds(), Some(true));
}
