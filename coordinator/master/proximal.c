/* A proximal step on the cuts, found by one of the minimisers. */
#include "coordinator/master/hinges/hinges.h"
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <string.h>

/* A run ends once a window of iterations adds less than this share to the fall. The window and the
 * limit are in iterations for each dimension. */
static const double SETTLED_SHARE = 0.02, WINDOW = 1.5, ITERATIONS = 14;
enum { IDLE_WINDOWS = 4 };

/* If projecting onto X costs more than this share of the fall, its penalty was too low. */
static const double PROJECTION_LOSS = 0.1, STEEPER = 10, STEEPEST = 1e8;

/* With this many variables a run starts on the face of X that the gradient presses against. */
enum { LEAST_FOR_FACES = 25 };

/* Another run is made on a wider face until one adds less than this share to the fall. */
static const double WORTH_WIDENING = 0.1;
enum { RUN_LIMIT = 4 };

typedef struct {
    Hinges hinges; /* first, so that the hinges' oracles can take a Step */
    Face face;
    double slack; /* how far the model lies below the centre's value there */
    int window;
    double value_at_window;
    Arena arena;
    double *start, *subgradient;
    double *best, best_fall; /* over the runs, after projection */
} Step;

static bool has_settled(void *data, int iteration, const double *best, double best_value) {
    (void)best, (void)best_value;
    Step *step = data;
    if (iteration % step->window != 0)
        return false;
    double value = step->hinges.best_value, gain = step->value_at_window - value;
    step->value_at_window = value;
    Search *search = step->hinges.search;
    double fall = larger(step->slack - value, search_tolerance(search));
    /* From a kink the first windows may gain nothing, while the dilations learn its shape. */
    bool under_way = -value > SETTLED_SHARE * fall
                         ? gain > 0
                         : iteration >= search->pace.effort * IDLE_WINDOWS * step->window;
    return (under_way && gain <= SETTLED_SHARE * fall) || run_must_stop(search->run);
}

static int evaluate_and_count(void *data, const double *d, double *value, double *subgradient) {
    run_setup(((Step *)data)->hinges.search->run)->result->evaluations++;
    return hinges_evaluate(data, d, value, subgradient);
}

static int call_user_method(Search *search, Step *step, const UserMethod *user) {
    double length = search->pace.move;
    if (user->minimize(user->data, step->face.size, evaluate_and_count, step, length) != 0)
        return FAIL(search->context, RAVINE_CALLBACK_ERROR, "the method '%s' failed", user->name);
    return RAVINE_OK;
}

static bool is_ralg(const Search *search) {
    return strcmp(search->method->name, "ralg") == 0;
}

static int call_minimizer(Search *search, Step *step) {
    MinimizerSettings settings = minimizer_defaults();
    settings.iteration_limit = (int)(search->pace.effort * (ITERATIONS * step->face.size + 50));
    settings.first_step = search->pace.move;
    settings.step_tolerance = 1e-6 * search->pace.move;
    settings.value_tolerance = 0.01 * larger(search->fall / 10, search_tolerance(search));
    minimizer_apply_options(run_options(search->run), &settings);
    step->window = (int)(WINDOW * step->face.size + 20);
    step->value_at_window = 0;
    vector_fill(search->n, 0, step->start);
    Oracle oracle = {step->face.size, hinges_evaluate,
                     is_ralg(search) ? hinges_line_oracle() : NULL, has_settled, step};
    Minimum minimum;
    TRY(minimizer_find(search->method->name)(search->context, &oracle, &settings, step->start,
                                             &minimum));
    run_setup(search->run)->result->evaluations += minimum.evaluations;
    double value; /* the record may rest on the followed hinges alone */
    return hinges_evaluate(step, step->start, &value, step->subgradient);
}

/* Sets the candidate and its fall. *sound is false if the projection lost much. */
static int run_on_face(Search *search, Step *step, bool *sound) {
    hinges_free(&step->hinges);
    TRY(face_find_basis(&step->face));
    TRY(hinges_create(search, &step->face, &step->hinges));
    double value;
    TRY(hinges_evaluate(step, step->hinges.best, &value, step->subgradient));
    const UserMethod *user = search->method->user;
    if (step->face.size > 0)
        TRY(user ? call_user_method(search, step, user) : call_minimizer(search, step));
    const double *d = step->hinges.best;
    face_to_space(&step->face, d, search->candidate);
    vector_add(search->n, 1, search->centre.z, search->candidate);
    double hoped = step->slack - step->hinges.best_value +
                   search->pace.weight / 2 * vector_dot(step->face.size, d, d);
    TRY(search_settle_candidate(search));
    *sound = search->fall >= (1 - PROJECTION_LOSS) * hoped || hoped <= search_tolerance(search);
    return RAVINE_OK;
}

static int make_runs(Search *search, Step *step) {
    bool on_faces = search->n >= LEAST_FOR_FACES && is_ralg(search);
    TRY(face_create(&search->region, on_faces ? search->centre.z : NULL, &step->face));
    int released = 0;
    if (on_faces)
        TRY(face_release(&step->face, search->centre.z, search->pace.pressure,
                         search->pace.move / 10, &released));
    for (int run = 0; run < RUN_LIMIT; run++) {
        bool sound;
        TRY(run_on_face(search, step, &sound));
        bool paid = search->fall - step->best_fall > WORTH_WIDENING * search->fall || run == 0;
        if (search->fall > step->best_fall) {
            step->best_fall = search->fall;
            vector_copy(search->n, search->candidate, step->best);
        }
        if (!sound) {
            search->pace.steepness = smaller(search->pace.steepness * STEEPER, STEEPEST);
            continue;
        }
        if (on_faces) {
            hinges_mean_subgradient(&step->hinges, search->pace.pressure);
            TRY(face_release(&step->face, search->candidate, search->pace.pressure,
                             search->pace.move / 10, &released));
        }
        if (released == 0 || !paid)
            break;
    }
    vector_copy(search->n, step->best, search->candidate);
    search->fall = step->best_fall;
    return RAVINE_OK;
}

int propose_by_minimizer(Search *search) {
    double value;
    TRY(search_model_value(search, search->centre.z, &value));
    Step step = {.slack = search->centre.value - value, .best_fall = search->centre.value - value};
    double **vectors[] = {&step.start, &step.subgradient, &step.best};
    for (int i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = ARENA_NEW(&step.arena, double, search->n);
    int code = arena_check(search->context, &step.arena);
    if (code == RAVINE_OK) {
        vector_copy(search->n, search->centre.z, step.best);
        code = make_runs(search, &step);
    }
    hinges_free(&step.hinges);
    face_free(&step.face);
    arena_free(&step.arena);
    return code;
}
