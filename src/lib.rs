//! Proved enclosures of single and double integrals.
#![allow(dead_code)]

mod budget;

mod interval;

mod rule;

pub mod closure;

mod formula;

mod region;
