//! Constants that the compiler computes, so that a run has nothing to set up.
//!
//! A test compares every entry with MPFR: each is within two units of its value, at any width.

use super::fraction::Fraction;

/// The widest midpoint and its guard limb.
pub(super) type Entry = Fraction<9>;
/// One more limb absorbs the errors made while building.
type Draft = Fraction<10>;

/// An argument is cut into `LEVELS` digits of `DIGIT_BITS` bits, and a rest.
pub(super) const LEVELS: usize = 3;
pub(super) const DIGIT_BITS: usize = 6;
pub(super) const DIGITS: usize = 1 << DIGIT_BITS;
const COEFFICIENTS: usize = 40;

/// `2·atanh(1/3)`
pub(super) const LN_2: Entry = arctangent(3, false).add(arctangent(3, false)).resize();
/// `atan(1/2) + atan(1/3)`
pub(super) const QUARTER_PI: Entry = arctangent(2, true).add(arctangent(3, true)).resize();

/// `1/k!`
pub(super) static INVERSE_FACTORIALS: [Entry; COEFFICIENTS] = coefficients(true);
/// `1/(k + 1)`
pub(super) static RECIPROCALS: [Entry; COEFFICIENTS] = coefficients(false);

/// `exp(-t)` at `t = digit / DIGITS^(level + 1)`.
pub(super) static DECAYS: [[Entry; DIGITS]; LEVELS] = [decays(0), decays(1), decays(2)];
/// `[cos t, sin t]` at the same points.
pub(super) static ROTATIONS: [[[Entry; 2]; DIGITS]; LEVELS] =
    [const { rotations(0) }, const { rotations(1) }, const { rotations(2) }];

/// The cosine and sine of a sum of two angles, which is below 1.
#[inline(always)]
pub(super) const fn rotate<const W: usize>(a: &[Fraction<W>; 2], b: &[Fraction<W>; 2]) -> [Fraction<W>; 2] {
    [a[0].mul(&b[0]).sub(a[1].mul(&b[1])), a[1].mul(&b[0]).add(a[0].mul(&b[1]))]
}

/// `atan(1/n)` if the series alternates, else `atanh(1/n)`.
const fn arctangent(n: u64, alternates: bool) -> Draft {
    let (mut sum, mut power, mut k) = (Draft::ZERO, Draft::ALMOST_ONE.div_integer(n), 0);
    while k < 320 {
        sum = sum.add(power.div_integer(2 * k + 1).negated_if(alternates && k % 2 == 1));
        power = power.div_integer(n * n);
        k += 1;
    }
    sum
}

const fn coefficients(factorial: bool) -> [Entry; COEFFICIENTS] {
    let (mut table, mut k) = ([Entry::ALMOST_ONE; COEFFICIENTS], 1);
    while k < COEFFICIENTS {
        table[k] =
            if factorial { table[k - 1].div_integer(k as u64) } else { table[0].div_integer(k as u64 + 1) };
        k += 1;
    }
    table
}

/// The sums of `t^k / k!` over each class of k modulo 4, modulo 1, at the first point of a level.
const fn taylor_classes(level: usize) -> [Draft; 4] {
    let (mut sums, mut term, mut k) = ([Draft::ZERO; 4], Draft::ALMOST_ONE, 0);
    while k < 64 {
        sums[k % 4] = sums[k % 4].add(term);
        k += 1;
        term = term.div_integer((k as u64) << (DIGIT_BITS * (level + 1)));
    }
    sums
}

const fn decays(level: usize) -> [Entry; DIGITS] {
    let sums = taylor_classes(level);
    let step = sums[0].sub(sums[1]).add(sums[2]).sub(sums[3]);
    let (mut table, mut value, mut digit) = ([Entry::ZERO; DIGITS], Draft::ALMOST_ONE, 0);
    while digit < DIGITS {
        table[digit] = value.resize();
        value = value.mul(&step);
        digit += 1;
    }
    table
}

const fn rotations(level: usize) -> [[Entry; 2]; DIGITS] {
    let sums = taylor_classes(level);
    let step = [sums[0].sub(sums[2]), sums[1].sub(sums[3])];
    let (mut table, mut value, mut digit) = ([[Entry::ZERO; 2]; DIGITS], [Draft::ALMOST_ONE, Draft::ZERO], 0);
    while digit < DIGITS {
        table[digit] = [value[0].resize(), value[1].resize()];
        value = rotate(&value, &step);
        digit += 1;
    }
    table
}
