//! No text makes a parser panic, and a formula prints as a text that parses to the same tree.
#![no_main]

use sincert::{Assumptions, Formula, Integral, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<Formula>() {
        Ok(formula) => {
            assert_eq!(formula.to_string().parse().as_ref(), Ok(&formula));
            let _ = Options::new().abs_tol(formula).validate();
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    let errors = [
        text.parse::<Assumptions>().err(),
        Integral::parse("1", [text]).err(),
        Integral::new(1).parse_parameters(text).err(),
    ];
    assert!(errors.iter().flatten().all(|error| !error.to_string().is_empty()));
});
