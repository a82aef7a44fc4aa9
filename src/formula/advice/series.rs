//! Chooses where to end a series. Its tail is bounded wherever that is.

use crate::formula::function::Remainder;

impl Remainder {
    /// How many terms give about `bits` bits for |z| ≤ 2^log2_modulus.
    pub fn terms_for(self, log2_modulus: f64, bits: u32) -> u32 {
        let (mut count, mut log2_term) = (0, 0.0);
        while log2_term > -f64::from(bits) {
            count += 1;
            log2_term += log2_modulus
                - if self.family.is_entire() { f64::from(self.order + count).log2() } else { 0.0 };
        }
        count
    }
}
