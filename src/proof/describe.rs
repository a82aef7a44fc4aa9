//! A plan's pieces, rules and constants, for a reader.

use crate::formula::axes::MAX_AXES;
use rug::Float;
use rug::float::Round;

use super::plan::{self, AxisRule, Level, Panel, PanelStep, Plan, SincPlan, Step};
use crate::budget::Budget;
use crate::formula::syntax::Formula;
use crate::interval::{Ball, Mag};
use crate::region::Region;
use crate::region::iterated::Iterated;
use crate::region::problem::Problem;
use crate::rule::sinc::Grid;

type Constants = Vec<(&'static str, String)>;

const BITS: u32 = 64;
const EXPONENTS: [&str; 4] = ["alpha", "beta", "gamma", "delta"];

/// A name with each of `Region::UNIT_NAMES` appended.
macro_rules! on_each_axis {
($name:literal) => { on_each_axis!($name: "s" "t" "u" "v" "w" "r" "q" "p") };
($name:literal: $($axis:literal)*) => { [$(concat!($name, "_", $axis)),*] };
}

/// One piece of a plan, for a reader.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PieceReport {
    /// The part of the region that it covers, and the changes of variable.
    pub region: String,
    /// For example `sinc`, `gauss`, `gauss x tanh-sinh` or `range`.
    pub rule: String,
    /// Names such as `alpha`, `d` and `K`, each with a decimal or a fraction.
    pub constants: Vec<(&'static str, String)>,
}

impl Step {
    /// The name of the rule and its bound, if the step only bounds its part.
    pub fn bound(&self) -> Option<(&'static str, Level)> {
        match *self {
            Self::WaveRest { log2_k, .. } => Some(("euler", log2_k)),
            Self::Bound { log2_k } => Some(("bound", log2_k)),
            _ => None,
        }
    }
}

pub(crate) fn describe(problem: &Problem, plan: &Plan) -> Vec<PieceReport> {
    let mut pieces = Vec::new();
    let leaves = plan::leaves(problem, Region::whole(problem), &plan.steps, &Budget::default());
    for (region, step) in leaves.unwrap_or_default() {
        let place = region.describe(problem);
        match step {
            Step::Panels(steps) => {
                let panels = plan::panels(region.axes(), steps).unwrap_or_default();
                pieces.extend(panels.into_iter().map(|(panel, step)| panel_report(&place, panel, step)));
            }
            Step::Sinc(plan) => pieces.push(sinc_report(
                place,
                proved_constants(problem, &region, plan),
                plan.separated,
                &plan.grid(),
            )),
            Step::Assumed(given, separated, grid) => {
                let values = [&given.alpha, &given.beta, &given.gamma, &given.delta, &given.d, &given.k]
                    .map(Formula::to_string);
                pieces.push(sinc_report(
                    place,
                    EXPONENTS.into_iter().chain(["d", "K"]).zip(values).collect(),
                    *separated,
                    grid,
                ));
            }
            Step::Models(plans) => pieces.push(PieceReport {
                region: place,
                rule: "taylor models in the parameters".to_owned(),
                constants: vec![("models", (plans[0].models.len() + plans[1].models.len()).to_string())],
            }),
            other => pieces.extend(other.bound().map(|(rule, log2_k)| PieceReport {
                region: place,
                rule: rule.to_owned(),
                constants: vec![("K", upper_decimal(log2_k.bound()))],
            })),
        }
    }
    pieces
}

/// Four digits, rounded up.
fn upper_decimal(bound: Mag) -> String {
    let value: Float = bound.to_float();
    value.to_string_radix_round(10, Some(4), Round::Up)
}

/// With K unscaled, as `--assume` takes it.
fn proved_constants(problem: &Problem, region: &Region, plan: &SincPlan) -> Constants {
    let exponents = plan.exponents.as_flattened();
    let mut constants: Constants =
        EXPONENTS.into_iter().zip(exponents.iter().map(ToString::to_string)).collect();
    constants.push(("d", plan.d.to_string()));
    if let Ok(form) = Iterated::new(problem, &region.shares, false, &Budget::default()) {
        let (setting, length) = form.length();
        let power =
            exponents.iter().fold(Ball::from_i64(2, BITS), |rest, exponent| rest - exponent.ball(BITS));
        let k =
            plan.log2_k.bound() * setting.algebra.constant_ball(length, BITS).abs().pow(&power).magnitude();
        constants.extend(k.is_finite().then(|| ("K", upper_decimal(k))));
    }
    constants
}

fn sinc_report(region: String, mut constants: Constants, separated: bool, grid: &Grid) -> PieceReport {
    constants.push(("h", grid.step.to_string()));
    let cutoffs = [grid.outer.left, grid.outer.right, grid.inner.left, grid.inner.right];
    constants.extend(["M-", "M+", "N-", "N+"].into_iter().zip(cutoffs.map(|count| count.to_string())));
    let formula = if grid.ratio == 1 { "muhammad-mori" } else { "sinc" };
    PieceReport {
        region,
        rule: format!("{formula}{}", if separated { ", product type" } else { "" }),
        constants,
    }
}

fn panel_report(place: &str, panel: Panel, step: &PanelStep) -> PieceReport {
    let mut region = place.to_owned();
    for (name, segment) in Region::UNIT_NAMES.iter().zip(panel.0).filter(|pair| pair.1.width() < 1.0) {
        // A panel is one of the 2^level equal parts of the unit interval.
        let (index, level) = (segment.lower / segment.width(), -segment.width().log2().round());
        region += &format!(", {name} in [{index}, {}]/2^{level}", index + 1.0);
    }
    let (mut names, mut constants) = (Vec::new(), Constants::new());
    if let PanelStep::Product(rules) = step {
        for (axis, rule) in rules.iter().enumerate() {
            let mut add = |keys: [&'static str; MAX_AXES], value: String| constants.push((keys[axis], value));
            let (AxisRule::Gauss { log2_k, .. } | AxisRule::TanhSinh { log2_k, .. }) = rule;
            match rule {
                AxisRule::Gauss { rho, .. } => {
                    names.push("gauss");
                    add(on_each_axis!("rho"), rho.to_string());
                }
                AxisRule::TanhSinh { alpha, d, step, .. } => {
                    names.push("tanh-sinh");
                    add(on_each_axis!("alpha"), alpha.to_string());
                    add(on_each_axis!("d"), d.to_string());
                    add(on_each_axis!("h"), step.to_string());
                }
            }
            add(on_each_axis!("K"), upper_decimal(log2_k.bound()));
            add(on_each_axis!("n"), rule.nodes().to_string());
        }
    }
    PieceReport {
        region,
        rule: if names.is_empty() { "range".to_owned() } else { names.join(" x ") },
        constants,
    }
}
