//! Certificates: saved, checked, and altered.
#![cfg(feature = "cli")]

mod common;

use std::time::Duration;

use common::*;
use serde_json::{Value, json};
use sincert::{
    AnyCertificate, Certificate, Error, Formula, Integral, Method, Options, RefusalCertificate, RefusalKind,
};

fn certificate(integral: Integral, options: Options) -> Value {
    serde_json::from_str(&integral.prove(&options).unwrap().certificate(&options).unwrap().to_json()).unwrap()
}

fn triangle() -> Value {
    let integral = Integral::parse("1/sqrt(x*y)", ["x=0..1", "y=0..1-x"]).unwrap();
    certificate(integral, Options::new().method(Method::Sinc).digits(6))
}

fn check(document: &Value) -> Result<sincert::Proved, sincert::Error> {
    check_within(document, Duration::MAX)
}

fn check_within(document: &Value, limit: Duration) -> Result<sincert::Proved, sincert::Error> {
    Certificate::from_json(&document.to_string())?.check(&Options::new().time_limit(limit))
}

#[test]
fn the_command_saves_a_certificate_and_checks_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.json");
    let with_path = |line: &str| finish(start(line.split(' ').chain(path.to_str())));
    let report = with_path("integrate x^a x=0..1 --let a=1 --json --certificate").expect(0).json();

    let statement = with_path("check").expect(0).stdout;
    for part in ["Proved", "x^a", "x=0..1", "a = 1", report["lower"].as_str().unwrap()] {
        assert!(statement.contains(part), "{statement}");
    }

    let saved = std::fs::read_to_string(&path).unwrap();
    with_path("integrate 1/x x=0..1 --certificate").expect(3);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), saved);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    run_with_input("check -", saved.replace(report["upper"].as_str().unwrap(), "0.49"))
        .expect(3)
        .says("claimed");
    run_with_input("check -", &saved[..saved.len() / 2]).expect(2).says("not a valid certificate");
    run_with_input("check -", report.to_string()).expect(2).says("not a certificate");
}

#[test]
fn the_command_saves_and_checks_a_refusal() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.json");
    let with_path = |line: &str| finish(start(line.split(' ').chain(path.to_str())));
    with_path("integrate exp(exp(exp(100+x))) x=0..1 --certificate").expect(3).says("unproved");
    assert!(!path.exists());
    for (problem, kind, words) in [
        ("1/(x-1/3)^2 x=0..1", "divergent", "does not converge"),
        ("1/(x+y)^2 x=0..1 y=0..1", "divergent", "does not converge"),
        ("sqrt(x-a) x=0..1 --let a=[0,2]", "undefined", "for some"),
    ] {
        with_path(&format!("integrate {problem} --certificate")).expect(3).says(kind);
        assert!(with_path("check").expect(0).stdout.contains(words));
        let report = with_path("check --json").expect(0).json();
        assert_eq!(
            [&report["status"], &report["kind"], &report["lower"]],
            [&json!("refused"), &json!(kind), &json!(null)]
        );
    }
}

#[test]
fn a_refusal_passes_for_nothing_else() {
    for (f, kind, twin) in
        [("1/x", RefusalKind::Divergent, "1/x^0.999"), ("sqrt(x-1/2)", RefusalKind::Undefined, "sqrt(x)")]
    {
        let Err(Error::Refused(refusal)) = Integral::parse(f, ["x=0..1"]).unwrap().prove(&Options::new())
        else {
            panic!("{f} has no integral")
        };
        let text = refusal.certificate().unwrap().to_json();
        assert!(Certificate::from_json(&text).unwrap_err().message().contains("of a refusal"));
        assert!(matches!(AnyCertificate::from_json(&text), Ok(AnyCertificate::Refusal(_))));

        let check =
            |document: &Value| RefusalCertificate::from_json(&document.to_string())?.check(&Options::new());
        let original: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(check(&original).unwrap().kind(), kind);
        for (key, value) in [("refusal", json!("unproved")), ("version", json!(1)), ("enclosure", json!({}))]
        {
            let mut altered = original.clone();
            altered[key] = value;
            assert!(matches!(check(&altered), Err(Error::Input(_))), "{key}");
        }
        // The twin's integral exists, so no refutation at all may be accepted.
        let mut altered = original.clone();
        altered["problem"]["f"] = json!(twin);
        for refutation in
            alterations(&original["refutation"]).into_iter().chain([original["refutation"].clone()])
        {
            altered["refutation"] = refutation;
            match check(&altered).unwrap_err() {
                Error::Refused(failure) => {
                    assert!(failure.kind() == RefusalKind::Unproved && failure.certificate().is_err())
                }
                other => assert!(matches!(other, Error::Input(_))),
            }
        }
    }
}

#[test]
fn a_complex_value_is_reported_and_certified_in_both_parts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.json");
    let with_path = |line: &str| finish(start(line.split(' ').chain(path.to_str())));
    for (problem, re, im) in [("exp(i*x) x=0..pi", "0", "2"), ("sqrt(x) x=-1..4 --complex", "16/3", "2/3")] {
        let report = with_path(&format!("integrate {problem} --json --certificate")).expect(0).json();
        for report in [report, with_path("check --json").expect(0).json()] {
            assert_encloses(&report, re);
            assert_encloses(&report["imag"], im);
        }
    }
    assert!(with_path("check").expect(0).stdout.contains("imaginary part lies in [0.66666"));

    let original: Value = serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
    assert!(Certificate::from_json(&original.to_string()).is_err());
    let check_altered = |alter: &dyn Fn(&mut Value)| {
        let mut altered = original.clone();
        alter(&mut altered);
        run_with_input("check -", altered.to_string())
    };
    check_altered(&|document| document["imag"]["upper"] = json!("0.6")).expect(3);
    check_altered(&|document| document["enclosure"]["upper"] = json!("5")).expect(3);
    check_altered(&|document| document["problem"]["complex"] = json!(false)).expect(2).says("is real");
    check_altered(&|document| document.as_object_mut().unwrap().retain(|key, _| !key.starts_with("imag")))
        .expect(2)
        .says("is complex");

    let complex = Integral::parse("i*x", ["x=0..1"]).unwrap();
    assert!(matches!(complex.prove(&Options::new()), Err(Error::Input(_))));
    std::fs::remove_file(&path).unwrap();
    with_path("integrate 1+i/x x=0..1 --certificate").expect(3).says("divergent");
    with_path("check").expect(0);
}

#[cfg(unix)]
#[test]
fn a_replaced_certificate_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let (file, certificate) = (
        tempfile::NamedTempFile::new().unwrap(),
        Certificate::from_json(include_str!("data/root-v1.json")).unwrap(),
    );
    for mode in [0o600, 0o664] {
        std::fs::set_permissions(&file, PermissionsExt::from_mode(mode)).unwrap();
        certificate.save(&file).unwrap();
        assert_eq!(std::fs::metadata(&file).unwrap().permissions().mode() & 0o777, mode);
    }
}

#[test]
fn a_built_formula_has_a_certificate_too() {
    let x = Formula::var("x");
    let integral = Integral::new((-1 * x.pow(Formula::ratio(-1, 3))).abs()).over("x", 0, 1);
    let proved = check(&certificate(integral, Options::new())).unwrap();
    assert!(*proved.ends().0 <= 1.5 && 1.5 <= *proved.ends().1);
}

#[test]
fn the_worked_proof_goes_through() {
    let integral = Integral::parse("cos(a*(x-y))/sqrt(x*y)", ["x=0..1", "y=0..1-x"]).unwrap();
    let document = certificate(integral.parameter_range("a", 0, 10), Options::new());
    check(&document).unwrap();
    assert_encloses(&document["enclosure"], PI);
    assert!(number(&document["enclosure"]["lower"]) > exact("1/4"));
    assert!(Certificate::from_json(&document.to_string()).unwrap().to_string().contains("a in [0, 10]"));
}

/// Published certificates must stay valid, so these files are never written again.
#[test]
fn saved_certificates_of_version_1_still_pass() {
    for (saved, value) in [
        (include_str!("data/sinc-v1.json"), PI),
        (include_str!("data/pieces-v1.json"), "5/18"),
        (include_str!("data/parameter-v1.json"), "1/3"),
        (include_str!("data/waves-v1.json"), "0.57786367489546085896"),
        (include_str!("data/root-v1.json"), "0"),
        (include_str!("data/corner-v1.json"), "-0.11370563888010938117"),
        (include_str!("data/unit-v1.json"), "1"),
    ] {
        let document = serde_json::from_str(saved).unwrap();
        check(&document).unwrap();
        assert_encloses(&document["enclosure"], value);
    }
}

#[test]
fn saved_certificates_of_version_2_still_pass() {
    for (name, claim) in [
        ("divergent", "does not converge absolutely"),
        ("undefined", "is not real"),
        ("complex", "imaginary part lies in [0.66666"),
    ] {
        let path = format!("{}/tests/data/{name}-v2.json", env!("CARGO_MANIFEST_DIR"));
        assert!(finish(start(["check", &path])).expect(0).stdout.contains(claim), "{name}");
    }
}

/// The first sum is formed term by term, and the second is too long for that.
#[test]
fn sinc_certificates_pass_at_high_precision() {
    let integral = Integral::parse("1/sqrt(x*y)", ["x=0..1", "y=0..1-x"]).unwrap();
    for digits in [120, 700] {
        check(&certificate(integral.clone(), Options::new().method(Method::Sinc).digits(digits))).unwrap();
    }
}

#[test]
fn the_claim_quotes_the_text_that_was_read() {
    let mut document = triangle();
    document["problem"]["f"] = json!("(1.0)/sqrt((x)*y)");
    document["problem"]["let"] = json!(["g(u,v)=u-(v)", "a=[00,1e0]"]);
    let claim = Certificate::from_json(&document.to_string()).unwrap().to_string();
    for part in ["(1.0)/sqrt((x)*y)", "x=0..1, y=0..1-x", "g(u,v) = u-(v)", "a in [00, 1e0]"] {
        assert!(claim.contains(part), "{claim}");
    }
}

#[test]
fn the_reader_is_strict() {
    let original = triangle();
    for (object, key, value, message) in [
        ("", "version", json!(3), "version 3"),
        ("", "assume", json!(CONSTANTS), "unknown field"),
        ("/problem", "assume", json!(CONSTANTS), "unknown field"),
        ("/problem", "f", json!("z"), "unknown name"),
        ("/enclosure", "lower", json!("nan"), "not a decimal"),
        ("/enclosure", "upper", json!("inf"), "not a decimal"),
        ("/enclosure", "upper", json!(4), "expected a string"),
        ("", "producer", json!(" ".repeat(Certificate::MAX_BYTES)), "limit"),
    ] {
        let mut altered = original.clone();
        altered.pointer_mut(object).unwrap()[key] = value;
        let error = Certificate::from_json(&altered.to_string()).unwrap_err();
        assert!(error.message().contains(message), "{error}");
    }
}

#[test]
fn an_altered_statement_is_accepted_only_if_it_is_true() {
    let original = triangle();
    for (field, value, is_true) in [
        ("/enclosure/lower", "3", true),
        ("/enclosure/upper", "1e99999999999999999999", true),
        ("/enclosure/lower", "1e99999999999999999999", false),
        ("/enclosure/lower", "3.14159265359", false),
        ("/enclosure/upper", "3.14159265358", false),
        ("/problem/f", "1.0001/sqrt(x*y)", false),
        ("/problem/f", "1/sqrt(x*y)+1e-30/(x-1/3)^2", false),
        ("/problem/f", "1/sqrt(x*y)+0*sqrt(x-2)", false),
        ("/problem/ranges/0", "x=1..0", false),
        ("/problem/ranges/0", "x=0..0.9", false),
        ("/problem/ranges/1", "y=0..1", false),
    ] {
        let mut altered = original.clone();
        *altered.pointer_mut(field).unwrap() = json!(value);
        assert_eq!(check(&altered).is_ok(), is_true, "{field} = {value}");
    }
}

/// Every value that differs from `value` in one field, or by one item of a list.
fn alterations(value: &Value) -> Vec<Value> {
    let with = |key: &dyn Fn(&mut Value) -> &mut Value, child: &Value| -> Vec<Value> {
        let replace = |altered| {
            let mut copy = value.clone();
            *key(&mut copy) = altered;
            copy
        };
        alterations(child).into_iter().chain([Value::Null]).map(replace).collect()
    };
    match value {
        Value::Null => vec![json!(1), json!("1")],
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(number) => match (number.as_i64(), number.as_f64()) {
            (Some(n), _) => {
                [0, -1, n / 2, n - 1, n + 1, n.saturating_mul(2), u32::MAX.into()].map(Value::from).into()
            }
            (_, x) => [0.0, -1.0, 1e-9, 0.5, 1.1, 2.0, 1e9].map(|factor| json!(x.unwrap() * factor)).into(),
        },
        Value::String(text) => {
            let scaled = [format!("-{text}"), format!("{text}0"), format!("{text}/2"), format!("2*{text}")];
            scaled.into_iter().chain(["0", "1", "3/2", "1e-30"].map(String::from)).map(Value::from).collect()
        }
        Value::Array(items) => (0..items.len())
            .flat_map(|at| {
                let (dropped, doubled) = ([&items[..at], &items[at + 1..]], [&items[..=at], &items[at..]]);
                with(&|copy| &mut copy[at], &items[at])
                    .into_iter()
                    .chain([dropped.concat().into(), doubled.concat().into()])
            })
            .collect(),
        Value::Object(fields) => {
            fields.iter().flat_map(|(key, child)| with(&|copy| &mut copy[key], child)).collect()
        }
    }
}

/// With the claim widened, the check returns whatever the altered plan proves. If that holds the
/// true value, no false claim can be accepted with this plan.
#[test]
fn no_altered_plan_proves_a_false_claim() {
    let coarse =
        |f, ranges: &[&str]| certificate(Integral::parse(f, ranges).unwrap(), Options::new().digits(4));
    let family = Integral::parse("x^a", ["x=0..1"]).unwrap().parameter_range("a", 1, 2);
    for (mut document, values) in [
        (triangle(), vec![PI]),
        (coarse("abs(x-1/3)", &["x=0..1"]), vec!["5/18"]),
        (coarse("-log(x)*y", &["x=0..1", "y=x..1"]), vec!["4/9"]),
        (coarse("x*exp(-x)", &["x=0..inf"]), vec!["1"]),
        (certificate(family, Options::new().digits(0)), vec!["1/3", "1/2"]),
    ] {
        check(&document).unwrap();
        document["enclosure"] = json!({"lower": "-1e300", "upper": "1e300"});
        let mut rejected = 0;
        for plan in alterations(&document["plan"]) {
            document["plan"] = plan;
            // Some altered plans ask for a huge precision, or take long to fail.
            let Ok(proved) = check_within(&document, Duration::from_millis(500)) else {
                rejected += 1;
                continue;
            };
            let (lower, upper) = proved.ends();
            assert!(
                values.iter().all(|value| *lower <= exact(value) && exact(value) <= *upper),
                "{document}"
            );
        }
        assert!(rejected > 0);
    }
}
