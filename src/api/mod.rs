//! The public face of the engine: stating an integral, and reading what was proved of it.

mod assumptions;
mod binding;
mod certificate;
mod claim;
mod complex;
mod decimal;
mod enclosure;
mod error;
mod expansion;
mod fault;
mod integral;
mod options;
mod parameters;
mod prove;
mod rational;
mod report;
mod source;
mod stated;
mod statement;
mod typed;

pub use assumptions::Assumptions;
pub use certificate::{AnyCertificate, Certificate, ComplexCertificate, RefusalCertificate};
pub use complex::ProvedComplex;
pub use enclosure::{Conditional, Convergence, Enclosure, Piece, Proved, Shortfall};
pub use error::{Error, Refusal, RefusalKind};
pub use integral::Integral;
pub use options::{Arithmetic, Method, Options};
pub use prove::{Band, Claim, ClaimCertificate, Extrema, Extremum, Quantity, Verdict};
