/* Builds the graph of a program's pattern. */
#include "blocks/model/graph.h"

#include "core/linalg/vector.h"

#include <math.h>
#include <metis.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>

/* All edges of a dense row or column are cut for the price of one place in the border, so an edge
 * weighs this much over its larger degree. */
enum { FULL_WEIGHT = 64 };

/* Blocks need not be equal. Parts may exceed their share by this many thousandths. */
enum { IMBALANCE = 300 };

/* A counting sort in two passes: the first, with no `next`, counts each degree in start[v + 2]. */
static void add_edge(Graph *graph, int from, int to) {
    if (graph->next)
        graph->next[graph->start[from + 1]++] = to;
    else
        graph->start[from + 2]++;
}

static void add_edges(const Program *program, Graph *graph) {
    const Sparse *matrix = &program->matrix, *hessian = &program->hessian;
    for (int j = 0; j < matrix->columns; j++)
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            int i = matrix->index[k];
            if (matrix->value[k] == 0 ||
                (program->row_lower[i] == -INFINITY && program->row_upper[i] == INFINITY))
                continue;
            add_edge(graph, i, graph->rows + j);
            add_edge(graph, graph->rows + j, i);
        }
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++) {
            if (hessian->value[k] == 0 || hessian->index[k] <= j)
                continue;
            add_edge(graph, graph->rows + j, graph->rows + hessian->index[k]);
            add_edge(graph, graph->rows + hessian->index[k], graph->rows + j);
        }
}

int graph_create(Context *context, const Program *program, Arena *arena, Graph *graph) {
    int vertices = program->matrix.rows + program->matrix.columns;
    *graph = (Graph){program->matrix.rows, vertices, ARENA_NEW(arena, int, vertices + 2), NULL};
    TRY(arena_check(context, arena));
    add_edges(program, graph);
    for (int v = 0; v < vertices; v++)
        graph->start[v + 2] += graph->start[v + 1];
    graph->next = ARENA_NEW(arena, int, graph->start[vertices + 1]);
    TRY(arena_check(context, arena));
    add_edges(program, graph);
    return RAVINE_OK;
}

/* The graph in METIS's integers, whose width depends on its build. */
typedef struct {
    idx_t vertices, parts;
    idx_t *start, *next, *weight, *part;
} MetisGraph;

static void convert(const Graph *graph, MetisGraph *copy) {
    int edges = larger_int(1, graph->start[graph->vertices]);
    int full = smaller_int(FULL_WEIGHT, INT32_MAX / edges); /* METIS adds the weights up */
    for (int v = 0; v < graph->vertices; v++) {
        copy->start[v + 1] = graph->start[v + 1];
        for (int k = graph->start[v]; k < graph->start[v + 1]; k++) {
            int degree = larger_int(graph_degree(graph, v), graph_degree(graph, graph->next[k]));
            copy->next[k] = graph->next[k];
            copy->weight[k] = larger_int(1, full / degree);
        }
    }
}

/* METIS seeds the C library's generator, and handles SIGTERM and SIGABRT while it runs. So it gets
 * a generator of its own, SIGTERM waits, and the caller's handlers are put back whole. */
static int call_metis(MetisGraph *copy) {
    idx_t options[METIS_NOPTIONS], constraints = 1, cut;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = IMBALANCE;

    int32_t generator[32];
    char *callers_generator = initstate(1, (char *)generator, sizeof generator);
    struct sigaction on_terminate, on_abort;
    sigset_t terminate, mask;
    sigemptyset(&terminate);
    sigaddset(&terminate, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &terminate, &mask);
    sigaction(SIGTERM, NULL, &on_terminate);
    sigaction(SIGABRT, NULL, &on_abort);

    int status =
        METIS_PartGraphKway(&copy->vertices, &constraints, copy->start, copy->next, NULL, NULL,
                            copy->weight, &copy->parts, NULL, NULL, options, &cut, copy->part);

    sigaction(SIGTERM, &on_terminate, NULL);
    sigaction(SIGABRT, &on_abort, NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    setstate(callers_generator);
    return status;
}

int graph_partition(Context *context, const Graph *graph, int parts, int *part) {
    Arena arena = {0};
    int edges = graph->start[graph->vertices], status = METIS_ERROR_MEMORY;
    MetisGraph copy = {graph->vertices,
                       parts,
                       ARENA_NEW(&arena, idx_t, graph->vertices + 1),
                       ARENA_NEW(&arena, idx_t, edges),
                       ARENA_NEW(&arena, idx_t, edges),
                       ARENA_NEW(&arena, idx_t, graph->vertices)};
    if (!arena.failed) {
        convert(graph, &copy);
        status = call_metis(&copy);
    }
    for (int v = 0; status == METIS_OK && v < graph->vertices; v++)
        part[v] = (int)copy.part[v];
    arena_free(&arena);
    if (status == METIS_ERROR_MEMORY)
        return FAIL_MEMORY(context);
    return status == METIS_OK ? RAVINE_OK
                              : FAIL(context, RAVINE_SYSTEM_ERROR,
                                     "METIS failed with status %d; try --detect off", status);
}
