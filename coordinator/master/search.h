/* The master's loop towards one goal, on rank 0: propose a point from the cuts, sweep it, move the
 * centre, and try to prove a bound. */
#ifndef COORDINATOR_MASTER_SEARCH_H
#define COORDINATOR_MASTER_SEARCH_H

#include "coordinator/master/bundle.h"
#include "coordinator/master/region.h"
#include "coordinator/pool/records.h"
#include "coordinator/pool/sweep.h"

typedef struct Method Method;

typedef enum {
    SEARCH_RUNNING,
    SEARCH_CONVERGED, /* the bound is within the tolerance of the best point or, for the goals other
                         than the cost, of the centre */
    SEARCH_FOUND,     /* a feasible point, or a direction of descent, as the goal may be */
    SEARCH_STOPPED,   /* by a limit or a request */
    SEARCH_STALLED,
    SEARCH_EMPTY_BLOCK,
    SEARCH_UNBOUNDED_BLOCK
} SearchState;

/* A point that has been swept. */
typedef struct {
    double *z;
    double value; /* cost + paid; INFINITY if it is not known */
    double cost, paid;
    double excess, debt, violation, miss; /* as in a Tally, with those of X */
    bool violated;                        /* by more than noise */
} Point;

/* Multipliers that prove a lower bound. */
typedef struct {
    double bound;
    double *point;       /* where f0 was linearised */
    double *row_dual;    /* of the region's rows */
    double size;         /* of the terms that were added to get the bound */
    double *multipliers; /* of each group: the mean of its cuts' own */
    CutWeight *weights;
    int weight_count, capacity;
} Proof;

/* A step is good if over this share of its predicted fall comes true. */
#define GOOD_RATIO 0.5

/* What the steps so far say about the next one. */
typedef struct {
    double ratio;   /* of the last actual fall to the predicted one */
    int good_steps; /* in a row */
    double weight;  /* u in the proximal term (u/2)|z - centre|^2 */
    double first_weight;
    double move;      /* the length of the last step */
    double reach;     /* the longest next step */
    bool cramped;     /* the last step was far shorter than that */
    double radius;    /* of the trust region of the L-shaped method */
    bool confined;    /* the proposal was held back by that region */
    double steepness; /* of the penalty on X, over the gradient's norm */
    double effort;    /* a factor on the iterations that a minimiser may make */
    double *pressure; /* the gradient that last pressed the step against X */
} Pace;

typedef struct Search {
    Run *run;
    Context *context;
    const Method *method;
    int n;
    Goal goal;
    double margin;
    int sample;
    bool record;
    const char *phase;
    SearchState state;

    Region region;
    Bundle bundle;
    Arena arena;

    Point centre, last;
    Point best;       /* among the feasible points */
    double *gradient; /* of the penalised function at the last point */
    Tally tally;      /* of the last sweep */
    double *origin;   /* the first centre */
    double first_value, first_slope;

    double *candidate;
    double fall; /* from the centre's value to the model's at the candidate */
    Pace pace;

    bool lp_is_slow; /* it ran out of work for a bound, and cuts only grow in number */
    Proof proof;
    Bytes tangent_points; /* of a quadratic f0; a tangent's `sweep` is its point's position */
    double *row_dual, *scratch;

    int steps;
    int new_cuts;      /* from the last sweep */
    int idle_steps;    /* in a row, that changed nothing */
    int barren_steps;  /* in a row, that gained little */
    int raises;        /* of the penalties, by the master */
    int raises_within; /* those made at a violation within the tolerance */
} Search;

/* The caller frees the search, after a failure too. */
int search_create(Run *run, Goal goal, Search *search);
void search_free(Search *search);

/* Restates the cuts, the candidate and the best point, which were found in other units. */
void search_convert(Search *search, const Units *from);

/* Gathers the blocks' floors, and sweeps the candidate as the first centre. */
int search_begin(Search *search);
int search_step(Search *search);

/* Steps until the state changes, or gives up as stalled after `step_limit` steps. */
int search_finish(Search *search, int step_limit);

/* How far the bound may lie below the value. */
double search_tolerance(const Search *search);

bool search_gap_is_closed(const Search *search);

/* The model's value at z. Leaves the bundle evaluated there. */
int search_model_value(Search *search, const double *z, double *value);

/* Sets the fall at the candidate. */
int search_measure_fall(Search *search);

/* Projects the candidate onto X, or failing that takes the centre, and sets the fall there. */
int search_settle_candidate(Search *search);

typedef struct {
    double retreat;   /* as in a Query */
    bool may_give_up; /* once a part of the sweep shows that z is worse than the centre */
} Visit;

/* Sweeps z into `last`, stores its cuts, and keeps it if it is the best feasible point. */
int search_visit(Search *search, const double *z, Visit visit);
int search_move_centre(Search *search);
int search_gather_floors(Search *search);
void point_copy(int n, const Point *from, Point *to);

/* Adds the tangent of the nonlinear part of f0 at z. */
int search_add_tangent(Search *search, const double *z, bool *added);

#endif
