//! A special function as the algebra holds it, and as the registry sees it.

use rug::Rational;

use super::super::declaration::{Declaration, Facts};
use super::super::evaluate::by_definition;
use super::super::term::Term;
use super::kernel::{Bounds, HIDDEN, Kernel};
use super::list::Name;
use super::parts::Part;
use super::rough::Instance;
use crate::formula::exact::Exact;
use crate::interval::{Ball, Complex, Real};

/// A fraction in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ratio(pub i32, pub i32);

impl Ratio {
    pub const ZERO: Self = Self(0, 1);

    pub fn of(term: Term) -> Option<Self> {
        term.as_number()?.parts().map(|(above, below)| Self(above, below))
    }

    pub fn rational(self) -> Rational {
        (self.0, self.1).into()
    }
}

/// What is taken of a function f.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Aspect {
    Value,
    Slope,
    /// z ↦ (f(centre + z) less the first terms of its series)/z^terms, for at least one term.
    Rest {
        centre: Ratio,
        terms: u8,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Special {
    pub(super) name: Name,
    pub(super) aspect: Aspect,
    /// The first argument again, if it is a small fraction. FLINT may need it to more digits than
    /// an operand has.
    pub(super) order: Option<Ratio>,
    pub(super) usage: Usage,
}

/// What the arguments of a call stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Usage {
    /// The order, if there is one, and the argument.
    Plain,
    /// The same in a complex formula, where an argument outside the real domain is no fault.
    OnAxis,
    /// a and b, for a part of f(a + ib).
    Part(Part),
    /// a and h, for (f(a + h) - f(a))/h.
    Quotient,
}

impl Name {
    pub(super) fn special(self) -> Special {
        Special { name: self, aspect: Aspect::Value, order: None, usage: Usage::Plain }
    }
}

impl Special {
    /// Each function, and a sample of the other aspects; none in a build without FLINT.
    pub fn all() -> impl Iterator<Item = Self> {
        let rest = |centre, terms| Aspect::Rest { centre, terms };
        let samples = [
            (Name::Erf, rest(Ratio::ZERO, 3)),
            (Name::Digamma, rest(Ratio(1, 3), 2)),
            (Name::BesselEven, rest(Ratio::ZERO, 2)),
            (Name::AiryAi, Aspect::Slope),
        ];
        let values = Name::ALL.iter().map(|name| name.special());
        let samples = samples.map(|(name, aspect)| Self { aspect, ..name.special() });
        let usages = [Usage::Part(Part::Re), Usage::Part(Part::Im), Usage::Quotient];
        let usages = usages.map(|usage| Self { usage, ..Name::Erf.special() });
        values.chain(samples).chain(usages).filter(|_| cfg!(feature = "special"))
    }

    pub(super) fn kernel(self) -> &'static Kernel {
        self.name.kernel()
    }

    /// The same call, given that its first argument is this number.
    pub fn with_first(self, first: &Exact) -> Self {
        let is_order = matches!(self.usage, Usage::Plain | Usage::OnAxis) && self.kernel().facts.arity == 2;
        let order = first.parts().filter(|_| is_order).map(|(above, below)| Ratio(above, below));
        Self { order: self.order.or(order), ..self }
    }

    /// The size up to which the search should keep the argument, given about the order.
    pub fn reach(self, order: f64) -> f64 {
        match self.aspect {
            Aspect::Value | Aspect::Rest { centre: Ratio::ZERO, .. } if self.usage == Usage::Plain => {
                (self.kernel().reach)(order)
            }
            _ => f64::INFINITY,
        }
    }

    /// Whether it has a limit at 0, but is not analytic there.
    pub fn is_far_factor(self) -> bool {
        self.kernel().is_far
            && matches!(self.aspect, Aspect::Value | Aspect::Rest { centre: Ratio::ZERO, .. })
    }

    /// The function itself, for a call whose arguments hold no order.
    pub(super) fn instance(self) -> Option<Instance> {
        Instance::new(Self { usage: Usage::Plain, ..self }, Ball::invalid)
    }
}

impl Declaration for Special {
    fn facts(self) -> &'static Facts {
        const DERIVED: Facts = Facts { cost: 20000.0, ..HIDDEN };
        match (self.usage, self.aspect, &self.kernel().facts) {
            (Usage::Plain, Aspect::Value, facts) => facts,
            (Usage::Part(_), ..) => self.part_facts(),
            (Usage::Quotient, ..) => &Facts { arity: 2, varies_in_both: true, ..DERIVED },
            (.., Facts { arity: 1, .. }) => &DERIVED,
            _ => &Facts { arity: 2, ..DERIVED },
        }
    }

    fn ball(self, arguments: &[Ball]) -> Option<Ball> {
        let (first, last) = (arguments.first()?, arguments.last()?);
        match self.usage {
            Usage::Part(part) => self.instance()?.part_on_balls(part, [first, last]),
            Usage::Quotient => self.instance()?.quotient_on_balls([first, last]),
            _ if let Some(definition) = self.facts().definition => by_definition(definition, arguments),
            _ => Instance::new(self, || first.clone())?.on_ball([last, &Ball::zero(2)]).map(|[re, _]| re),
        }
    }

    fn real<R: Real>(self, arguments: &[R]) -> Option<R> {
        let boxes: Vec<_> = arguments.iter().cloned().map(Complex::real).collect();
        self.complex(&boxes).map(|value| value.re)
    }

    fn complex<R: Real>(self, arguments: &[Complex<R>]) -> Option<Complex<R>> {
        let (first, last) = (arguments.first()?, arguments.last()?);
        match self.usage {
            Usage::Part(part) => self.instance()?.part_on_boxes(part, [first, last]),
            Usage::Quotient => self.instance()?.quotient_on_boxes([first, last]),
            _ if let Some(definition) = self.facts().definition => by_definition(definition, arguments),
            _ if arguments.len() == 2 && !first.is_real() => None,
            _ => Instance::new(self, || first.re.to_ball())?.on_box(last),
        }
    }

    fn rewritten<'t>(self, [first, last]: [Term<'t>; 2]) -> Option<Term<'t>> {
        match self.usage {
            Usage::Plain => self.form(first, last),
            Usage::OnAxis => Some(Self { usage: Usage::Plain, ..self }.at(first, last)),
            Usage::Part(part) => self.part_form(part, [first, last]),
            Usage::Quotient => last.is_zero().then(|| self.slope_at(first)),
        }
    }

    fn change(self, [first, _, start, change]: [Term; 4]) -> Option<Term> {
        (self.usage == Usage::Plain).then(|| self.difference(first, start, change))?
    }
}
