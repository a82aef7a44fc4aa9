//! The processor's floating-point registers: rounding, subnormals, traps and flags.

pub(super) use arch::Registers;

#[cfg(target_arch = "x86_64")]
mod arch {
    use std::arch::asm;

    /// Our own code needs only MXCSR. The C library reads the rounding mode from the x87 unit.
    #[derive(Clone, Copy)]
    pub(crate) struct Registers {
        pub(super) mxcsr: u32,
        pub(super) x87_control: u16,
        pub(super) x87_flags: u16,
    }

    const X87_FLAGS: u16 = 0xff;

    impl Registers {
        pub const CAN_BE_SET: bool = true;
        /// The state at the start of a process, by the System V ABI.
        pub const STANDARD: Self = Self { mxcsr: 0x1f80, x87_control: 0x037f, x87_flags: 0 };

        pub fn read() -> Self {
            let (mut mxcsr, mut x87_control, mut x87_status) = (0_u32, 0_u16, 0_u16);
            // SAFETY: each instruction writes one local of its own size, and none can trap.
            unsafe {
                asm!(
                    "stmxcsr [{}]", "fnstcw [{}]", "fnstsw [{}]",
                    in(reg) &raw mut mxcsr, in(reg) &raw mut x87_control, in(reg) &raw mut x87_status,
                    options(nostack, preserves_flags)
                );
            }
            Self { mxcsr, x87_control, x87_flags: x87_status & X87_FLAGS }
        }

        pub fn write(self) {
            let now = Self::read();
            if self.mxcsr != now.mxcsr {
                // SAFETY: the value is the standard one or was read from the register.
                unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const self.mxcsr, options(nostack)) };
            }
            if (self.x87_control, self.x87_flags) != (now.x87_control, now.x87_flags) {
                // Control and flags change together, since an unmasked flag is a pending trap.
                let mut image = [0_u16; 14];
                // SAFETY: the image has the 28 bytes that the instruction writes.
                unsafe { asm!("fnstenv [{}]", in(reg) &raw mut image, options(nostack)) };
                image[0] = self.x87_control;
                image[2] = image[2] & !X87_FLAGS | self.x87_flags;
                // SAFETY: the image describes the register stack as it is.
                unsafe { asm!("fldenv [{}]", in(reg) &raw const image, options(nostack)) };
            }
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod arch {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub(crate) struct Registers {
        control: u64,
        status: u64,
    }

    impl Registers {
        pub const CAN_BE_SET: bool = true;
        /// With every bit of FPCR clear, the arithmetic is that of IEEE 754, to nearest.
        pub const STANDARD: Self = Self { control: 0, status: 0 };

        pub fn read() -> Self {
            let (control, status);
            // SAFETY: reading these registers has no effect.
            unsafe {
                asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack));
            }
            Self { control, status }
        }

        pub fn write(self) {
            if self.control != Self::read().control {
                // SAFETY: the value is the standard one or was read from the register.
                unsafe { asm!("msr fpcr, {}", in(reg) self.control, options(nostack)) };
            }
            // SAFETY: as above.
            unsafe { asm!("msr fpsr, {}", in(reg) self.status, options(nostack)) };
        }
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod arch {
    #[derive(Clone, Copy)]
    pub(crate) struct Registers;

    impl Registers {
        pub const CAN_BE_SET: bool = false;
        pub const STANDARD: Self = Self;

        pub fn read() -> Self {
            Self
        }

        pub fn write(self) {}
    }
}

/// Whether doubles round once, to nearest, and keep subnormal operands and results.
pub(super) fn behaves_as_standard() -> bool {
    use std::hint::black_box;
    let [one, ulp, least] = black_box([1.0, f64::EPSILON, f64::from_bits(1)]);
    // Bits are compared, since a comparison of doubles may itself take subnormals for zero.
    let results = [one + 0.25 * ulp, one + 0.75 * ulp, one + (0.5 + ulp) * ulp, least + least];
    let next = 1.0_f64.to_bits() + 1;
    results.map(f64::to_bits) == [next - 1, next, next, 2]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_probe_accepts_the_standard_state_alone() {
        assert!(behaves_as_standard());
        #[cfg(target_arch = "x86_64")]
        for bits in [0x8000, 0x0040, 0x2000, 0x4000, 0x6000] {
            Registers { mxcsr: Registers::STANDARD.mxcsr | bits, ..Registers::STANDARD }.write();
            let accepted = std::hint::black_box(behaves_as_standard as fn() -> bool)();
            Registers::STANDARD.write();
            assert!(!accepted, "{bits:x}");
        }
    }
}
