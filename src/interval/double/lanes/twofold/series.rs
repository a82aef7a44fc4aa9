//! The constants of the elementary functions, and their series.

use super::field::{Twofold, quick_two_sum};
use crate::interval::double::lanes::format::Enclosures;
use crate::interval::double::pack::{Pack, UNIT};
use crate::interval::double::register::Register;

/// A number to within `UNIT²` of its first part, which is the nearest double.
type Constant = [f64; 2];

/// What the heads of log 2 and of π/2 leave.
pub(super) const LN_2_TAIL: Constant = [1.9082149292705877e-10, 1.1612227229362532e-26];
pub(super) const QUARTER_TURN_TAIL: Constant = [6.077100506506192e-11, 3.5215598651832e-27];

const INVERSE_FACTORIALS: [Constant; 30] = [
    [1.0, 0.0],
    [1.0, 0.0],
    [0.5, 0.0],
    [0.16666666666666666, 9.25185853854297e-18],
    [0.041666666666666664, 2.3129646346357427e-18],
    [0.008333333333333333, 1.1564823173178714e-19],
    [0.001388888888888889, -5.300543954373577e-20],
    [0.0001984126984126984, 1.7209558293420705e-22],
    [2.48015873015873e-05, 2.1511947866775882e-23],
    [2.7557319223985893e-06, -1.858393274046472e-22],
    [2.755731922398589e-07, 2.3767714622250297e-23],
    [2.505210838544172e-08, -1.448814070935912e-24],
    [2.08767569878681e-09, -1.20734505911326e-25],
    [1.6059043836821613e-10, 1.2585294588752098e-26],
    [1.1470745597729725e-11, 2.0655512752830745e-28],
    [7.647163731819816e-13, 7.03872877733453e-30],
    [4.779477332387385e-14, 4.399205485834081e-31],
    [2.8114572543455206e-15, 1.6508842730861433e-31],
    [1.5619206968586225e-16, 1.1910679660273754e-32],
    [8.22063524662433e-18, 2.2141894119604265e-34],
    [4.110317623312165e-19, 1.4412973378659527e-36],
    [1.9572941063391263e-20, -1.3643503830087908e-36],
    [8.896791392450574e-22, -7.911402614872376e-38],
    [3.868170170630684e-23, -8.843177655482344e-40],
    [1.6117375710961184e-24, -3.6846573564509766e-41],
    [6.446950284384474e-26, -1.9330404233703465e-42],
    [2.4795962632247976e-27, -1.2953730964765229e-43],
    [9.183689863795546e-29, 1.4303150396787322e-45],
    [3.279889237069838e-30, 1.5117542744029879e-46],
    [1.1309962886447716e-31, 1.0498015412959506e-47],
];

impl<R: Register> Twofold<R> {
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn constant([high, low]: Constant) -> Self {
        Self { high: high.into(), low: low.into(), radius: (high * UNIT * UNIT).into() }
    }

    /// `1/index!`, or `1/(index + 1)!` where `odd` is positive.
    #[cfg_attr(optimised, inline(always))]
    fn coefficient<const STRIDE: usize>(index: usize, odd: Pack<R>) -> Self {
        let own = Self::constant(INVERSE_FACTORIALS[index]);
        if STRIDE == 1 {
            return own;
        }
        Self::constant(INVERSE_FACTORIALS[index + 1]).where_below(0.0.into(), odd, own)
    }

    /// `Σ zᵏ/(STRIDE·k)!`, with each factorial one higher where `odd` is positive.
    ///
    /// For `|z| ≤ 0.35` with stride 1, and `|z| ≤ 0.62` with stride 2.
    #[cfg_attr(optimised, inline(always))]
    pub(super) fn series<const STRIDE: usize>(self, odd: Pack<R>) -> Self {
        let last = if STRIDE == 1 { 22 } else { 14 };
        let Self { mut high, mut low, .. } = Self::coefficient::<STRIDE>(STRIDE * last, odd);
        // Horner's rule in doubles, and beside it the same on what each step loses.
        for degree in (2..last).rev() {
            let coefficient = Self::coefficient::<STRIDE>(STRIDE * degree, odd);
            let next = high.mul_add(self.high, coefficient.high);
            let lost = high.mul_add(self.high, coefficient.high - next) + coefficient.low;
            (high, low) = (next, low.mul_add(self.high, high.mul_add(self.low, lost)));
        }
        let leading = Self::coefficient::<STRIDE>(2 * STRIDE, odd).high;
        let tail = Self::rounded(quick_two_sum(high, low), leading * (self.radius + 16.0 * UNIT * UNIT));
        let linear = if STRIDE == 1 { Self::exact(1.0) } else { Self::coefficient::<STRIDE>(STRIDE, odd) };
        tail.mul(self).add(linear).mul(self).add(Self::exact(1.0))
    }
}

#[cfg(test)]
mod tests {
    use rug::Float;
    use rug::float::Constant::{Log2, Pi};

    use super::*;
    use crate::interval::double::elementary::{LN_2, QUARTER_TURN};

    #[test]
    fn constants_are_as_the_proofs_assume() {
        let tails = [
            (LN_2_TAIL, Float::with_val(400, Log2) - LN_2.head),
            (QUARTER_TURN_TAIL, Float::with_val(400, Pi) / 2u32 - QUARTER_TURN.head),
        ];
        let truths = (0..).map(|index| Float::with_val(400, Float::factorial(index)).recip());
        for ([high, low], truth) in INVERSE_FACTORIALS.into_iter().zip(truths).chain(tails) {
            assert!(high > 0.0 && high == truth.to_f64() && low.abs() <= UNIT * high);
            assert!((truth - high - low).abs() <= high * UNIT * UNIT, "{high}");
        }
    }
}
