//! Real and complex enclosures.
