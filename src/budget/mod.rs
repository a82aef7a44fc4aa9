//! The time, cancellation and threads that one computation may use.

mod limits;
mod meter;
mod threads;
mod watch;

pub(crate) use limits::{Budget, Stop, Stopped};
pub(crate) use watch::Observer;
