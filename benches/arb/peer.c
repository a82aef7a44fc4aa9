/* The benchmark's integrals for Arb's acb_calc_integrate, with compiled integrands.
 *
 *   peer                      lists the cases: name, formula and ranges, separated by tabs
 *   peer NAME DIGITS SIZE     prints seconds, midpoint and radius; SIZE is about log2 |integral|
 *
 * A double integral nests two calls, the inner one over the unit interval. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "acb_calc.h"

typedef acb_srcptr value;
typedef value (*function)(value x, value y);

static slong precision, goal;
/* Whether the integrator wants to know that the function is analytic on its argument. */
static int analytic;
static acb_struct pool[64];
static int used;

#define UNARY(name, call) static value name(value a) { acb_ptr r = pool + used++; call; return r; }
#define BINARY(name) static value name(value a, value b) { acb_ptr r = pool + used++; acb_##name(r, a, b, precision); return r; }
#define WITH(name, op) static value name(value a, slong n) { acb_ptr r = pool + used++; acb_##op(r, a, n, precision); return r; }
BINARY(add) BINARY(sub) BINARY(mul)
WITH(plus, add_si) WITH(times, mul_si) WITH(over, div_si) WITH(power, pow_ui)
UNARY(Neg, acb_neg(r, a))
UNARY(Inv, acb_inv(r, a, precision))
UNARY(Sqr, acb_sqr(r, a, precision))
UNARY(Exp, acb_exp(r, a, precision))
UNARY(Sin, acb_sin(r, a, precision))
UNARY(Cos, acb_cos(r, a, precision))
UNARY(Sech, acb_sech(r, a, precision))
UNARY(Sqrt, acb_sqrt_analytic(r, a, analytic, precision))
UNARY(Log, acb_log_analytic(r, a, analytic, precision))
/* The cuts of atan lie on the imaginary axis. */
UNARY(Atan, if (analytic && arb_contains_zero(acb_realref(a))) acb_indeterminate(r); else acb_atan(r, a, precision))

static value ratio(slong numerator, slong denominator) {
    acb_ptr r = pool + used++;
    acb_set_si(r, numerator);
    if (denominator != 1) acb_div_si(r, r, denominator, precision);
    return r;
}
#define N(n) ratio(n, 1)
#define CIRCLE Sqrt(sub(N(1), Sqr(x)))
#define GAUSS(a, b) Exp(Neg(add(Sqr(a), Sqr(b))))
#define SPIKE(rate, centre, n) power(Sech(plus(times(x, rate), -(centre))), n)

/* Name, formula and ranges as sincert reads them; integrand, outer limits and inner limits for Arb. */
#define CASES(X) \
    X(paper_1, "1/(x+y+1/2)\tx=0..sqrt(2)\ty=0..x^2/2", Inv(add(add(x, y), ratio(1, 2))), N(0), Sqrt(N(2)), N(0), over(Sqr(x), 2)) \
    X(x_exp_y, "x*exp(y)\tx=0..1\ty=0..x^2", mul(x, Exp(y)), N(0), N(1), N(0), Sqr(x)) \
    X(gauss_triangle, "exp(-x^2-y^2)\tx=0..2\ty=0..x", GAUSS(x, y), N(0), N(2), N(0), x) \
    X(quarter_disc, "1\tx=0..1\ty=0..sqrt(1-x^2)", N(1), N(0), N(1), N(0), CIRCLE) \
    X(under_exp, "log(y)\tx=0..1\ty=1..exp(x)", Log(y), N(0), N(1), N(1), Exp(x)) \
    X(cos_xy, "cos(x*y)\tx=0..1\ty=0..1", Cos(mul(x, y)), N(0), N(1), N(0), N(1)) \
    X(two_wavy_edges, "1/(x^2+2*y^2+1)\tx=-1..1\ty=-1+sin(3*x)/16..1+sin(5*x)/16", Inv(plus(add(Sqr(x), times(Sqr(y), 2)), 1)), \
      N(-1), N(1), plus(over(Sin(times(x, 3)), 16), -1), plus(over(Sin(times(x, 5)), 16), 1)) \
    X(gauss_bump, "exp(-((x-4)^2+(y-1)^2))\tx=0..5\ty=0..5", GAUSS(plus(x, -4), plus(y, -1)), N(0), N(5), N(0), N(5)) \
    X(root_of_sum, "sqrt(x+y)\tx=0..0.1\ty=0..x", Sqrt(add(x, y)), N(0), ratio(1, 10), N(0), x) \
    X(gauss_disc, "exp(-x^2-y^2)\tx=-1..1\ty=-sqrt(1-x^2)..sqrt(1-x^2)", GAUSS(x, y), N(-1), N(1), Neg(CIRCLE), CIRCLE) \
    X(between_curves, "x*y\tx=0..1\ty=x^2..sqrt(x)", mul(x, y), N(0), N(1), Sqr(x), Sqrt(x)) \
    X(inner_range_first, "exp(x*y)\tx=0..y\ty=0..1", Exp(mul(x, y)), N(0), N(1), N(0), x) \
    X(chirp, "(y+1)*exp(x)*sin(16*y-4*(x+1)^2)\tx=-1..1\ty=-1..1", \
      mul(mul(plus(y, 1), Exp(x)), Sin(sub(times(y, 16), times(Sqr(plus(x, 1)), 4)))), N(-1), N(1), N(-1), N(1)) \
    X(ridge, "1/(x+y+0.001)\tx=0..1\ty=0..1", Inv(add(add(x, y), thousandth)), N(0), N(1), N(0), N(1)) \
    X(arctangent, "4/(1+x^2)\tx=0..1", times(Inv(plus(Sqr(x), 1)), 4), N(0), N(1), NULL, NULL) \
    X(circle, "4*sqrt(1-x^2)\tx=0..1", times(CIRCLE, 4), N(0), N(1), NULL, NULL) \
    X(rump, "sin(x+exp(x))\tx=0..8", Sin(add(x, Exp(x))), N(0), N(8), NULL, NULL) \
    X(spikes, "sech(10*(x-0.2))^2+sech(100*(x-0.4))^4+sech(1000*(x-0.6))^6\tx=0..1", \
      add(add(SPIKE(10, 2, 2), SPIKE(100, 40, 4)), SPIKE(1000, 600, 6)), N(0), N(1), NULL, NULL) \
    X(ahmed, "atan(sqrt(2+x^2))/((1+x^2)*sqrt(2+x^2))\tx=0..1", ahmed(Sqr(x)), N(0), N(1), NULL, NULL)

static acb_t thousandth;

static value ahmed(value square) {
    value root = Sqrt(plus(square, 2));
    return mul(Atan(root), Inv(mul(plus(square, 1), root)));
}

#define FUNCTION(name, body) static value name(value x, value y) { return body; }
#define DEFINE(name, text, f, a, b, p, q) \
    FUNCTION(name##_f, f) FUNCTION(name##_a, a) FUNCTION(name##_b, b) FUNCTION(name##_p, p) FUNCTION(name##_q, q)
CASES(DEFINE)

#define ENTRY(name, text, ...) {#name, text, name##_f, name##_a, name##_b, name##_p, name##_q},
static const struct integral { const char *name, *text; function f, a, b, p, q; } cases[] = {CASES(ENTRY)}, *chosen;

static mag_t tolerance;
static acb_calc_integrate_opt_t options;

/* Returns 0 where the case has no such function. */
static int evaluate(acb_ptr out, function f, value x, value y, int check) {
    used = 0;
    analytic = check;
    value result = f(x, y);
    if (result) acb_set(out, result);
    return result != NULL;
}

/* The outer point, the inner range there, and whether the outer call asked for analyticity. */
static struct { value x; acb_t start, length; int check; } line;

static int along_line(acb_ptr out, value t, void *unused, slong order, slong bits) {
    static acb_t y;
    acb_mul(y, line.length, t, bits);
    acb_add(y, y, line.start, bits);
    evaluate(out, chosen->f, line.x, y, order || line.check);
    return 0;
}

/* Measure times range, on part `index` of 2^level, halved while that is not finite. */
static void add_range(acb_ptr sum, slong index, slong level) {
    static acb_t t, range;
    acb_set_si(t, 2 * index + 1);
    mag_one(arb_radref(acb_realref(t)));
    acb_mul_2exp_si(t, t, -level - 1);
    along_line(range, t, NULL, 0, precision);
    if (acb_is_finite(range) || level == 12) {
        acb_mul_2exp_si(range, range, -level);
        acb_add(sum, sum, range, precision);
        return;
    }
    for (int half = 0; half < 2 && acb_is_finite(sum); half++) add_range(sum, 2 * index + half, level + 1);
}

static int across(acb_ptr out, value x, void *unused, slong order, slong bits) {
    static acb_t zero, one;
    if (!evaluate(line.start, chosen->p, x, NULL, order)) return !evaluate(out, chosen->f, x, NULL, order);
    evaluate(line.length, chosen->q, x, NULL, order);
    acb_sub(line.length, line.length, line.start, bits);
    line.x = x;
    line.check = order;
    /* On a wide ball only a bound is wanted, and an adaptive inner call could never converge. */
    if (order || mag_cmp_2exp_si(arb_radref(acb_realref(x)), 8 - bits) > 0) {
        acb_zero(out);
        for (int quarter = 0; quarter < 4 && acb_is_finite(out); quarter++) add_range(out, quarter, 2);
    } else {
        acb_one(one);
        acb_calc_integrate(out, along_line, NULL, zero, one, goal, tolerance, options, bits);
    }
    acb_mul(out, out, line.length, bits);
    return 0;
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

int main(int count, char **arguments) {
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        if (count < 4) printf("%s\t%s\n", cases[index].name, cases[index].text);
        else if (!strcmp(arguments[1], cases[index].name)) chosen = cases + index;
    }
    if (!chosen) return count >= 4;

    double start = now();
    static acb_t a, b, result;
    goal = atoi(arguments[2]) * 3.3220 + 6;
    precision = FLINT_MAX(64, goal + 18);
    mag_set_ui_2exp_si(tolerance, 1, atoi(arguments[3]) - goal);
    acb_calc_integrate_opt_init(options);
    options->eval_limit = 100000000;
    options->depth_limit = 20 * precision;
    acb_set(thousandth, ratio(1, 1000));
    evaluate(a, chosen->a, NULL, NULL, 0);
    evaluate(b, chosen->b, NULL, NULL, 0);
    acb_calc_integrate(result, across, NULL, a, b, goal, tolerance, options, precision);
    double seconds = now() - start;

    arb_srcptr real = acb_realref(result);
    printf("%.7f %.17g %.3g\n", seconds, arf_get_d(arb_midref(real), ARF_RND_NEAR), mag_get_d(arb_radref(real)));
    return !arb_is_finite(real);
}
