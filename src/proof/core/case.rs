//! Collects the parts of an integral: most are added, and some are factors of a product.

use crate::interval::{Ball, Mag};
use crate::region::Share;
use crate::region::wave::Factor;
use crate::rule::bound::Bound;

/// Consecutive parts that are added, for one range of the parameters.
pub(super) struct Case {
    pub shares: Vec<Share>,
    pub factor: Option<Factor>,
    pub sums: Vec<Ball>,
    pub error: Bound,
}

/// One case for each range of the parameters. None if a factor lacks its partner.
pub(super) fn joined(cases: Vec<Case>, bits: u32) -> Option<Vec<Case>> {
    let (mut all, mut cases) = (Vec::<Case>::new(), cases.into_iter());
    while let Some(mut case) = cases.next() {
        if let Some(factor) = case.factor.take() {
            let partner = Some(Factor { is_second: true, ..factor });
            let second = cases.next().filter(|second| !factor.is_second && second.factor == partner)?;
            let (a, b, shift) =
                (Ball::total(case.sums, bits), Ball::total(second.sums, bits), -i64::from(factor.log2_scale));
            let error =
                case.error.times(b.magnitude() + second.error.total()) + second.error.times(a.magnitude());
            (case.sums, case.error) = (vec![(a * b).mul_pow2(shift)], error.times(Mag::pow2(shift)));
        }
        match all.last_mut().filter(|last| last.shares == case.shares) {
            Some(last) => {
                last.sums.append(&mut case.sums);
                last.error = last.error + case.error;
            }
            None => all.push(case),
        }
    }
    Some(all)
}
