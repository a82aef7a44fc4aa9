//! Claims saved with what proves them (docs/certificates.md).

mod any;
mod complex;
mod enclosure;
mod ends;
mod fault;
pub(super) mod file;
mod refusal;
pub(super) mod write;

pub use any::AnyCertificate;
pub use complex::ComplexCertificate;
pub use enclosure::Certificate;
pub(super) use ends::Ends;
pub use refusal::RefusalCertificate;
