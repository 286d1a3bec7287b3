/* The r-algorithm's options and safeguards, and the line search. */
#include "core/linalg/vector.h"
#include "core/minimize/ralg.h"
#include "core/minimize/search.h"
#include "tests/support/nonsmooth.h"

#include <criterion/criterion.h>
#include <math.h>

static Minimum run(const Oracle *oracle, const MinimizerSettings *settings, double *x) {
    Context context = {0};
    Minimum minimum;
    cr_assert_eq(ralg_minimize(&context, oracle, settings, x, &minimum), RAVINE_OK);
    return minimum;
}

typedef struct {
    Kinked f; /* first, so that kinked_evaluate takes a KinkedLine */
    double x[KINKED_ROOM], direction[KINKED_ROOM], last[KINKED_ROOM], subgradient[KINKED_ROOM];
    int aims, probes, settles;
} KinkedLine;

static int aim(void *data, const double *x, const double *direction) {
    KinkedLine *line = data;
    cr_assert_eq(line->aims++, line->settles);
    cr_assert(line->probes == 0 || vector_distance(line->f.dimension, x, line->last) == 0);
    vector_copy(line->f.dimension, x, line->x);
    vector_copy(line->f.dimension, direction, line->direction);
    return RAVINE_OK;
}

static int probe(void *data, double t, double *value, double *slope) {
    KinkedLine *line = data;
    int n = line->f.dimension;
    line->probes++;
    vector_copy(n, line->x, line->last);
    vector_add(n, t, line->direction, line->last);
    kinked_evaluate(&line->f, line->last, value, line->subgradient);
    *slope = vector_dot(n, line->subgradient, line->direction);
    return RAVINE_OK;
}

static int settle(void *data, double *subgradient) {
    KinkedLine *line = data;
    line->settles++;
    cr_assert(vector_dot(line->f.dimension, line->subgradient, line->direction) >= 0);
    vector_copy(line->f.dimension, line->subgradient, subgradient);
    return RAVINE_OK;
}

Test(ralg, a_line_oracle_gives_the_same_run_with_one_evaluation) {
    static const LineOracle functions = {aim, probe, settle};
    for (int exact = 0; exact < 2; exact++) {
        KinkedLine line = {.f = kinked_function(5, 13, 0.1, 1e4)};
        MinimizerSettings settings = minimizer_defaults();
        settings.exact_search = exact;
        double x[KINKED_ROOM] = {0}, y[KINKED_ROOM] = {0};
        Minimum minimum =
            run(&(Oracle){13, kinked_evaluate, &functions, NULL, &line}, &settings, x);
        cr_assert(line.f.calls == line.probes + 1 && line.settles == minimum.iterations);
        run(&(Oracle){13, kinked_evaluate, .data = &line.f}, &settings, y);
        cr_assert(vector_distance(13, x, y) == 0 && minimum.value < 1e-7, "%g", minimum.value);
    }
}

Test(ralg, stays_in_the_span_of_its_basis) {
    enum { N = 9, RANK = 5 };
    Kinked f = kinked_function(6, N, 1, 3);
    double basis[RANK][N] = {{0}}, x[N];
    vector_copy(N, f.minimiser, x);
    for (int k = 0; k < RANK; k++) {
        basis[k][k] = 100;
        basis[k][k + 1] = -100;
        vector_add(N, 0.01 * (k + 1), basis[k], x);
    }
    x[N - 1] += 1;
    double before = 0, after = 0, last = x[N - 1], value, subgradient[N];
    for (int i = 0; i < N; i++)
        before += x[i];
    MinimizerSettings settings = minimizer_defaults();
    settings.basis = basis[0];
    settings.basis_size = RANK;
    Minimum minimum = run(&(Oracle){N, kinked_evaluate, .data = &f}, &settings, x);
    for (int i = 0; i < N; i++)
        after += x[i];
    cr_assert(fabs(after - before) < 1e-12 && x[N - 1] == last);
    vector_copy(N - 1, f.minimiser, x); /* another point of that plane */
    kinked_evaluate(&f, x, &value, subgradient);
    cr_assert(minimum.status == MINIMUM_CONVERGED && minimum.value <= value);
}

/* The ravine function, with a steep penalty on the distance from the unit box. */
static int walled_ravine(void *data, const double *x, double *value, double *subgradient) {
    const int n = *(int *)data;
    const double wall = 1e7;
    double outside[KINKED_ROOM] = {0};
    for (int i = 0; i < n; i++)
        outside[i] = x[i] - clamp(x[i], 0, 1);
    double distance = vector_norm(n, outside);
    *value = wall * distance;
    for (int i = 0; i < n; i++) {
        *value += pow(1.2, i) * fabs(x[i] - 1);
        subgradient[i] = copysign(pow(1.2, i), x[i] - 1);
    }
    vector_add(n, distance > 0 ? wall / distance : 0, outside, subgradient);
    return 0;
}

Test(ralg, does_not_drift_upwards_beside_a_steep_wall) {
    int n = 30;
    double x[KINKED_ROOM] = {0};
    MinimizerSettings settings = minimizer_defaults();
    settings.step_tolerance = 0;
    settings.iteration_limit = 100 * n;
    cr_assert(run(&(Oracle){n, walled_ravine, .data = &n}, &settings, x).value < 1e-6);
}

Test(ralg, outlives_the_underflow_of_its_matrix) {
    Kinked f = kinked_function(7, 2, 1, 3);
    vector_fill(2, 0, f.minimiser); /* so that rounding never ends the run */
    double x[2] = {1, 1};
    MinimizerSettings settings = minimizer_defaults();
    settings.step_tolerance = 1e-130;
    Minimum minimum = run(&(Oracle){2, kinked_evaluate, .data = &f}, &settings, x);
    cr_assert(minimum.status == MINIMUM_CONVERGED && minimum.value < 1e-120, "%g", minimum.value);
}

static int parabola(void *data, Probe *at) {
    ++*(int *)data;
    *at = (Probe){at->t, (at->t - 0.3) * (at->t - 0.3), 2 * (at->t - 0.3)};
    return RAVINE_OK;
}

static int wedge(void *data, Probe *at) {
    ++*(int *)data;
    double slope = at->t < 0.3 ? -1 : 1000;
    *at = (Probe){at->t, slope * (at->t - 0.3), slope};
    return RAVINE_OK;
}

static int exponential(void *data, Probe *at) {
    ++*(int *)data;
    double e = exp(40 * (at->t - 0.3));
    *at = (Probe){at->t, e - 40 * at->t, 40 * e - 40};
    return RAVINE_OK;
}

Test(search, is_exact_in_few_probes) {
    const struct {
        Prober *prober;
        int probes;
    } cases[] = {{parabola, 2}, {wedge, 2}, {exponential, 40}};
    for (int k = 0; k < 3; k++) {
        int probes = 0;
        Bracket bracket = {cases[k].prober, .data = &probes};
        cr_assert_eq(bracket_probe(&bracket, 0), RAVINE_OK);
        double first = bracket.low.value;
        cr_assert_eq(bracket_expand(&bracket, 0.25, 10), RAVINE_OK);
        probes = 0;
        cr_assert_eq(bracket_narrow(&bracket, first, 1e-10), RAVINE_OK);
        cr_assert(bracket.high.slope >= 0 && fabs(bracket.high.t - 0.3) < 1e-5);
        cr_assert_leq(probes, cases[k].probes, "case %d took %d", k, probes);
    }
}
