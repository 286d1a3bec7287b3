/* Searches a program's graph for a cheap border. */
#include "blocks/model/border.h"

#include "blocks/model/forest.h"

#include <math.h>
#include <string.h>

int border_create(Context *context, const Graph *graph, Arena *arena, Border *border) {
    int count = graph->vertices;
    *border = (Border){graph, ARENA_NEW(arena, bool, count), ARENA_NEW(arena, int, count),
                       ARENA_NEW(arena, int, count), ARENA_NEW(arena, int, count + 1)};
    TRY(arena_check(context, arena));
    int *first = border->marks; /* of each degree in the order */
    for (int v = 0; v < count; v++)
        first[graph_degree(graph, v) + 1]++;
    for (int degree = 0; degree < count; degree++)
        first[degree + 1] += first[degree];
    for (int v = 0; v < count; v++)
        border->order[first[graph_degree(graph, v)]++] = v;
    return RAVINE_OK;
}

static bool is_of_kind(const Graph *graph, int vertex, BorderKind kind) {
    return kind == BORDER_BOTH || (vertex < graph->rows) == (kind == BORDER_ROWS);
}

static double price(const Graph *graph) {
    return (double)BORDER_PRICE * graph->vertices;
}

/* Takes a vertex out of the border, and returns what that adds to the pieces' squares. */
static double release(Border *border, int vertex) {
    const Graph *graph = border->graph;
    int *piece = border->piece, root = forest_root(piece, vertex);
    double growth = 0;
    border->holds[vertex] = false;
    for (int k = graph->start[vertex]; k < graph->start[vertex + 1]; k++) {
        int other = forest_root(piece, graph->next[k]);
        if (other == root || border->holds[graph->next[k]])
            continue;
        growth += 2.0 * piece[root] * piece[other];
        root = forest_join(piece, root, other);
    }
    return growth;
}

/* What `release` would return. */
static double growth_on_release(Border *border, int vertex) {
    const Graph *graph = border->graph;
    double size = 1, growth = 0;
    for (int k = graph->start[vertex]; k < graph->start[vertex + 1]; k++) {
        int root = forest_root(border->piece, graph->next[k]);
        if (border->marks[root] == vertex || border->holds[graph->next[k]])
            continue;
        border->marks[root] = vertex;
        growth -= 2 * size * border->piece[root];
        size -= border->piece[root];
    }
    return growth;
}

/* Finds the pieces, and releases each vertex that is not worth its place. */
static void trim(Border *border) {
    const Graph *graph = border->graph;
    forest_reset(graph->vertices, border->piece);
    for (int v = 0; v < graph->vertices; v++) {
        border->marks[v] = -1;
        if (!border->holds[v])
            release(border, v);
    }
    for (int at = 0; at < graph->vertices; at++) {
        int v = border->order[at];
        if (border->holds[v] && growth_on_release(border, v) < price(graph))
            release(border, v);
    }
}

static void hold_from(Border *border, BorderKind kind, int first) {
    for (int at = 0; at < border->graph->vertices; at++) {
        int v = border->order[at];
        border->holds[v] = at >= first && is_of_kind(border->graph, v, kind);
    }
}

void border_from_degrees(Border *border, BorderKind kind) {
    const Graph *graph = border->graph;
    double change = 0, best_change = INFINITY;
    int best_first = 0;
    hold_from(border, kind, 0);
    forest_reset(graph->vertices, border->piece);
    for (int at = 0; at < graph->vertices; at++) {
        if (!border->holds[border->order[at]])
            continue;
        change += release(border, border->order[at]) - price(graph);
        if (change < best_change) {
            best_change = change;
            best_first = at + 1;
        }
    }
    hold_from(border, kind, best_first);
    trim(border);
}

/* Whether the vertex's neighbours outside the border lie in two parts, or in another than its own.
 * With one kind of border only the first counts, as the vertex can follow its neighbours. */
static bool is_cut(const Border *border, int vertex, BorderKind kind, const int *part) {
    const Graph *graph = border->graph;
    int seen = kind == BORDER_BOTH ? part[vertex] : -1;
    for (int k = graph->start[vertex]; k < graph->start[vertex + 1]; k++) {
        int other = graph->next[k];
        if (border->holds[other])
            continue;
        if (seen >= 0 && part[other] != seen)
            return true;
        seen = part[other];
    }
    return false;
}

void border_from_parts(Border *border, BorderKind kind, const int *part) {
    const Graph *graph = border->graph;
    memset(border->holds, 0, (size_t)graph->vertices * sizeof(bool));
    for (int at = graph->vertices - 1; at >= 0; at--) {
        int v = border->order[at];
        border->holds[v] = is_of_kind(graph, v, kind) && is_cut(border, v, kind, part);
    }
    trim(border);
}
