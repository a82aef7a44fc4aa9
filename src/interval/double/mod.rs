//! Enclosures built on `f64`.
