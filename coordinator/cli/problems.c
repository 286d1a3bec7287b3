/* The functions, starts and optima of the test problems. */
#include "coordinator/cli/problems.h"

#include <math.h>
#include <string.h>

enum { SHOR_PIECES = 10, MAXQUAD_PIECES = 5, MAXQUAD_DIMENSION = 10 };

/* Each variable of the ravine function weighs this much more than the one before. */
static const double RAVINE_RATIO = 1.2;

/* A smooth function of two variables at one point. */
typedef struct {
    double value, d1, d2;
} Piece;

static double square(double x) {
    return x * x;
}

static double sign(double x) {
    return (x > 0) - (x < 0);
}

static Piece higher(Piece a, Piece b) {
    return b.value > a.value ? b : a;
}

static double add_piece(Piece piece, double *g) {
    g[0] += piece.d1;
    g[1] += piece.d2;
    return piece.value;
}

/* The two pieces that CB2 and CB3 share, and a third. */
static double charalambous_bandler(const double *x, Piece third, double *g) {
    double e = 2 * exp(x[1] - x[0]);
    Piece bowl = {square(2 - x[0]) + square(2 - x[1]), 2 * (x[0] - 2), 2 * (x[1] - 2)};
    return add_piece(higher(third, higher(bowl, (Piece){e, -e, e})), g);
}

static double cb2(const Instance *instance, const double *x, double *g) {
    (void)instance;
    Piece third = {square(x[0]) + pow(x[1], 4), 2 * x[0], 4 * pow(x[1], 3)};
    return charalambous_bandler(x, third, g);
}

static double cb3(const Instance *instance, const double *x, double *g) {
    (void)instance;
    Piece third = {pow(x[0], 4) + square(x[1]), 4 * pow(x[0], 3), 2 * x[1]};
    return charalambous_bandler(x, third, g);
}

static double dem(const Instance *instance, const double *x, double *g) {
    (void)instance;
    Piece wedge = {5 * fabs(x[0]) + x[1], 5 * sign(x[0]), 1};
    Piece bowl = {square(x[0]) + square(x[1]) + 4 * x[1], 2 * x[0], 2 * x[1] + 4};
    return add_piece(higher(wedge, bowl), g);
}

static double ql(const Instance *instance, const double *x, double *g) {
    (void)instance;
    Piece first = {10 * (4 - 4 * x[0] - x[1]), -40, -10};
    Piece second = {10 * (6 - x[0] - 2 * x[1]), -10, -20};
    return add_piece((Piece){square(x[0]) + square(x[1]), 2 * x[0], 2 * x[1]}, g) +
           add_piece(higher((Piece){0}, higher(first, second)), g);
}

/* r = x1^2 + x2^2 - 1, times `inside` where it is negative and `outside` elsewhere. */
static double add_circle(const double *x, double inside, double outside, double *g) {
    double r = square(x[0]) + square(x[1]) - 1, weight = r > 0 ? outside : inside;
    return add_piece((Piece){weight * r, 2 * weight * x[0], 2 * weight * x[1]}, g);
}

static double lq(const Instance *instance, const double *x, double *g) {
    (void)instance;
    return add_piece((Piece){-x[0] - x[1], -1, -1}, g) + add_circle(x, 0, 1, g);
}

static double mifflin1(const Instance *instance, const double *x, double *g) {
    (void)instance;
    return add_piece((Piece){-x[0], -1, 0}, g) + add_circle(x, 0, 20, g);
}

static double mifflin2(const Instance *instance, const double *x, double *g) {
    (void)instance;
    return add_piece((Piece){-x[0], -1, 0}, g) + add_circle(x, 0.25, 3.75, g);
}

static double wolfe(const Instance *instance, const double *x, double *g) {
    (void)instance;
    if (x[0] > fabs(x[1])) {
        double root = hypot(3 * x[0], 4 * x[1]);
        return add_piece((Piece){5 * root, 45 * x[0] / root, 80 * x[1] / root}, g);
    }
    double left = fmin(x[0], 0);
    return add_piece((Piece){9 * x[0] + 16 * fabs(x[1]) - pow(left, 9), 9 - 9 * pow(left, 8),
                             copysign(16, x[1])},
                     g);
}

/* constant + sum of (squares[i] x[i] + linear[i]) x[i] */
typedef struct {
    double squares[4], linear[4], constant;
} Separable;

static double add_separable(const Separable *q, double weight, const double *x, double *g) {
    double value = q->constant;
    for (int i = 0; i < 4; i++) {
        value += (q->squares[i] * x[i] + q->linear[i]) * x[i];
        g[i] += weight * (2 * q->squares[i] * x[i] + q->linear[i]);
    }
    return value;
}

static double rosen_suzuki(const Instance *instance, const double *x, double *g) {
    (void)instance;
    static const Separable objective = {{1, 1, 2, 1}, {-5, -5, -21, 7}, 0};
    static const Separable rows[] = {{{0}, {0}, 0},
                                     {{1, 1, 1, 1}, {1, -1, 1, -1}, -8},
                                     {{1, 2, 1, 2}, {-1, 0, 0, -1}, -10},
                                     {{1, 1, 1, 0}, {2, -1, 0, -1}, -5}};
    int worst = 0;
    for (int k = 1; k < 4; k++)
        if (add_separable(&rows[k], 0, x, g) > add_separable(&rows[worst], 0, x, g))
            worst = k;
    return add_separable(&objective, 1, x, g) + 10 * add_separable(&rows[worst], 10, x, g);
}

static double shor(const Instance *instance, const double *x, double *g) {
    int n = instance->dimension, worst = 0;
    const double *centres = instance->tables[0], *weights = instance->tables[1];
    double value = -INFINITY;
    for (int k = 0; k < SHOR_PIECES; k++) {
        double sum = 0;
        for (int i = 0; i < n; i++)
            sum += square(x[i] - centres[k * n + i]);
        if (weights[k] * sum > value) {
            value = weights[k] * sum;
            worst = k;
        }
    }
    for (int i = 0; i < n; i++)
        g[i] += 2 * weights[worst] * (x[i] - centres[worst * n + i]);
    return value;
}

/* x'Ax - b.x for piece k, with indices from 1 as in the collection. Stores the gradient. */
static double maxquad_piece(int k, const double *x, double *gradient) {
    double value = 0;
    for (int i = 1; i <= MAXQUAD_DIMENSION; i++) {
        double product = fabs(sin(k)) * i / 10 * x[i - 1], b = exp((double)i / k) * sin(i * k);
        for (int j = 1; j <= MAXQUAD_DIMENSION; j++) {
            double entry = j == i ? 0 : exp(fmin(i, j) / fmax(i, j)) * cos(i * j) * sin(k);
            product += entry * x[j - 1] + fabs(entry) * x[i - 1];
        }
        value += (product - b) * x[i - 1];
        gradient[i - 1] = 2 * product - b;
    }
    return value;
}

static double maxquad(const Instance *instance, const double *x, double *g) {
    (void)instance;
    double value = -INFINITY, gradient[MAXQUAD_DIMENSION];
    for (int k = 1; k <= MAXQUAD_PIECES; k++) {
        double piece = maxquad_piece(k, x, gradient);
        if (piece > value) {
            value = piece;
            memcpy(g, gradient, sizeof gradient);
        }
    }
    return value;
}

static double maxl(const Instance *instance, const double *x, double *g) {
    int worst = 0;
    for (int i = 1; i < instance->dimension; i++)
        if (fabs(x[i]) > fabs(x[worst]))
            worst = i;
    g[worst] += sign(x[worst]);
    return fabs(x[worst]);
}

static double maxq(const Instance *instance, const double *x, double *g) {
    double largest = maxl(instance, x, g);
    for (int i = 0; i < instance->dimension; i++)
        g[i] *= 2 * largest;
    return square(largest);
}

static double tr48(const Instance *instance, const double *x, double *g) {
    int n = instance->dimension;
    const double *cost = instance->tables[0], *demand = instance->tables[1];
    const double *supply = instance->tables[2];
    double value = 0;
    for (int j = 0; j < n; j++) {
        int best = 0;
        for (int i = 1; i < n; i++)
            if (x[i] - cost[i * n + j] > x[best] - cost[best * n + j])
                best = i;
        value += demand[j] * (x[best] - cost[best * n + j]) - supply[j] * x[j];
        g[best] += demand[j];
        g[j] -= supply[j];
    }
    return value;
}

static double goffin(const Instance *instance, const double *x, double *g) {
    int n = instance->dimension, largest = 0;
    for (int i = 1; i < n; i++)
        if (x[i] > x[largest])
            largest = i;
    double value = 0;
    for (int i = 0; i < n; i++) {
        value += x[largest] - x[i];
        g[i] -= 1;
    }
    g[largest] += n;
    return value;
}

static double hilbert_row(int n, int i, const double *x) {
    double sum = 0;
    for (int j = 0; j < n; j++)
        sum += x[j] / (i + j + 1);
    return sum;
}

static double add_hilbert_size(int n, int i, const double *x, double *g) {
    double sum = hilbert_row(n, i, x);
    for (int j = 0; j < n; j++)
        g[j] += sign(sum) / (i + j + 1);
    return fabs(sum);
}

static double mxhilb(const Instance *instance, const double *x, double *g) {
    int n = instance->dimension, worst = 0;
    double largest = 0;
    for (int i = 0; i < n; i++) {
        double size = fabs(hilbert_row(n, i, x));
        if (size > largest) {
            largest = size;
            worst = i;
        }
    }
    return add_hilbert_size(n, worst, x, g);
}

static double l1hilb(const Instance *instance, const double *x, double *g) {
    double value = 0;
    for (int i = 0; i < instance->dimension; i++)
        value += add_hilbert_size(instance->dimension, i, x, g);
    return value;
}

static double ravine(const Instance *instance, const double *x, double *g) {
    double value = 0, weight = 1;
    for (int i = 0; i < instance->dimension; i++) {
        value += weight * fabs(x[i] - 1);
        g[i] += x[i] > 1 ? weight : -weight;
        weight *= RAVINE_RATIO;
    }
    return value;
}

static double one(int i) {
    (void)i;
    return 1;
}

static double up_then_down(int i) {
    return i < 10 ? i + 1 : -i - 1;
}

static double centred(int i) {
    return i - 24.5;
}

static const Problem TABLE[] = {
    {"cb2", 2, 1.9522245, cb2, .start = {1, -0.1}},
    {"cb3", 2, 2, cb3, .start = {2, 2}},
    {"dem", 2, -3, dem, .start = {1, 1}},
    {"ql", 2, 7.2, ql, .start = {-1, 5}},
    {"lq", 2, -1.4142136, lq, .start = {-0.5, -0.5}},
    {"mifflin1", 2, -1, mifflin1, .start = {0.8, 0.6}},
    {"mifflin2", 2, -1, mifflin2, .start = {-1, -1}},
    {"wolfe", 2, -8, wolfe, .start = {3, 2}},
    {"rosensuzuki", 4, -44, .function = rosen_suzuki},
    {"shor", 5, 22.600162, shor, .start = {0, 0, 0, 0, 1},
     .tables = {{"shor_a.txt", SHOR_PIECES * 5}, {"shor_b.txt", SHOR_PIECES}}},
    {"maxquad", MAXQUAD_DIMENSION, -0.8414083, maxquad, .start_at = one},
    {"maxq", 20, 0, maxq, .start_at = up_then_down},
    {"maxl", 20, 0, maxl, .start_at = up_then_down},
    {"tr48", 48, -638565, tr48,
     .tables = {{"tr48_a.txt", 48 * 48}, {"tr48_d.txt", 48}, {"tr48_s.txt", 48}}},
    {"goffin", 50, 0, goffin, .start_at = centred},
    {"mxhilb", 50, 0, mxhilb, .start_at = one},
    {"l1hilb", 50, 0, l1hilb, .start_at = one},
    {"ravine", 0, 0, .function = ravine},
    {0},
};

const Problem *problem_table(void) {
    return TABLE;
}

void problem_start(const Instance *instance, double *x) {
    const Problem *problem = instance->problem;
    int listed = sizeof problem->start / sizeof *problem->start;
    for (int i = 0; i < instance->dimension; i++)
        x[i] = problem->start_at ? problem->start_at(i) : i < listed ? problem->start[i] : 0;
}

/* The lighter half of the variables is zero; an odd one in the middle is a half. */
double problem_row_optimum(int dimension) {
    int zeros = dimension / 2;
    double middle = pow(RAVINE_RATIO, zeros);
    return (middle - 1) / (RAVINE_RATIO - 1) + dimension % 2 * middle / 2;
}

int problem_evaluate(void *data, const double *x, double *value, double *subgradient) {
    const Instance *instance = data;
    memset(subgradient, 0, (size_t)instance->dimension * sizeof *subgradient);
    *value = instance->problem->function(instance, x, subgradient);
    return 0;
}
