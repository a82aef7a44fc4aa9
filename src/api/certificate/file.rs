//! What all certificates share as files: the header and the size limit.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::fault::other_subject;
use crate::formula::text::InputError;

pub(in crate::api) const FORMAT: &str = "sincert-certificate";
/// The version that is written. Each earlier one is a part of it.
pub(in crate::api) const VERSION: u64 = 2;
pub(in crate::api) const MAX_BYTES: usize = 16 << 20;

/// What a certificate is about.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::api) enum Subject {
    Enclosure,
    Complex,
    Refusal,
    Claim,
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
    imag: Option<IgnoredAny>,
    refusal: Option<IgnoredAny>,
    verdict: Option<IgnoredAny>,
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, InputError> {
    serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| InputError::new(format!("this is not a valid certificate: {error}")))
}

pub(in crate::api) fn subject(text: &str) -> Result<Subject, InputError> {
    if text.len() > MAX_BYTES {
        return Err(InputError::new(format!("the limit for a certificate is {MAX_BYTES} bytes")));
    }
    let header: Header = parse(text)?;
    if header.format.as_deref() != Some(FORMAT) {
        return Err(InputError::new(format!("this is not a certificate: its `format` is not `{FORMAT}`")));
    }
    match header.version {
        Some(version) if !(1..=VERSION).contains(&version) => Err(InputError::new(format!(
            "the certificate has version {version}, and this sincert reads versions 1 to {VERSION}"
        ))),
        Some(2..) if header.refusal.is_some() => Ok(Subject::Refusal),
        Some(2..) if header.verdict.is_some() => Ok(Subject::Claim),
        _ if header.imag.is_some() => Ok(Subject::Complex),
        _ => Ok(Subject::Enclosure),
    }
}

pub(in crate::api) fn read<T: DeserializeOwned>(text: &str, expected: Subject) -> Result<T, InputError> {
    match subject(text)? {
        found if found == expected => parse(text),
        found => Err(other_subject(found, expected)),
    }
}
