//! Finds parameters that have no value. That is bad input, and says nothing of the integral.

use super::fault::{Fault, empty_range};
use super::stated::Definition;
use crate::formula::function::{Declaration, Evaluate, Func};
use crate::formula::point;
use crate::formula::syntax::{Formula, Node};
use crate::formula::text::{InputError, excerpt};
use crate::interval::Ball;
use crate::region::problem::{Parameter, Value};

/// The second precision is tried where the first decides nothing.
const BITS: [u32; 2] = [64, 1024];

/// Tries every range at its lower end, in its middle and at its upper end. What that misses, the core refuses.
pub(super) fn check(parameters: &[Parameter], definitions: &[Definition]) -> Result<(), Fault> {
    let has_range = parameters.iter().any(|parameter| matches!(parameter.value, Value::Between(..)));
    for halves in 0..if has_range { 3 } else { 1 } {
        for bits in BITS {
            if all_defined(parameters, definitions, halves, bits)? {
                break;
            }
        }
    }
    Ok(())
}

/// With each range at this many `halves` of its length. False if the precision does not show it.
fn all_defined(
    parameters: &[Parameter],
    definitions: &[Definition],
    halves: i64,
    bits: u32,
) -> Result<bool, Fault> {
    let mut scope: Vec<(&str, Ball)> = Vec::new();
    for parameter in parameters {
        let definition =
            || definitions.iter().find(|this| this.name == parameter.name).expect("it came from one");
        let mut ends = Vec::new();
        for (side, end) in parameter.value.formulas().into_iter().enumerate() {
            match point::evaluate(end, &scope, bits).map_err(|fault| culprit(fault, end, &scope, bits)) {
                Ok(value) => ends.push(value),
                Err(Some(part)) => return Err(undefined(definition(), side, &part, &scope)),
                Err(None) => {}
            }
        }
        match (&parameter.value, ends.as_slice()) {
            (Value::Exact(_), [value]) => scope.push((&parameter.name, value.clone())),
            (_, [low, high]) if (high - low).is_negative() => return Err(empty_range(definition())),
            (_, [low, high]) => {
                let weight = |halves| Ball::from_i64(halves, bits);
                scope
                    .push((&parameter.name, (low * weight(2 - halves) + high * weight(halves)).mul_pow2(-1)));
            }
            _ => {}
        }
    }
    Ok(scope.len() == parameters.len())
}

/// The part that is undefined. A pole is too small a set to count for [`point::evaluate`], but counts here.
fn culprit(fault: point::Fault, formula: &Formula, scope: &[(&str, Ball)], bits: u32) -> Option<Formula> {
    if let point::Fault::Undefined(part) = fault {
        return Some(part);
    }
    let value = |part| point::evaluate(part, scope, bits);
    let is_zero = |part| value(part).is_ok_and(|value| value.magnitude().is_zero());
    match formula.node() {
        Node::If(_) => None,
        Node::Recip(divisor) if is_zero(divisor) => Some(formula.clone()),
        Node::Call(function, arguments)
            if is_on_open_edge(*function, arguments.iter().map(|part| value(part).ok())) =>
        {
            Some(formula.clone())
        }
        Node::Power(base, exponent)
            if is_zero(base) && value(exponent).is_ok_and(|value| value.is_negative()) =>
        {
            Some(formula.clone())
        }
        node => node.children().find_map(|part| culprit(value(part).err()?, part, scope, bits)),
    }
}

/// As in `log(0)` and `atanh(1)`.
fn is_on_open_edge(function: Func, arguments: impl Iterator<Item = Option<Ball>>) -> bool {
    let (Some(room), Some(arguments)) = (function.facts().room, arguments.collect::<Option<Vec<_>>>()) else {
        return false;
    };
    Ball::identity(room, &arguments).is_some_and(|room| room.magnitude().is_zero())
        && function.ball(&arguments).is_none()
}

fn undefined(definition: &Definition, side: usize, part: &Formula, scope: &[(&str, Ball)]) -> Fault {
    let values = scope.iter().filter(|entry| part.mentions(entry.0)).take(6);
    let values: Vec<_> = values.map(|(name, value)| format!("{name} = {}", value.mid().to_f64())).collect();
    let place = if values.is_empty() { String::new() } else { format!(" for {}", values.join(", ")) };
    let (name, part) = (excerpt(&definition.name), excerpt(&part.to_string()));
    let error =
        InputError::new(format!("the parameter `{name}` has no real value: `{part}` is undefined{place}"));
    Fault::from(error).within(&definition.ends[side])
}
