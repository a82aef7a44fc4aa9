//! Evaluates a formula exactly as typed, at one point, with no algebra in between.

use super::algebra::Func;
use super::syntax::{Formula, Function, Node};
use super::value::Value;
use crate::interval::{Ball, Mag};

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// This part is provably outside its domain, and stays so near the point.
    Undefined(Formula),
    /// The precision does not show whether the formula is defined.
    Unknown,
}

/// Succeeds only if every argument is strictly inside its domain, or is an exact constant on its edge.
pub(crate) fn evaluate(formula: &Formula, scope: &[(&str, Ball)], bits: u32) -> Result<Ball, Fault> {
    let parts: Vec<Ball> =
        formula.node().children().map(|child| evaluate(child, scope, bits)).collect::<Result<_, _>>()?;
    let number = |value| Ball::from_i64(value, bits);
    let undefined_if = |outside: bool| if outside { Err(Fault::Undefined(formula.clone())) } else { Ok(()) };
    let value = match (formula.node(), parts.as_slice()) {
        (Node::Number(value), _) => Ball::from_rational(value, bits),
        (Node::Pi, _) => Ball::pi(bits),
        (Node::E, _) => number(1).exp(),
        (Node::Name(name), _) => scope.iter().rfind(|entry| entry.0 == name).ok_or(Fault::Unknown)?.1.clone(),
        (Node::Neg(_), [a]) => -a,
        (Node::Sum(_), _) => parts.iter().fold(number(0), |sum, part| sum + part),
        (Node::Product(_), _) => parts.iter().fold(number(1), |product, part| product * part),
        (Node::Recip(divisor), [a]) => {
            undefined_if(a.magnitude().is_zero() && is_constant(divisor))?;
            a.recip()
        }
        (Node::Power(_, typed), [base, exponent]) => {
            let nearest = Ball::new(exponent.mid().clone().round(), Mag::ZERO);
            let offset = exponent - &nearest;
            undefined_if(base.is_negative() && !offset.holds_zero() && offset.magnitude().to_f64() < 1.0)?;
            let whole = nearest.mid().to_i32_saturating().filter(|n| n.unsigned_abs() < 1 << 30);
            match whole.filter(|_| offset.magnitude().is_zero() && is_constant(typed)) {
                Some(whole) => base.powi(whole.into()),
                None => base.pow(exponent),
            }
        }
        (Node::Min(..), [a, b]) => (a + b - (a - b).abs()).mul_pow2(-1),
        (Node::Max(..), [a, b]) => (a + b + (a - b).abs()).mul_pow2(-1),
        (Node::Call(function, argument), [a]) => {
            let room = match function {
                Function::Sqrt | Function::Log => a.clone(),
                Function::Asin | Function::Acos | Function::Atanh => number(1) - a.square(),
                Function::Acosh => a - number(1),
                _ => number(1),
            };
            undefined_if(room.is_negative())?;
            if !room.is_positive() && !is_constant(argument) {
                return Err(Fault::Unknown);
            }
            call(*function, a, &room).ok_or(Fault::Unknown)?
        }
        _ => return Err(Fault::Unknown),
    };
    if value.is_finite() { Ok(value) } else { Err(Fault::Unknown) }
}

fn is_constant(formula: &Formula) -> bool {
    !matches!(formula.node(), Node::Name(_)) && formula.node().children().all(is_constant)
}

/// `room` is 1 - a² for the inverse sines, and a - 1 for acosh.
fn call(function: Function, a: &Ball, room: &Ball) -> Option<Ball> {
    let one = a.integer(1);
    let arcsine = || (a / (room.sqrt() + &one)).atan().mul_pow2(1);
    Some(match function {
        Function::Sqrt => a.sqrt(),
        Function::Tan => a.sin() / a.cos(),
        Function::Asin => arcsine(),
        Function::Acos => Ball::pi(a.bits()).mul_pow2(-1) - arcsine(),
        Function::Acosh => (a + (room * (a + &one)).sqrt()).log(),
        Function::Atanh => ((&one + a) / (&one - a)).log().mul_pow2(-1),
        _ => a.call(Func::of(function)?)?,
    })
}
