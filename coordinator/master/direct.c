/* Laptin's scheme to the letter: the r-algorithm on the penalised function itself, with a sweep at
 * every trial point. The cuts serve only to prove the bound. */
#include "coordinator/master/face.h"
#include "coordinator/master/penalty_rules.h"
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"
#include "core/minimize/minimizer.h"

#include <math.h>

/* Ends the r-algorithm's run from within its oracle. */
enum { RUN_ENDED = -1 };

/* The run has converged when a window of iterations gains less than this share of the tolerance, or
 * of the penalty paid: then only a raise can make the point feasible. */
static const double SHARE_OF_TOLERANCE = 0.02, SHARE_OF_PAID = 0.01;

/* A run that has travelled this many times its first point's length may be following a ray. */
static const double FAR = 1e3;

typedef struct {
    Search *search;
    double steepness; /* of the penalty on X */
    double record, paid_at_record;
    int window;
    double record_at_window;
    double farthest;
    int raises;
} Descent;

static int evaluate(void *data, const double *z, double *value, double *subgradient) {
    Descent *descent = data;
    Search *search = descent->search;
    TRY(search_visit(search, z, (Visit){0}));
    if (search->state != SEARCH_RUNNING || search->last.value == INFINITY)
        return RUN_ENDED;
    vector_copy(search->n, search->gradient, subgradient);
    *value =
        search->last.value +
        descent->steepness * region_excess(&search->region, z, descent->steepness, subgradient);
    if (*value < descent->record) {
        descent->record = *value;
        descent->paid_at_record = search->last.paid;
    }
    TRY(raise_by_laptin(search));
    bool far = vector_norm(search->n, z) > descent->farthest;
    return far || search->raises > descent->raises ? RUN_ENDED : RAVINE_OK;
}

static bool has_converged(void *data, int iteration, const double *best, double best_value) {
    (void)best;
    Descent *descent = data;
    if (iteration % descent->window != 0)
        return false;
    double gain = descent->record_at_window - best_value;
    descent->record_at_window = best_value;
    return gain > 0 && gain <= larger(SHARE_OF_TOLERANCE * search_tolerance(descent->search),
                                      SHARE_OF_PAID * descent->paid_at_record);
}

static int descend_on(Search *search, Face *face, Descent *descent) {
    TRY(face_create(&search->region, NULL, face));
    TRY(face_find_basis(face));
    descent->window = face->size + 10;
    Oracle oracle = {search->n, evaluate, NULL, has_converged, descent};
    MinimizerSettings settings = minimizer_defaults();
    settings.iteration_limit = 40 * descent->window;
    settings.first_step = search->pace.move;
    settings.basis = face->basis;
    settings.basis_size = face->size;
    minimizer_apply_options(run_options(search->run), &settings);
    Minimum minimum;
    int code =
        minimizer_find("ralg")(search->context, &oracle, &settings, search->candidate, &minimum);
    return code == RUN_ENDED ? RAVINE_OK : code;
}

int propose_directly(Search *search) {
    vector_copy(search->n, search->centre.z, search->candidate);
    search->fall = 0;
    /* Near the optimum the step to the bound's vertex is what makes the point exactly feasible. */
    if (search->n == 0 || search->centre.value - search->proof.bound <= search_tolerance(search))
        return RAVINE_OK;
    Descent descent = {.search = search,
                       .steepness =
                           search->pace.steepness *
                           larger(search->first_slope, vector_norm(search->n, search->gradient)),
                       .record = INFINITY,
                       .record_at_window = search->centre.value,
                       .farthest = FAR * larger(vector_norm(search->n, search->centre.z), 1),
                       .raises = search->raises};
    Face face;
    int code = descend_on(search, &face, &descent);
    face_free(&face);
    TRY(code);
    ProjectionStatus status;
    TRY(region_project(&search->region, search->candidate, &status));
    if (search->state != SEARCH_RUNNING || status != PROJECTION_FOUND)
        return RAVINE_OK;
    Point before = search->centre;
    TRY(search_visit(search, search->candidate, (Visit){0}));
    if (search->last.value > descent.record + search_tolerance(search))
        search->pace.steepness *= 10;
    if (search->last.value >= before.value || search->state != SEARCH_RUNNING)
        return RAVINE_OK;
    search->pace.move = larger(vector_distance(search->n, search->last.z, search->centre.z) / 10,
                               1e-3 * search->pace.move);
    TRY(search_move_centre(search));
    search->pace.ratio = 1;
    return raise_after_sweep(search, &before);
}
