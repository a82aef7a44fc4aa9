//! Turns a formula into a list of FLINT's operations on numbered registers, one for each that is typed.

use flint3_sys as ffi;

pub type Register = usize;
type Out = *mut ffi::acb_struct;
type In = *const ffi::acb_struct;

#[derive(Clone, Copy)]
pub enum Operation {
    Whole(ffi::slong),
    Negate(Register),
    Power(Register, ffi::ulong),
    Atan(Register),
    /// A function that has no cut.
    Unary(unsafe extern "C" fn(Out, In, ffi::slong), Register),
    /// One that can be asked to fail on its cut.
    Checked(unsafe extern "C" fn(Out, In, ffi::c_int, ffi::slong), Register),
    Binary(unsafe extern "C" fn(Out, In, In, ffi::slong), Register, Register),
}

pub type Steps = Vec<(Register, Operation)>;

pub struct Program {
    pub steps: Steps,
    pub result: Register,
}

/// The variables are the first registers.
pub struct Compiler<'a> {
    variables: Vec<&'a str>,
    /// For each register, whether it depends on a variable.
    varies: Vec<bool>,
    /// The steps of all programs that need to run only once.
    pub constants: Steps,
    steps: Steps,
    rest: &'a str,
}

impl<'a> Compiler<'a> {
    pub fn new(variables: Vec<&'a str>) -> Self {
        let varies = vec![true; variables.len()];
        Self { variables, varies, constants: Vec::new(), steps: Vec::new(), rest: "" }
    }

    pub fn registers(&self) -> usize {
        self.varies.len()
    }

    pub fn scratch(&mut self) -> Register {
        self.varies.push(true);
        self.varies.len() - 1
    }

    pub fn compile(&mut self, text: &'a str) -> Program {
        self.rest = text;
        let result = self.sum();
        assert!(self.rest.is_empty(), "cannot read `{}`", self.rest);
        Program { steps: std::mem::take(&mut self.steps), result }
    }

    fn emit(&mut self, operation: Operation) -> Register {
        use Operation::*;
        let varies = match operation {
            Whole(_) => false,
            Negate(a) | Power(a, _) | Atan(a) | Unary(_, a) | Checked(_, a) => self.varies[a],
            Binary(_, a, b) => self.varies[a] || self.varies[b],
        };
        let register = self.scratch();
        self.varies[register] = varies;
        if varies { &mut self.steps } else { &mut self.constants }.push((register, operation));
        register
    }

    fn accept(&mut self, sign: char) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|own: char| !own.is_alphanumeric() && own != '.').unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        word
    }

    fn sum(&mut self) -> Register {
        self.chain([('+', ffi::acb_add), ('-', ffi::acb_sub)], Self::product)
    }

    fn product(&mut self) -> Register {
        self.chain([('*', ffi::acb_mul), ('/', ffi::acb_div)], Self::factor)
    }

    fn chain(
        &mut self,
        operators: [(char, unsafe extern "C" fn(Out, In, In, ffi::slong)); 2],
        operand: fn(&mut Self) -> Register,
    ) -> Register {
        let mut left = operand(self);
        while let Some(&(_, function)) = operators.iter().find(|operator| self.accept(operator.0)) {
            let right = operand(self);
            left = self.emit(Operation::Binary(function, left, right));
        }
        left
    }

    fn factor(&mut self) -> Register {
        if self.accept('-') {
            let operand = self.factor();
            return self.emit(Operation::Negate(operand));
        }
        let base = self.atom();
        if !self.accept('^') {
            return base;
        }
        let exponent = self.word().parse().expect("an exponent is a whole number");
        self.emit(Operation::Power(base, exponent))
    }

    fn atom(&mut self) -> Register {
        let word = self.word();
        if !self.accept('(') {
            return self.variables.iter().position(|name| *name == word).unwrap_or_else(|| self.number(word));
        }
        let first = self.sum();
        let operation = match word {
            "" => None,
            "exp" => Some(Operation::Unary(ffi::acb_exp, first)),
            "sin" => Some(Operation::Unary(ffi::acb_sin, first)),
            "cos" => Some(Operation::Unary(ffi::acb_cos, first)),
            "sech" => Some(Operation::Unary(ffi::acb_sech, first)),
            "erf" => Some(Operation::Unary(ffi::acb_hypgeom_erf, first)),
            "sqrt" => Some(Operation::Checked(ffi::acb_sqrt_analytic, first)),
            "log" => Some(Operation::Checked(ffi::acb_log_analytic, first)),
            "atan" => Some(Operation::Atan(first)),
            // It has no cut if the order is whole.
            "besselj" if self.accept(',') => {
                Some(Operation::Binary(ffi::acb_hypgeom_bessel_j, first, self.sum()))
            }
            _ => panic!("the peer has no function `{word}`"),
        };
        assert!(self.accept(')'), "expected a bracket before `{}`", self.rest);
        operation.map_or(first, |operation| self.emit(operation))
    }

    fn number(&mut self, word: &str) -> Register {
        let digits = self.emit(Operation::Whole(word.replace('.', "").parse().expect("it is a number")));
        let Some((_, fraction)) = word.split_once('.') else { return digits };
        let scale = self.emit(Operation::Whole(ffi::slong::pow(10, fraction.len() as u32)));
        self.emit(Operation::Binary(ffi::acb_div, digits, scale))
    }
}
