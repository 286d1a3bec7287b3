/* The r-algorithm on x'Ax/2 with an exact search. The test rebuilds B from the gradients that the
 * run saw, requires that the run's directions are those of this B, and studies A_k = B'AB. */
#include "core/base/random.h"
#include "core/linalg/vector.h"
#include "core/minimize/ralg.h"

#include <criterion/criterion.h>
#include <math.h>

void dsyev_(const char *job, const char *triangle, const int *order, double *matrix,
            const int *stride, double *eigenvalues, double *work, const int *work_size, int *info,
            size_t job_length, size_t triangle_length);

enum { ROOM = 8, STEPS = 12 };

typedef struct {
    double trace, determinant, condition;
    double gradient_norm;
} Spectrum;

typedef struct {
    int n, steps;
    double gamma;
    double a[ROOM][ROOM], b[ROOM][ROOM]; /* b holds B's columns */
    double x[ROOM], direction[ROOM], gradient[ROOM], previous[ROOM];
    Spectrum spectra[STEPS + 1];
} DilationRecord;

static Spectrum find_spectrum(const DilationRecord *study) {
    const int n = study->n, stride = ROOM, work_size = 8 * ROOM;
    double product[ROOM][ROOM] = {{0}}, eigenvalues[ROOM], work[8 * ROOM];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                product[i][j] += study->b[i][k] * vector_dot(n, study->a[k], study->b[j]);
    int info;
    dsyev_("N", "U", &n, product[0], &stride, eigenvalues, work, &work_size, &info, 1, 1);
    cr_assert_eq(info, 0);
    Spectrum spectrum = {0, 1, eigenvalues[n - 1] / eigenvalues[0],
                         vector_norm(n, study->gradient)};
    for (int i = 0; i < n; i++) {
        spectrum.trace += eigenvalues[i];
        spectrum.determinant *= eigenvalues[i];
    }
    return spectrum;
}

/* Stores r = B'v, normalised, and Br. */
static void map(const DilationRecord *study, const double *v, double *r, double *mapped) {
    int n = study->n;
    for (int k = 0; k < n; k++)
        r[k] = vector_dot(n, study->b[k], v);
    vector_scale(n, 1 / vector_norm(n, r), r);
    vector_fill(n, 0, mapped);
    for (int k = 0; k < n; k++)
        vector_add(n, r[k], study->b[k], mapped);
}

static int evaluate(void *data, const double *x, double *value, double *gradient) {
    DilationRecord *study = data;
    for (int i = 0; i < study->n; i++)
        study->gradient[i] = gradient[i] = vector_dot(study->n, study->a[i], x);
    *value = vector_dot(study->n, x, gradient) / 2;
    return RAVINE_OK;
}

static int aim(void *data, const double *x, const double *direction) {
    DilationRecord *study = data;
    double r[ROOM], expected[ROOM];
    map(study, study->gradient, r, expected);
    vector_add(study->n, 1, direction, expected);
    cr_assert(study->gamma > 0.999 ||
              vector_norm(study->n, expected) < 1e-7 * vector_norm(study->n, direction));
    vector_copy(study->n, x, study->x);
    vector_copy(study->n, direction, study->direction);
    vector_copy(study->n, study->gradient, study->previous);
    return RAVINE_OK;
}

static int probe(void *data, double t, double *value, double *slope) {
    DilationRecord *study = data;
    double x[ROOM], gradient[ROOM];
    vector_copy(study->n, study->x, x);
    vector_add(study->n, t, study->direction, x);
    evaluate(data, x, value, gradient);
    *slope = vector_dot(study->n, gradient, study->direction);
    return RAVINE_OK;
}

static int settle(void *data, double *gradient) {
    DilationRecord *study = data;
    double r[ROOM], mapped[ROOM];
    vector_copy(study->n, study->gradient, gradient);
    vector_add(study->n, -1, gradient, study->previous);
    map(study, study->previous, r, mapped);
    for (int k = 0; k < study->n; k++)
        vector_add(study->n, -study->gamma * r[k], mapped, study->b[k]);
    study->spectra[++study->steps] = find_spectrum(study);
    return RAVINE_OK;
}

/* Returns the last value over the first. */
static double observe(DilationRecord *study, int seed, int steps) {
    Random random = random_stream(seed, study->n);
    double x[ROOM], v[ROOM] = {0}, first;
    for (int k = 0; k < study->n; k++) {
        for (int i = 0; i < study->n; i++)
            v[i] = random_normal(&random);
        for (int i = 0; i < study->n; i++)
            vector_add(study->n, v[i], v, study->a[i]);
        study->a[k][k] += 0.01;
        study->b[k][k] = 1;
        x[k] = random_normal(&random);
    }
    evaluate(study, x, &first, v);
    study->spectra[0] = find_spectrum(study);
    static const LineOracle line = {aim, probe, settle};
    MinimizerSettings settings = minimizer_defaults();
    settings.dilation = 1 / (1 - study->gamma);
    settings.exact_search = true;
    settings.iteration_limit = steps;
    settings.step_tolerance = 0;
    Context context = {0};
    Minimum minimum;
    Oracle oracle = {study->n, evaluate, &line, .data = study};
    cr_assert_eq(ralg_minimize(&context, &oracle, &settings, x, &minimum), RAVINE_OK);
    cr_assert_eq(study->steps, steps);
    return minimum.value / first;
}

Test(quadratics, proposition_2_1) {
    for (int seed = 0; seed < 200; seed++) {
        DilationRecord study = {.n = 2 + seed % 7, .gamma = 0.1 + 0.1 * (seed % 8)};
        observe(&study, seed, STEPS);
        double factor = (1 - study.gamma) * (1 - study.gamma);
        for (const Spectrum *s = study.spectra + 1; s <= study.spectra + STEPS; s++) {
            cr_assert(s->trace < s[-1].trace, "seed %d", seed);
            cr_assert(fabs(s->determinant / s[-1].determinant - factor) < 1e-9, "seed %d", seed);
            cr_assert(s->condition <= s[-1].condition / factor * (1 + 1e-9), "seed %d", seed);
        }
    }
}

Test(quadratics, theorem_2_6) {
    int rises = 0, checked = 0;
    for (int seed = 0; seed < 500; seed++) {
        DilationRecord study = {.n = 2, .gamma = 0.5};
        observe(&study, seed, STEPS);
        for (const Spectrum *s = study.spectra + 2; s <= study.spectra + STEPS; s++) {
            /* Convergence here is superlinear, and soon leaves only the search's own error. */
            if (s[-1].gradient_norm < 1e-5 * study.spectra[0].gradient_norm)
                break;
            checked++;
            cr_assert(s->condition < s[-2].condition * (1 + 1e-9), "seed %d", seed);
            rises += s->condition > 1.1 * s[-1].condition;
        }
    }
    cr_assert_gt(checked, 1000);
    cr_assert_gt(rises, 0, "a single step can raise the condition number");
}

Test(quadratics, full_dilation_ends_in_n_steps) {
    for (int seed = 0; seed < 50; seed++) {
        DilationRecord study = {.n = 2 + seed % 7, .gamma = 1 - 1e-6};
        cr_assert(observe(&study, seed, study.n) < 1e-12, "seed %d", seed);
    }
}
