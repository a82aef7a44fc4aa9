//! Guesses that choose among the algebra's identities. They need not be trusted: they have only the
//! algebra's public constructors, and each identity holds whatever they answer.

mod behaviour;
mod dominance;
mod primes;
mod probe;
mod series;

pub(crate) use primes::prime_powers;
pub(crate) use probe::SAMPLE;
