//! Proposes the factors of a number. The algebra multiplies them back.

use rug::{Integer, Rational};

/// Numbers under a root are split into primes up to this one.
const LARGEST_TRIAL_DIVISOR: u32 = 400;

/// A positive number as powers of small primes and of what is left over.
pub(crate) fn prime_powers(value: &Rational) -> Vec<(Integer, i32)> {
    let mut powers = Vec::new();
    for (part, sign) in [(value.numer(), 1), (value.denom(), -1)] {
        let mut rest = part.clone();
        for divisor in 2..=LARGEST_TRIAL_DIVISOR {
            if rest == 1 {
                break;
            }
            if rest.is_divisible_u(divisor) {
                let count = rest.remove_factor_mut(&divisor.into());
                powers.push((divisor.into(), sign * count as i32));
            }
        }
        let mut count = sign;
        for degree in [2, 3, 5] {
            while rest > 1 && rest.is_perfect_power() {
                let (root, left) = rest.clone().root_rem(Integer::new(), degree);
                if left != 0 {
                    break;
                }
                (rest, count) = (root, count * degree as i32);
            }
        }
        if rest != 1 {
            powers.push((rest, count));
        }
    }
    powers
}
