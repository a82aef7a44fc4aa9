//! The contract of `sincert integrate` and `sincert convergence`.
#![cfg(feature = "cli")]

mod common;

use common::*;

fn integrate(arguments: &str, code: i32) -> serde_json::Value {
    run(&format!("integrate {arguments} --json")).expect(code).json()
}

#[test]
fn the_report_holds_the_value_and_its_parts() {
    let report = integrate(&format!("{TRIANGLE} --digits 30"), 0);
    assert_encloses(&report, PI);
    assert!(radius(&report) <= number(&report["lower"]) * exact("1e-30"));
    assert_eq!((&report["status"], &report["goal_met"]), (&"proved".into(), &true.into()));
    assert!(report["method"].is_string() && report["evaluations"].as_u64() > Some(0));
    assert!(report["seconds"].as_f64() >= report["proof_seconds"].as_f64());
    assert!(report["pieces"][0]["rule"].is_string() && report["pieces"][0]["constants"].is_object());

    let parts = &report["parts"];
    let bound = number(&parts["discretization"]) + number(&parts["truncation"]);
    assert!(
        (number(&parts["sum"]["lower"]) - &bound..=number(&parts["sum"]["upper"]) + &bound)
            .contains(&exact(PI))
    );
}

#[test]
fn text_leads_with_the_certain_digits_and_the_radius() {
    let text = run(&format!("integrate {TRIANGLE} --explain")).expect(0).stdout;
    let first = text.lines().next().unwrap();
    assert!(first.starts_with("3.141592653") && first.contains("certain digits, radius"), "{text}");
    for part in ["proved", "sum", "discretization", "truncation", "Claim:", "Piece 1:"] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn assumed_constants_give_a_conditional_result() {
    let arguments = format!("{TRIANGLE} --assume {CONSTANTS}");
    let report = integrate(&arguments, 0);
    assert_encloses(&report, PI);
    assert_eq!(report["status"], "conditional");
    let text = run(&format!("integrate {arguments}")).expect(0).stdout;
    assert!(text.contains("conditional") && !text.contains("proved"), "{text}");
}

#[test]
fn a_fixed_step_has_no_goal() {
    let report = integrate(&format!("{TRIANGLE} --assume {CONSTANTS} --step 1/8 --digits 30"), 0);
    assert!(report["goal_met"].is_null());
    let is_near = |value, expected, tolerance| (number(value) - exact(expected)).abs() <= exact(tolerance);
    assert!(
        is_near(&report["parts"]["sum"]["lower"], "3.1415926535897941066935515763642", "1e-29"),
        "{report}"
    );
    assert!(is_near(&report["parts"]["closed_form"], "9.5011735e-9", "1e-14"), "{report}");
}

#[test]
fn signs_order_and_names_are_free() {
    assert_encloses(&integrate("-x^2 x=0..1", 0), "-1/3");
    assert_encloses(&integrate("--digits 5 -h*2 h=1..0", 0), "1");
    assert_encloses(&integrate("θ θ=0..r r=0..1", 0), "1/6");
    assert_encloses(&integrate("exp(x) x=-oo..0", 0), "1");
}

#[test]
fn huge_and_tiny_values_are_short() {
    for value in ["1e-400", "1e400"] {
        let report = integrate(&format!("2*x*{value} x=0..1"), 0);
        assert_encloses(&report, value);
        assert!(report["upper"].as_str().unwrap().len() < 30, "{report}");
    }
}

#[test]
fn zero_needs_an_absolute_goal() {
    let wide = run("integrate cos(x) x=0..pi --json").expect(4);
    wide.says("--abs-tol");
    assert_encloses(&wide.json(), "0");
    assert_eq!(wide.json()["goal_met"], false);
    assert!(radius(&integrate("cos(x) x=0..pi --abs-tol 1e-30", 0)) <= exact("1e-30"));
}

#[test]
fn an_absolute_goal_is_met_on_the_printed_ends() {
    let report = integrate("4/(1+x^2) x=0..1 --digits 100 --abs-tol 2^-100", 0);
    assert_encloses(&report, PI);
    assert!(radius(&report) << 100u32 <= 1);
}

#[test]
fn parameters_are_exact_or_ranges() {
    assert_encloses(&integrate("x^a x=0..1 --let a=b/3 --let b=1 --digits 40", 0), "3/4");
    let family = run("integrate a*x x=0..a --let a=[0.9,1.1] --json").expect(4);
    family.says("spread");
    assert_encloses(&family.json(), "0.3645");
    assert_encloses(&family.json(), "0.6655");
    assert!(radius(&family.json()) < exact("0.18"));
}

#[test]
fn a_refusal_has_a_kind_and_a_reason() {
    let refused = run("integrate 1/x x=0..1 --json").expect(3);
    let report = refused.json();
    assert_eq!(report["status"], "refused");
    assert!(report["kind"] == "divergent" || report["kind"] == "unproved");
    assert!(report.get("lower").is_none());
    refused.says(report["reason"].as_str().unwrap());
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let mut child = start("batch -".split(' '));
    drop(child.stdout.take());
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), br#"{"f": "x", "ranges": ["x=0..1"]}"#).unwrap();
    assert_eq!(finish(child).expect(0).stderr, "");
}

#[test]
fn the_time_limit_ends_a_run_honestly() {
    let stopped = run("integrate 1/(x+y+1/2) x=0..sqrt(2) y=0..x^2/2 --digits 5000 --time-limit 0.2 --json");
    assert!(stopped.code == 3 || stopped.code == 4, "{stopped:?}");
    stopped.says("time limit");
}

#[test]
fn a_certificate_that_runs_out_of_time_is_a_refusal() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("proof.json");
    let line = "integrate x^a x=0..1 --let a=[1,2] --abs-tol 1 --time-limit 1e-9 --certificate";
    finish(start(line.split(' ').chain(file.to_str()))).expect(3).says("time limit");
    assert!(!file.exists());
}

#[test]
fn convergence_tabulates_both_formulas_and_draws_them() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("errors.svg");
    let line = format!("convergence {TRIANGLE} --steps 1/4,1/8 --csv --plot");
    let table = finish(start(line.split(' ').chain(plot.to_str()))).expect(0).stdout;
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split(',').collect()).collect();
    assert_eq!(rows[0][5..7], ["observed_error", "proved_bound"]);
    let runs: Vec<_> = rows[1..].iter().map(|row| row[..2].join(" ")).collect();
    assert_eq!(runs, ["sinc 1/4", "sinc 1/8", "muhammad-mori 1/4", "muhammad-mori 1/8"]);
    assert!(rows[1..].iter().all(|row| exact(row[5]) <= exact(row[6])), "{table}");
    assert!(std::fs::read_to_string(plot).unwrap().contains("muhammad-mori, observed"));
}
