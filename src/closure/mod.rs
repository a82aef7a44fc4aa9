//! The Sinc rules for integrands written as Rust closures.
//!
//! A closure cannot be inspected, so the constants of the error bound are [`Assumed`], and every
//! result is [`Conditional`]: it contains the integral *if* they are true. Each value that the
//! closure returns is checked against them, which catches many mistakes but proves nothing.
//!
//! ```
//! use sincert::closure::{Assumed, Direction, Goal, Interval, Iterated};
//!
//! // 1/sqrt(xy) over 0 < y < 1 - x. With y = q(s) = 1 - s, the closures give f(x, q(s)) q'(s).
//! let exponents = [0.5, 1.0, 1.0, 0.5].map(Interval::from);
//! let assumed = Assumed { exponents, d: Interval::ratio(4, 3, 64), k: 1.into() };
//! let result = Iterated::new(0.into()..1.into(), Direction::Decreasing, assumed).integrate_product(
//!     |x| x.from_start.sqrt().recip(),
//!     |s| -s.to_end.sqrt().recip(),
//!     &Goal::Digits(30),
//! )?;
//! assert!(result.enclosure.contains(&Interval::pi(200)));
//! assert_eq!(result.goal_met, Some(true));
//! # Ok::<(), sincert::closure::Error>(())
//! ```

mod axis;
mod error;
mod goal;
mod interval;
mod iterated;
mod single;
mod types;

pub use self::error::Error;
pub use self::interval::Interval;
pub use self::iterated::{Iterated, Variant};
pub use self::single::{indefinite, quadrature};
pub use self::types::{Assumed, Conditional, Goal, Point};
pub use crate::rule::sinc::Direction;
