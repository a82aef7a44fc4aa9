//! The integrals, and the rows of the tables that they fill.

/// A name, an integrand and its ranges, which both programs read from the same text.
pub struct Case(pub &'static str, pub &'static str, pub &'static [&'static str]);

pub struct Row {
    /// Selects it on the command line.
    pub section: &'static str,
    pub title: &'static str,
    pub cases: &'static [Case],
    pub digits: &'static [u32],
    pub has_warm: bool,
}

pub const ROWS: [Row; 6] = [
    Row {
        section: "single",
        title: "single integrals",
        cases: SINGLE,
        digits: &[12, 30, 100],
        has_warm: true,
    },
    Row {
        section: "double",
        title: "double integrals",
        cases: DOUBLE,
        digits: &[12, 30, 100],
        has_warm: true,
    },
    Row { section: "triple", title: "triple integrals", cases: TRIPLE, digits: &[12, 30], has_warm: true },
    Row {
        section: "special",
        title: "special functions, single",
        cases: WINDOWS,
        digits: &[12, 30],
        has_warm: true,
    },
    Row {
        section: "special",
        title: "special functions, double",
        cases: BESSEL,
        digits: &[12, 30],
        has_warm: true,
    },
    Row { section: "long", title: "single integrals", cases: SINGLE, digits: &[1000], has_warm: false },
];

const SINGLE: &[Case] = &[
    Case("atan", "4/(1+x^2)", &["x=0..1"]),
    Case("circle", "4*sqrt(1-x^2)", &["x=0..1"]),
    Case("rump", "sin(x+exp(x))", &["x=0..8"]),
    Case("spikes", "sech(10*(x-0.2))^2+sech(100*(x-0.4))^4+sech(1000*(x-0.6))^6", &["x=0..1"]),
    Case("ahmed", "atan(sqrt(2+x^2))/((1+x^2)*sqrt(2+x^2))", &["x=0..1"]),
];

const DOUBLE: &[Case] = &[
    Case("paper-1", "1/(x+y+1/2)", &["x=0..sqrt(2)", "y=0..x^2/2"]),
    Case("x-exp-y", "x*exp(y)", &["x=0..1", "y=0..x^2"]),
    Case("gauss-triangle", "exp(-x^2-y^2)", &["x=0..2", "y=0..x"]),
    Case("quarter-disc", "1", &["x=0..1", "y=0..sqrt(1-x^2)"]),
    Case("under-exp", "log(y)", &["x=0..1", "y=1..exp(x)"]),
    Case("cos-xy", "cos(x*y)", &["x=0..1", "y=0..1"]),
    Case("two-wavy-edges", "1/(x^2+2*y^2+1)", &["x=-1..1", "y=-1+sin(3*x)/16..1+sin(5*x)/16"]),
    Case("gauss-bump", "exp(-((x-4)^2+(y-1)^2))", &["x=0..5", "y=0..5"]),
    Case("root-of-sum", "sqrt(x+y)", &["x=0..0.1", "y=0..x"]),
    Case("gauss-disc", "exp(-x^2-y^2)", &["x=-1..1", "y=-sqrt(1-x^2)..sqrt(1-x^2)"]),
    Case("between-curves", "x*y", &["x=0..1", "y=x^2..sqrt(x)"]),
    Case("inner-range-first", "exp(x*y)", &["x=0..y", "y=0..1"]),
    Case("chirp", "(y+1)*exp(x)*sin(16*y-4*(x+1)^2)", &["x=-1..1", "y=-1..1"]),
    Case("ridge", "1/(x+y+0.001)", &["x=0..1", "y=0..1"]),
];

const TRIPLE: &[Case] = &[
    Case("exp-xyz", "exp(x*y*z)", &["x=0..1", "y=0..1", "z=0..1"]),
    Case("gauss-box", "exp(-x^2-y^2-z^2)", &["x=0..2", "y=0..2", "z=0..2"]),
    Case("tetrahedron", "1/(1+x+y+z)^3", &["x=0..1", "y=0..1-x", "z=0..1-x-y"]),
    Case("under-paraboloid", "cos(x+y*z)", &["x=0..1", "y=0..1", "z=0..x^2+y^2"]),
    Case("curved-wedge", "sqrt(1+x^2+y^2+z^2)", &["x=0..1", "y=0..sin(x)", "z=0..exp(-x*y)"]),
];

const WINDOWS: &[Case] = &[
    Case("j1-window", "besselj(1,x)", &["x=0..50"]),
    Case("erf-window", "erf(x)", &["x=0..3"]),
    Case("flint-25-erf-bent", "erf(x/sqrt(0.0002)*0.5+1.5)*exp(-x)", &["x=-1..1"]),
];

const BESSEL: &[Case] = &[Case("j0-of-product", "besselj(0,10*x*y)", &["x=0..1", "y=0..1"])];

/// Cases whose cost is followed as the digits grow, each with the most digits to ask for.
pub const GROWING: [(Case, u32); 4] = [
    (Case("atan", "4/(1+x^2)", &["x=0..1"]), 3000),
    (Case("log-sine", "log(x)*sin(x)", &["x=0..1"]), 1000),
    (Case("cos-xy", "cos(x*y)", &["x=0..1", "y=0..1"]), 1000),
    (Case("paper-3", "1/sqrt(x*y)", &["x=0..1", "y=0..1-x"]), 1000),
];

/// Integrands on cubes of any dimension: a name, and the text before, between and after the variables.
pub const CUBES: [(&str, [&str; 3]); 3] = [
    ("gauss-cube", ["exp(-", "^2-", "^2)"]),
    ("cos-cube", ["cos(", "*", ")"]),
    ("pole-cube", ["1/(3+", "+", ")"]),
];
