//! Vector registers of doubles, and the choice between instruction sets.
//!
//! Every register gives the same bits in each lane: a product is fused with a sum only where the code says so.

mod portable;
mod width;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(super) use portable::{Job, Register};
pub(super) use width::{Twin, Width};
