//! Enclosures built on `f64`. The error proofs are in docs/theory/double-precision.md.

mod elementary;
mod fast;
#[cfg(has_inari)]
mod inari;
mod lanes;
mod pack;
mod register;
#[cfg(test)]
mod tests;

#[cfg(has_inari)]
pub(crate) use self::inari::Inari;
pub(crate) use self::{
    fast::Fast,
    lanes::{Lanes, TwofoldLanes},
};
