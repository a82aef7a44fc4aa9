//! No file makes the reader or the checker panic, and what is read can be written and read again.
#![no_main]

use std::time::Duration;

use sincert::{Certificate, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Certificate::from_json(text) {
        Ok(certificate) => {
            let again = Certificate::from_json(&certificate.to_json()).unwrap();
            assert_eq!(again.to_string(), certificate.to_string());
            if let Ok(proved) =
                certificate.check(&Options::new().threads(1).time_limit(Duration::from_millis(50)))
            {
                assert!(!proved.explain().is_empty());
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
