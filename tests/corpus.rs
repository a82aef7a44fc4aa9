//! Integrals with known values, and near twins that do not exist, through the library.
//!
//! Each value in `data/integrals.jsonl` is a closed form or a one-dimensional reduction, evaluated
//! with mpmath and good to one unit in its last place. `null` marks an integral that does not exist.

mod common;
mod judge;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use common::exact;
use judge::{ARITHMETICS, Known, ends, formula, options};
use rug::{Float, Rational};
use serde::Deserialize;
use sincert::{Certificate, Enclosure, Error, Integral, Method, Options, RefusalKind, Shortfall};

#[derive(Deserialize)]
struct Row {
    id: String,
    kind: String,
    f: String,
    ranges: Vec<String>,
    assume: Option<String>,
    abs_tol: Option<String>,
    value: Option<String>,
}

fn rows() -> impl Iterator<Item = Row> {
    include_str!("data/integrals.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
}

fn row(id: &str) -> Row {
    rows().find(|row| row.id == id).unwrap()
}

fn of_kind(kind: &str) -> Vec<Row> {
    rows().filter(|row| row.kind == kind).collect()
}

impl Row {
    fn integral(&self) -> Integral {
        Integral::parse(&self.f, &self.ranges).unwrap()
    }

    fn known(&self) -> Known {
        Known::decimal(self.value.as_ref().unwrap())
    }

    fn with_tolerance(&self, options: Options) -> Options {
        self.abs_tol.iter().fold(options, |options, tolerance| options.abs_tol(formula(tolerance)))
    }

    fn enclose(&self, options: Options) -> Result<Enclosure, Error> {
        let (integral, options) = (self.integral(), self.with_tolerance(options));
        Ok(match &self.assume {
            Some(constants) => integral.assume(&constants.parse()?, &options)?.trusting_assumptions().clone(),
            None => Enclosure::clone(&*integral.prove(&options)?),
        })
    }

    /// What is wrong with the answer, if anything.
    fn fault(&self, options: Options, digits: u32) -> Option<String> {
        let abs_tol = self.abs_tol.as_deref().map_or_else(Rational::new, exact);
        let fault = match (self.enclose(options.digits(digits)), &self.value) {
            (Err(Error::Refused(_)), None) => return None,
            (Ok(found), Some(_)) if self.known().is_met_by(&found, digits, abs_tol) => return None,
            (Ok(found), Some(_)) if self.known().is_in(&found) => format!("too wide: {found}"),
            (Ok(found), _) => format!("FALSE: {found}"),
            (Err(error), _) => error.to_string(),
        };
        Some(format!("{} at {digits} digits: {fault}", self.id))
    }
}

/// An integral that does not exist is tried at the first number of digits alone.
#[track_caller]
fn assert_all_right(rows: &[Row], options: &Options, digits: &[u32]) {
    let faults_of = |row: &Row| -> Vec<String> {
        let tried = if row.value.is_some() { digits } else { &digits[..1] };
        tried.iter().filter_map(|&digits| row.fault(options.clone(), digits)).collect()
    };
    let faults: Vec<String> = rows.iter().flat_map(faults_of).collect();
    assert!(!rows.is_empty() && faults.is_empty(), "with {options:?}:\n{}", faults.join("\n"));
}

macro_rules! kinds {
    ($($test:ident: $kind:literal,)*) => {
        $(#[test]
        fn $test() {
            assert_all_right(&of_kind($kind), &options(12), &[12, 30]);
        })*

        #[test]
        fn every_kind_is_run_and_has_a_twin_that_does_not_exist() {
            let kinds = [$($kind),*];
            assert!(rows().all(|row| row.assume.is_some() || kinds.contains(&&*row.kind)));
            for kind in kinds {
                let rows = of_kind(kind);
                assert!(rows.iter().any(|row| row.value.is_some()), "{kind}");
                assert!(rows.iter().any(|row| row.value.is_none()), "{kind}");
            }
        }
    };
}

kinds! {
    integrals_in_the_papers_form: "paper-form",
    single_integrals_with_singular_ends_or_peaks: "ends",
    kinks_and_singular_points_inside: "inner-points",
    infinite_ranges: "infinite",
    waves_that_decay_like_a_power: "waves",
    flat_ends: "flat-ends",
    curved_regions_and_singular_edges: "regions",
    singular_corners_and_points: "corners",
    kinks_and_singular_curves_inside: "inner-curves",
    infinite_regions: "infinite-regions",
}

#[test]
fn both_sinc_formulas_prove_the_papers_form() {
    for method in [Method::Sinc, Method::MuhammadMori] {
        assert_all_right(&of_kind("paper-form"), &options(12).method(method), &[12, 30]);
    }
}

#[test]
fn assumed_constants_give_the_value() {
    for method in [Method::Auto, Method::MuhammadMori] {
        assert_all_right(&of_kind("assumed"), &options(12).method(method), &[5, 12, 30]);
    }
}

#[test]
fn constants_that_a_node_refutes_are_refused() {
    for (from, to) in [("K=1", "K=0.9"), ("alpha=1/2", "alpha=0.6"), ("delta=1/2", "delta=1")] {
        let mut row = row("paper-3-assumed");
        row.assume = row.assume.map(|constants| constants.replace(from, to));
        let Err(Error::Refused(refusal)) = row.enclose(options(12)) else { panic!("{to} is accepted") };
        assert!(refusal.kind() == RefusalKind::Unproved && refusal.reason().contains("x = "), "{refusal}");
    }
}

#[test]
fn the_papers_examples_pass_in_each_arithmetic() {
    let examples: Vec<Row> = rows().filter(|row| row.id.starts_with("paper-")).collect();
    assert_eq!(examples.len(), 6);
    for &arithmetic in ARITHMETICS {
        for method in [Method::Auto, Method::Sinc, Method::MuhammadMori] {
            assert_all_right(&examples, &options(8).arithmetic(arithmetic).method(method), &[8]);
        }
    }
}

#[test]
fn the_sinc_formula_is_true_or_silent_outside_its_form() {
    for id in
        ["kink-at-midpoint", "hidden-kink", "jumping-limit", "limit-off-the-curve", "pole-in-mixed-quadrant"]
    {
        let (row, options) = (row(id), options(12).method(Method::Sinc));
        judge::is_enclosed(&format!("{} {}", row.f, row.ranges.join(" ")), &options, &row.known());
    }
}

/// Checks M-, M+, N- and N+, and the sum of the two error bounds.
#[track_caller]
fn at_fixed_step(row: &Row, method: Method, step: &str, cutoffs: [u32; 4], bound: f64) -> Enclosure {
    let found = row.enclose(options(40).method(method).step(formula(step))).unwrap();
    let piece = &found.pieces()[0];
    let constant = |name| piece.constants().find(|pair| pair.0 == name).unwrap().1.parse::<u32>().unwrap();
    assert_eq!(["M-", "M+", "N-", "N+"].map(constant), cutoffs, "{found}");
    assert_eight_digits(found.discretization() + found.truncation(), bound);
    assert!(row.known().is_in(&found) && found.goal_met().is_none(), "{found}");
    found
}

#[track_caller]
fn assert_eight_digits(found: Float, expected: f64) {
    assert!((found.to_f64() / expected - 1.0).abs() < 1e-7, "{found} is not {expected:e}");
}

#[test]
fn a_fixed_step_gives_the_theorems_cutoffs_sum_and_bounds() {
    let table = [
        (1, "1/8", [10, 10, 15, 20], "0.27169082897408621244321005315792", 2.1673401e-4, 1.0280777e-4),
        (1, "1/16", [25, 25, 39, 50], "0.27169082964293257132090252020450", 5.8389315e-12, 2.8235550e-12),
        (2, "1/8", [12, 12, 28, 14], "0.66666666666617914268059802655387", 7.0475181e-7, 6.4441444e-7),
        (2, "1/16", [28, 28, 67, 39], "0.66666666666666666666666026953289", 8.5558681e-18, 7.8450107e-18),
        (3, "1/8", [16, 14, 26, 31], "3.1415926535897941066935515763642", 9.5011735e-9, 9.4515934e-9),
        (3, "1/16", [36, 31, 61, 72], "3.1415926535897932384626433832795", 2.6570972e-23, 2.6432676e-23),
    ];
    for (example, step, cutoffs, sum, closed_form, bound) in table {
        let found =
            at_fixed_step(&row(&format!("paper-{example}-assumed")), Method::Sinc, step, cutoffs, bound);
        assert_eight_digits(found.closed_form_bound().unwrap(), closed_form);
        for end in <[&Float; 2]>::from(found.sum()) {
            assert!((end.to_rational().unwrap() - exact(sum)).abs() < exact("1e-31"), "{end} is not {sum}");
        }
    }
    at_fixed_step(&row("paper-3-assumed"), Method::MuhammadMori, "1/16", [72, 61, 61, 72], 1.8414510e-27);
    // With the sign in m as the paper prints it, this error would be 6.7e-7.
    at_fixed_step(&row("mu-below-nu"), Method::Sinc, "1/16", [34, 29, 56, 56], 5.4674795e-19);
}

#[test]
fn certificates_of_every_kind_pass_the_check() {
    let mut seen = BTreeMap::new();
    for row in rows().filter(|row| row.value.is_some() && row.assume.is_none()) {
        let index = *seen.entry(row.kind.clone()).and_modify(|index| *index += 1).or_insert(0);
        if index % 4 != 0 {
            continue;
        }
        let method = if row.kind == "paper-form" { Method::Sinc } else { Method::Auto };
        let proved = row.integral().prove(&row.with_tolerance(options(12).method(method))).unwrap();
        let saved = Certificate::from_json(&proved.certificate(&options(12)).unwrap().to_json()).unwrap();
        let checked = saved.check(&options(12)).unwrap_or_else(|error| panic!("{}: {error}", row.id));
        assert!(row.known().is_in(&checked), "{}: {checked}", row.id);
        assert_eq!([saved.lower(), saved.upper()].map(exact), ends(&proved), "{}", row.id);
    }
}

#[test]
fn threads_change_no_bit() {
    let cases = [
        ("paper-1", Method::Sinc, 40),
        ("paper-3", Method::Sinc, 200),
        ("root-cos-triangle", Method::MuhammadMori, 12),
        ("chirp", Method::Auto, 30),
        ("circle-kink", Method::Auto, 40),
        ("spikes", Method::Auto, 100),
        ("far-bivariate-normal", Method::Auto, 12),
    ];
    for (id, method, digits) in cases {
        let on = |threads| row(id).enclose(options(digits).method(method).threads(threads)).unwrap();
        let alone = on(1);
        for shared in [on(2), on(3)] {
            assert_eq!((alone.ends(), alone.sum()), (shared.ends(), shared.sum()), "{id}");
            assert_eq!(alone.pieces(), shared.pieces(), "{id}");
        }
    }
}

#[test]
fn a_budget_spent_from_the_start_claims_nothing_false() {
    let cancelled = options(40).cancel_flag(Arc::new(AtomicBool::new(true)));
    for options in [cancelled, options(40).time_limit(Duration::ZERO)] {
        for row in ["paper-1", "paper-1-assumed", "chirp", "spikes", "beukers", "gauss-plane"].map(row) {
            match row.enclose(options.clone()) {
                Ok(found) => {
                    assert!(row.known().is_in(&found), "{}: {found}", row.id);
                    assert_eq!(found.shortfall(), Some(Shortfall::Stopped), "{}", row.id);
                }
                Err(Error::Refused(refusal)) => assert_eq!(refusal.kind(), RefusalKind::Unproved),
                Err(error) => panic!("{error}"),
            }
        }
    }
}

#[test]
fn cancelling_in_the_middle_of_a_long_sum_gives_the_best_enclosure_so_far() {
    for (id, method) in [("paper-1", Method::Sinc), ("chirp", Method::Auto)] {
        let flag = Arc::new(AtomicBool::new(false));
        let options = options(300).method(method).cancel_flag(flag.clone()).progress(move |phase, _| {
            flag.fetch_or(phase == "sum", Ordering::Relaxed);
        });
        let found = row(id).enclose(options).unwrap();
        assert!(row(id).known().is_in(&found), "{found}");
        assert_eq!(found.shortfall(), Some(Shortfall::Stopped), "{found}");
    }
}

#[test]
fn progress_is_reported_in_fractions_and_changes_no_bit() {
    let (row, reports) = (row("paper-1"), Arc::new(Mutex::new(Vec::new())));
    let log = reports.clone();
    let options = options(60).method(Method::Sinc);
    let watched =
        options.clone().progress(move |phase, fraction| log.lock().unwrap().push((phase, fraction)));
    assert_eq!(row.enclose(watched).unwrap().ends(), row.enclose(options).unwrap().ends());
    let reports = reports.lock().unwrap();
    assert!(reports.iter().all(|report| (0.0..=1.0).contains(&report.1)), "{reports:?}");
    assert!(reports.iter().any(|report| report.0 == "sum" && report.1 > 0.5), "{reports:?}");
}
