/* The constants that steer the master, each with its reason. None can make a claim false: those
 * that could are in core/base/tolerances.h. Lengths and values are in natural units. */
#ifndef COORDINATOR_MASTER_PARAMETERS_H
#define COORDINATOR_MASTER_PARAMETERS_H

/* Groups and cuts */

/* Scenarios of one shape are much alike, and their sums lose little, so their groups only need to
 * keep the master's work in the cache. Blocks that differ in shape often touch few linking
 * variables each, and then a sum loses much. */
static const double GROUPS_OF_ONE_SHAPE = 1024;
static const double GROUPS_OF_MANY_SHAPES = 16384;

/* Pruning goes this far below the budget, so that it is rare. */
static const double PRUNED_SHARE = 0.75;

/* The oracle */

/* Iterative blocks are solved to these shares of the tolerance and of the predicted decrease. */
static const double ACCURACY_OF_TOLERANCE = 0.1;
static const double ACCURACY_OF_DECREASE = 0.01;

/* With fewer groups an eighth of a sweep cannot keep the ranks evenly busy. */
static const double LEAST_GROUPS_FOR_PARTS = 100;

/* Proximal control. A step is judged by the share of its predicted decrease that came true. */

/* Kiwiel (1990) takes the same share for a step after which the weight may fall. */
static const double GOOD_RATIO = 0.5;
static const double WEIGHT_AFTER_GOOD = 1.0 / 3;

/* No number of cuts makes the model of a curved function exact, so there the weight has to stand
 * for the curvature, and rises after every poor step. */
static const double CURVED_BAD_RATIO = 0.1;
static const double CURVED_FACTOR = 2;

/* Beyond this multiple of the first weight, steps would be lost in rounding. */
static const double MOST_WEIGHT = 1e6;

/* The first step is this share of the point's length, and at least one unit. An entry counts for at
 * most so many units: a larger one says more of its own unit than of the others. */
static const double FIRST_STEP = 0.1;
static const double LARGEST_ENTRY = 100;

/* A long step makes every block's basis stale, so steps are limited to this multiple of the last
 * good one, and to the length of one that lost more than this share. */
static const double LONGEST_AFTER_GOOD = 4;
static const double BAD_RATIO = -0.5;

/* One short step, as to a kink, says little: expected lengths fall by at most this at a time. */
static const double LENGTH_DROP = 3;

/* A step under this share of the longest is cramped. If it came true, the weight is to blame: it
 * was guessed from a gradient that may belong to a steep wall. */
static const double CRAMPED_SHARE = 0.05;
static const double EXACT_RATIO = 0.9;

/* The weight falls to no less than these shares of itself after a cramped step, and when the
 * model's minimum shows that it was too high. */
static const double LEAST_AFTER_CRAMPED = 0.01;
static const double LEAST_AFTER_MINIMUM = 0.1;

/* Penalty control */

/* The first coefficient is this many times the costs that it competes with. */
static const double PENALTY_OVER_COST = 10;

/* A predicted decrease under this share of the centre's penalty term puts the coefficients in
 * doubt.
 */
static const double DOUBTFUL_DECREASE = 0.1;

/* If the model's minimum is within this share of the penalty term, the coefficients that are needed
 * are at least the remaining share of the present ones. */
static const double PROVING_DECREASE = 0.5;

/* A good step that keeps this share of the penalty term, at a miss that is not slight, is following
 * the cost away from the feasible set. */
static const double KEPT_PENALTY = 0.9;
static const double SLIGHT_MISS = 1e-3;

/* A point that misses its rows by more than noise counts only after this many raises in vain: its
 * cost could otherwise lie below the optimum by more than the multipliers show. */
static const double RAISES_BEFORE_TOLERATING = 2;

/* Stopping */

/* The run has stalled after the first number of steps in a row without a new cut, or the second and
 * two for each variable without a gain of this share of the tolerance. */
static const double IDLE_STEPS = 4;
static const double BARREN_STEPS = 100;
static const double LEAST_GAIN = 0.01;

/* The searches for a feasible point and for a direction need only the sign of their optimum. */
static const double SIGN_GAP = 0.5;

/* The seconds that the last bound may take once the run has to stop. */
static const double LAST_BOUND_SECONDS = 0.5;

/* Doubts */

/* After so many raises without a feasible point, the model may have none. After a way so many times
 * the start's size, its cost may have no bound. Each starts a search that settles it. */
static const double RAISES_BEFORE_DOUBT = 4;
static const double WAY_BEFORE_DOUBT = 1e5;

/* Beyond this a double cannot tell a unit step, so a point so far out stands for infinity. */
static const double FARTHEST = 1e15;

/* A direction counts if it is this long in the unit box, and lowers the cost by this share of its
 * terms: RAY_TOLERANCE, with a margin. */
static const double LEAST_RAY = 0.1;
static const double LEAST_DESCENT = 1e-8;

/* The search for an interior point tries these margins, relative to the size of x, for so many
 * steps each. */
static const double WIDEST_MARGIN = 1e-1;
static const double MARGINS = 3;
static const double MARGIN_STEP = 1e-2;
static const double SLATER_STEPS = 40;

/* Warm-up */

/* Each sample has this share of the next one's blocks, so all together cost a seventh of a sweep a
 * step. The last has at least the smaller number of blocks, and any before it the larger. */
static const double SAMPLE_GROWTH = 8;
static const double LEAST_SAMPLE = 100;
static const double LEAST_SMALL_SAMPLE = 4;

/* A sample's search ends when it expects this share of what it has gained, or after so many steps.
 */
static const double SAMPLE_GAP = 0.01;
static const double SAMPLE_STEPS = 30;

/* The next optimum is about as far off as a sample's last step, or this share of its whole way. The
 * first steps there stay shorter still, while the model has few cuts. */
static const double WAY_SHARE = 0.1;
static const double LONGEST_AFTER_SAMPLE = 0.5;

/* The choice of method */

/* The r-algorithm's iterations grow with the variables, and the interior-point method's do not.
 * From this many on, that is the faster by far. */
static const double WIDE = 200;

/* Minimisers */

/* A run ends once a window of iterations adds less than this share to the decrease. The r-algorithm
 * gains about a digit in as many iterations as it has dimensions, and a window has a few more. */
static const double SETTLED_SHARE = 0.02;
static const double LEAST_WINDOW = 20;
static const double IDLE_WINDOWS = 4;
static const double MOST_WINDOWS = 9;
static const double LEAST_MINIMIZER_STEP = 1e-6;

/* The penalty on X, over the gradient's norm. Above 1 it is exact for a single constraint. It
 * rises if the projection onto X leaves less than this share of the decrease. */
static const double PROJECTED_SHARE = 0.9;
static const double FIRST_STEEPNESS = 2;
static const double STEEPER = 10;
static const double MOST_STEEPNESS = 1e8;

/* A run starts on the face of X that the gradient presses against. It
 * lets go of what a step of this share of the last length leaves. */
static const double RELEASING_STEP = 0.1;

/* A constraint is active within this share of the point's size, which a projection reaches. */
static const double ACTIVE_SHARE = 1e-10;

/* Line searches follow the hinges within this many of their recent motions from the top. Fewer
 * mislead the r-algorithm. The choice is made afresh every so many lines. */
static const double HINGE_REACH = 1.5;
static const double MOTION_DECAY = 0.6;
static const double LINES_PER_REFRESH = 10;

/* Laptin's direct scheme converges when a window of iterations gains under this share of the
 * tolerance or of the penalty term, and makes at most so many. Once it has gone this many times its
 * first point's length it may be following a ray. */
static const double DIRECT_GAIN = 0.02;
static const double DIRECT_WINDOWS = 40;
static const double DIRECT_WAY = 1e3;

/* The LP */

/* Its first allowance, in Newton matrices of the interior-point method, and at least. Setting up
 * counts so much for each entry. */
static const double LP_WORK = 2;
static const double LEAST_LP_WORK = 1e7;
static const double LP_ENTRY_WORK = 20;

/* Its box holds this many last steps, and grows tenfold between these multiples of the point. */
static const double FIRST_BOX = 4;
static const double BOX_GROWTH = 10;
static const double NARROWEST_BOX = 1e-7;
static const double WIDEST_BOX = 1e12;

/* The cuts that are left out may lift its value by this share of the tolerance. Rows are added at
 * most so many times. */
static const double LP_SHARE_OF_TOLERANCE = 1e-3;
static const double LP_ROUNDS = 500;

/* The interior-point method */

/* The usual share of the way to the boundary. It gives up at so short a step, or after so many. */
static const double TO_BOUNDARY = 0.995;
static const double LEAST_NEWTON_STEP = 1e-8;
static const double INTERIOR_STEPS = 80;

/* An equality is weighted as an active inequality whose multiplier is this many slopes, up to a
 * limit that leaves the flat directions some digits in the matrix. */
static const double EQUALITY_MULTIPLIER = 30;
static const double STIFFEST = 1e5;

/* A matrix that rounding has made indefinite gets these shares of its diagonal added, in turn. */
static const double FIRST_SHIFT = 1e-17;
static const double SHIFT_GROWTH = 1000;
static const double LAST_SHIFT = 1e-4;

/* It first takes only the cuts that had this weight in one of so many sweeps, and the variables
 * that are not fixed at a bound. The last attempt takes all. */
static const double LEAST_CUT_WEIGHT = 1e-3;
static const double RECENT_SWEEPS = 4;
static const double INTERIOR_ATTEMPTS = 3;

/* From this many variables on a step is dear enough to fix those that are within this share of a
 * step of their bound, and pressed against it by this share of the mean of such slopes. Kinks leave
 * about the last share of the decrease that their slopes promise. */
static const double LEAST_TO_FIX = 100;
static const double NEAR_SHARE = 0.1;
static const double FIRM_SHARE = 0.05;
static const double PULL_SHARE = 0.2;

/* A proposal is solved to this share of its decrease, and a bound to this of the tolerance. */
static const double ROUGH_SHARE = 0.5;
static const double BOUND_SHARE = 0.02;

/* For a bound the proximal term only keeps the step finite. Its slope must vanish against
 * DUAL_TOLERANCE for steps as long as the point. */
static const double VANISHING_WEIGHT = 1e-11;

/* A group over more than this share of the variables is stored over all of them, for BLAS. */
static const double WIDE_SHARE = 0.25;

#endif
