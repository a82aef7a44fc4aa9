//! The inverse of erf, and Lambert's function. Near their ends each is a function Y of a logarithm ℓ,
//! and its far factor is Y/ℓ at w = 1/ℓ (docs/theory/special.md, "Inverse functions").

use rug::Rational;
use rug::ops::Pow;

use super::prelude::*;

/// Beyond this ℓ, FLINT is not asked for erfcinv(exp(-ℓ)).
const DEEPEST: f64 = 1e7;

/// Encloses Y/ℓ, and succeeds only where it is analytic.
fn share<R: Real>(w: &Wide<R>) -> Wide<R> {
    let on_axis = |w: &Wide<R>| (1.0 - 1.25 * w.sqrt()).at_least(0.375).hull(&w.number(1.0));
    if w.is_real() && w.is_nonnegative() && (1.0 - w).is_nonnegative() {
        return on_axis(w);
    }
    let depth = 1.0 / w;
    let [lower, upper] = depth.ends();
    let centre = w.number((0.5 * lower + 0.5 * upper).max(1.0));
    let (start, distance) = (&centre * on_axis(&(1.0 / &centre)), (depth - centre).abs());
    Wide::when((&start - &distance).is_positive(), || w * (start + distance.disc()))
}

const FAR: Kernel = Kernel {
    facts: Facts { cost: 40000.0, cuts: &[[0.0, 0.0], [-1.0, 0.0]], ..HIDDEN },
    is_real_only: true,
    is_far: true,
    reach: |_| 0.8,
    ..Kernel::PLAIN
};

/// erfinv(1 - t).
fn erfinv_near_one(t: Term) -> Term {
    let depth = -t.log();
    (depth * Name::ErfinvFar.of(1 / depth)).sqrt()
}

/// erfinv z = Σ c_k/(2k + 1)·(√π·z/2)^(2k+1).
fn erfinv_coefficient(like: Term, j: u32) -> Term {
    let mut c = vec![Rational::from(1)];
    for k in 1..=j as usize / 2 {
        c.push((0..k).map(|m| Rational::from(&c[m] * &c[k - 1 - m]) / ((m + 1) * (2 * m + 1))).sum());
    }
    let size = c.pop().filter(|_| j % 2 == 1).map_or(0.into(), |last| last / j);
    like.number(size) * (like.pi().sqrt() / 2).pow(j)
}

kernel! {
    Erfinv(order, z) = Kernel {
        facts: Facts {
            spellings: &["erfinv"],
            room: Some(|u, _| 1 - u.pow(2)),
            derivative: Some(|u, _| u.pi().sqrt() / 2 * Name::Erfinv.of(u).pow(2).exp()),
            at_zero: Some(0),
            cuts: &[[1.0, 0.0], [-1.0, 0.0], [3.0, 0.0]],
            cost: 30000.0,
            breaks: Some(|u, _| (1 - u) * (1 + u)),
            inverse: Some(|v, _| Name::Erf.of(v)),
            ..TYPED
        },
        value: |_, z| z.of(Unary::Erfinv),
        is_real_only: true,
        series: Some(|order, j| Some(erfinv_coefficient(order.term, j))),
        near: Some(|_, u| match gap(u, u.number(1)) {
            Some(gap) => Some(erfinv_near_one(-gap)),
            None => Some(-erfinv_near_one(gap(u, u.number(-1))?)),
        }),
        ..Kernel::PLAIN
    };
    analytic => (1.0 - z.abs()).is_positive();
    rough => (-(1.0 - z.abs().square()).log()).at_least(0.0).sqrt().disc();
}

kernel! {
    ErfinvFar(order, w) = Kernel {
        value: |_, w| match -1.0 / w {
            exponent if exponent.size() > DEEPEST => w.failed(),
            exponent => exponent.exp().of(Unary::Erfcinv).pow(&w.number(2.0)) * w,
        },
        ..FAR
    };
    analytic => share(w).0.is_some();
    rough => share(w);
}

/// e·u + 1, which vanishes at the branch point.
fn lambertw_room<'t>(u: Term<'t>, _: Term<'t>) -> Term<'t> {
    u.number(1).exp() * u + 1
}

fn lambertw_rough<R: Real>(z: &Wide<R>) -> Wide<R> {
    let re = z.number(-1.0).hull(&(1.0 + z.abs()).log());
    (re + Wide::pi().hull(&-Wide::pi()).times_i()).meet((3.0 * z).disc())
}

/// The disc about 0 on which the branch function is known to be analytic.
fn is_near_branch<R: Real>(p: &Wide<R>) -> bool {
    (0.375 - p.abs()).is_positive()
}

kernel! {
    Lambertw(order, z) = Kernel {
        facts: Facts {
            spellings: &["lambertw"],
            room: Some(lambertw_room),
            derivative: Some(|u, _| (-Name::Lambertw.of(u)).exp() / (1 + Name::Lambertw.of(u))),
            at_zero: Some(0),
            cuts: &[[-0.367_879_441_171_442_3, 0.0], [-2.0, 0.0]],
            cost: 1500.0,
            breaks: Some(lambertw_room),
            inverse: Some(|v, _| v * v.exp()),
            ..TYPED
        },
        value: |_, z| z.of(Unary::Lambertw),
        series: Some(|order, j| {
            let power = j.checked_sub(1).map_or(0.into(), |lower| Rational::from(-i64::from(j)).pow(lower));
            Some(order.term.number(power / factorial(j)))
        }),
        near: Some(|_, u| Some(Name::LambertwBranch.of((2 * small(lambertw_room(u, u))?).sqrt()))),
        far: [Some(|_, x| Some(x.log() * Name::LambertwFar.of(1 / x.log()))), None],
        ..Kernel::PLAIN
    };
    analytic => (z + z.number(-1.0).exp()).is_off_cut();
    rough => lambertw_rough(z);
}

kernel! {
    // W as a function of p = sqrt(2·(e·u + 1)).
    LambertwBranch(order, p) = Kernel {
        facts: Facts { cuts: &[[-std::f64::consts::SQRT_2, 0.0]], ..HIDDEN },
        value: |_, p| match p.re().is_positive() {
            true => ((p * p / 2.0 - 1.0) * p.number(-1.0).exp()).of(Unary::Lambertw),
            false => p.failed(),
        },
        series: Some(|order, j| {
            let (above, below) = *[(-1, 1), (1, 1), (-1, 3), (11, 72), (-43, 540)].get(j as usize)?;
            Some(ratio(order.term, above, below))
        }),
        ..Kernel::PLAIN
    };
    analytic => p.is_positive() || is_near_branch(p);
    rough => Wide::when(is_near_branch(p), || (2.0 * p).disc() - 1.0)
        .meet(Wide::when(p.is_positive(), || lambertw_rough(&(p.abs().square() / 4.0 + 0.5))));
}

kernel! {
    LambertwFar(order, w) = Kernel { value: |_, w| (1.0 / w).exp().of(Unary::Lambertw) * w, ..FAR };
    analytic => share(w).0.is_some();
    rough => share(w);
}
