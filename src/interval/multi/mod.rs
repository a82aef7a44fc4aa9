//! Enclosures of any precision.
