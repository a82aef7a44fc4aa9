//! An integral by FLINT's `acb_calc_integrate`, with one call inside another for each further range.
//!
//! Every pointer passed to FLINT is its own, or points into the registers. Those are never moved, and are
//! not cleared, since a process makes one peer. Zeroed memory is how FLINT represents 0.

use std::cell::{Cell, UnsafeCell};
use std::ffi::c_void;

use flint3_sys as ffi;
use gmp_mpfr_sys::mpfr;
use sincert::rug::Float;

use crate::program::{Compiler, Operation, Program, Register, Steps};

// The bindings leave out what needs MPFR's header.
unsafe extern "C" {
    fn arf_get_mpfr(to: *mut mpfr::mpfr_t, from: *const ffi::arf_struct, round: mpfr::rnd_t) -> i32;
}

/// A bound starts from 2 to the first power strips, and halves one that is not finite down to the second.
const STRIP_LEVELS: [i32; 2] = [2, 12];

struct Range {
    limits: [Program; 2],
    length: Register,
    strip: Register,
    term: Register,
}

pub struct Peer {
    registers: Vec<UnsafeCell<ffi::acb_struct>>,
    /// They run in the first call.
    constants: Cell<Steps>,
    integrand: Program,
    /// The outermost first. The variable of each is the register of the same number.
    ranges: Vec<Range>,
    unit_interval: [Register; 2],
    result: Register,
    goal: ffi::slong,
    bits: ffi::slong,
    tolerance: ffi::mag_struct,
    options: ffi::acb_calc_integrate_opt_struct,
}

/// What one call of the integrator runs along.
struct Line<'a>(&'a Peer, usize);

unsafe extern "C" fn at_point(
    out: *mut ffi::acb_struct,
    point: *const ffi::acb_struct,
    line: *mut c_void,
    order: ffi::slong,
    _bits: ffi::slong,
) -> ffi::c_int {
    // SAFETY: `Peer::along` passes a `Line` that outlives the call, and FLINT valid balls.
    unsafe {
        let &Line(peer, axis) = &*line.cast();
        // On a wide ball an inner call could never converge, and only a bound is wanted.
        let is_wide = || order != 0 || ffi::mag_cmp_2exp_si(&(*point).real.rad, 8 - peer.bits) > 0;
        peer.place(axis, point);
        peer.inside(out, axis + 1, order != 0, axis + 1 < peer.ranges.len() && is_wide());
    }
    0
}

impl Peer {
    /// `log2_size` is about that of the answer, which spares FLINT a search for its absolute tolerance.
    pub fn new(integrand: &str, ranges: &[&str], digits: u32, log2_size: i64) -> Self {
        let mut ranges: Vec<_> =
            ranges.iter().map(|text| text.split_once('=').expect("it is a range")).collect();
        // The names are single letters, and no case needs more than this one exchange.
        if ranges.len() == 2 && ranges[0].1.ends_with(ranges[1].0) {
            ranges.reverse();
        }
        let mut compiler = Compiler::new(ranges.iter().map(|range| range.0).collect());
        let ranges = ranges.iter().map(|(_, limits)| {
            let limits: [&str; 2] = limits.split_once("..").expect("it has two limits").into();
            let [length, strip, term] = std::array::from_fn(|_| compiler.scratch());
            Range { limits: limits.map(|text| compiler.compile(text)), length, strip, term }
        });
        let ranges = ranges.collect();
        let unit_interval = ["0", "1"].map(|text| compiler.compile(text).result);
        let (integrand, result) = (compiler.compile(integrand), compiler.scratch());

        let goal = (f64::from(digits) * std::f64::consts::LOG2_10) as ffi::slong + 6;
        let bits = (goal + 18).max(64);
        let (mut tolerance, mut options) = <(ffi::mag_struct, ffi::acb_calc_integrate_opt_struct)>::default();
        // SAFETY: both point to local values.
        unsafe {
            ffi::mag_set_ui_2exp_si(&mut tolerance, 1, log2_size - goal);
            ffi::acb_calc_integrate_opt_init(&mut options);
        }
        (options.eval_limit, options.depth_limit) = (100_000_000, 20 * bits);
        let registers = (0..compiler.registers()).map(|_| UnsafeCell::default()).collect();
        let constants = Cell::new(compiler.constants);
        Self {
            registers,
            constants,
            integrand,
            ranges,
            unit_interval,
            result,
            goal,
            bits,
            tolerance,
            options,
        }
    }

    pub fn integrate(&self) {
        self.run(&self.constants.take(), false);
        self.along(self.at(self.result), 0, self.ranges[0].limits.each_ref().map(|limit| limit.result));
    }

    /// The ends of the real part of the last result.
    pub fn ends(&self) -> [Float; 2] {
        [ffi::arb_get_lbound_arf, ffi::arb_get_ubound_arf].map(|bound| {
            let (mut end, mut float) = (ffi::arf_struct::default(), Float::new(self.bits as u32));
            // SAFETY: see the top of the file. The conversion is exact.
            unsafe {
                bound(&mut end, &(*self.at(self.result)).real, self.bits);
                arf_get_mpfr(float.as_raw_mut(), &end, mpfr::rnd_t::RNDN);
            }
            float
        })
    }

    fn at(&self, register: Register) -> *mut ffi::acb_struct {
        self.registers[register].get()
    }

    fn run(&self, steps: &Steps, analytic: bool) {
        for &(register, operation) in steps {
            let (out, bits) = (self.at(register), self.bits);
            // SAFETY: see the top of the file.
            unsafe {
                match operation {
                    Operation::Whole(value) => ffi::acb_set_si(out, value),
                    Operation::Negate(a) => ffi::acb_neg(out, self.at(a)),
                    Operation::Power(a, exponent) => ffi::acb_pow_ui(out, self.at(a), exponent, bits),
                    Operation::Atan(a) if analytic && self.meets_cut_of_atan(a) => {
                        ffi::acb_indeterminate(out)
                    }
                    Operation::Atan(a) => ffi::acb_atan(out, self.at(a), bits),
                    Operation::Unary(function, a) => function(out, self.at(a), bits),
                    Operation::Checked(function, a) => function(out, self.at(a), analytic.into(), bits),
                    Operation::Binary(function, a, b) => function(out, self.at(a), self.at(b), bits),
                }
            }
        }
    }

    fn meets_cut_of_atan(&self, register: Register) -> bool {
        let mut height = ffi::mag_struct::default();
        // SAFETY: see the top of the file.
        unsafe {
            let ball = &*self.at(register);
            ffi::arb_get_mag(&mut height, &ball.imag);
            ffi::arb_contains_zero(&ball.real) != 0 && ffi::mag_cmp_2exp_si(&height, 0) >= 0
        }
    }

    fn along(&self, out: *mut ffi::acb_struct, axis: usize, ends: [Register; 2]) {
        let (mut line, [from, to]) = (Line(self, axis), ends.map(|end| self.at(end)));
        let line = (&raw mut line).cast();
        // SAFETY: see the top of the file.
        unsafe {
            ffi::acb_calc_integrate(
                out,
                Some(at_point),
                line,
                from,
                to,
                self.goal,
                &self.tolerance,
                &self.options,
                self.bits,
            )
        };
    }

    /// Sets a variable. Each inner range is mapped to the unit interval.
    fn place(&self, axis: usize, point: *const ffi::acb_struct) {
        let (variable, range) = (self.at(axis), &self.ranges[axis]);
        // SAFETY: see the top of the file.
        unsafe {
            if axis == 0 {
                return ffi::acb_set(variable, point);
            }
            ffi::acb_mul(variable, self.at(range.length), point, self.bits);
            ffi::acb_add(variable, variable, self.at(range.limits[0].result), self.bits);
        }
    }

    /// The integral over the ranges from `axis` on, at the values that the outer variables have.
    fn inside(&self, out: *mut ffi::acb_struct, axis: usize, analytic: bool, only_bounds: bool) {
        // SAFETY: see the top of the file.
        unsafe {
            let Some(range) = self.ranges.get(axis) else {
                self.run(&self.integrand.steps, analytic);
                return ffi::acb_set(out, self.at(self.integrand.result));
            };
            let [from, to] = range.limits.each_ref().map(|limit| {
                self.run(&limit.steps, analytic);
                self.at(limit.result)
            });
            ffi::acb_sub(self.at(range.length), to, from, self.bits);
            if only_bounds {
                ffi::acb_zero(out);
                self.add_strip(out, axis, analytic, 0, 0);
            } else {
                self.along(out, axis, self.unit_interval);
            }
            ffi::acb_mul(out, out, self.at(range.length), self.bits);
        }
    }

    /// Adds the width of strip `index` of 2^level, times the range of what lies inside it.
    fn add_strip(
        &self,
        sum: *mut ffi::acb_struct,
        axis: usize,
        analytic: bool,
        level: i32,
        index: ffi::slong,
    ) {
        let (strip, term) = (self.at(self.ranges[axis].strip), self.at(self.ranges[axis].term));
        // SAFETY: see the top of the file.
        unsafe {
            if level >= STRIP_LEVELS[0] {
                ffi::acb_set_si(strip, 2 * index + 1);
                ffi::mag_one(&mut (*strip).real.rad);
                ffi::acb_mul_2exp_si(strip, strip, (-level - 1).into());
                self.place(axis, strip);
                self.inside(term, axis + 1, analytic, true);
                if ffi::acb_is_finite(term) != 0 || level == STRIP_LEVELS[1] {
                    ffi::acb_mul_2exp_si(term, term, (-level).into());
                    return ffi::acb_add(sum, sum, term, self.bits);
                }
            }
            for half in [2 * index, 2 * index + 1] {
                if ffi::acb_is_finite(sum) != 0 {
                    self.add_strip(sum, axis, analytic, level + 1, half);
                }
            }
        }
    }
}
