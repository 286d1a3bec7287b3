/* Turns the best border of a program into a partition. */
#include "blocks/model/detect.h"

#include "blocks/model/border.h"
#include "blocks/model/forest.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <string.h>

enum {
    /* Below this many rows one block is solved in a fraction of a second. */
    LEAST_ROWS = 5000,
    /* Each block has a matrix and cuts of its own. So a block takes pieces until it has this share
     * of the whole, and this share of the largest piece. */
    MOST_BLOCKS = 10000,
    LARGEST_OVER_LEAST = 8,
    /* METIS is not asked for parts with fewer vertices than this. */
    LEAST_PART = 8,
    /* The edges that METIS may be given in all, over its calls. */
    EDGES_IF_ASKED = 40 * 1000 * 1000,
    EDGES_UNASKED = 1000 * 1000
};

/* One block costs about the square of its rows and columns. Measured in that unit, the sweeps cost
 * this many times the blocks' squares, and the master this many times its dimension cubed. */
static const double SWEEP_COST = 10, MASTER_COST = 300;

/* Between candidates the master counts for less, so that a small model still shows its blocks. */
static const double MASTER_SCORE = 10;

typedef struct {
    Partition partition;
    int blocks;
    double dimension; /* of the master's problem */
    double squares;   /* the sum of the squares of the blocks' rows and columns */
    /* As for a border, plus the master's cubic work; INFINITY with fewer than two blocks. */
    double score;
} Candidate;

typedef struct {
    Context *context;
    const Program *program;
    Arena arena;
    Graph graph;
    Border border;
    int *label; /* of each piece's root */
    int *part;
    Candidate best;
} Search;

static int least_block_size(const Search *search) {
    int largest = 0;
    for (int v = 0; v < search->graph.vertices; v++)
        largest = larger_int(largest, -search->border.piece[v]);
    return larger_int(largest / LARGEST_OVER_LEAST, search->graph.vertices / MOST_BLOCKS);
}

/* Gives each piece with a row and a column a label from 1, in the order of the rows. */
static void label_pieces(Search *search, Partition *partition) {
    int *piece = search->border.piece, least = least_block_size(search), size = least;
    memset(search->label, 0, (size_t)search->graph.vertices * sizeof(int));
    partition->labels = 1;
    for (int i = 0; i < search->graph.rows; i++) {
        int root = forest_root(piece, i);
        if (piece[root] == -1)
            continue;
        if (search->label[root] == 0) {
            if (size >= least) {
                partition->labels++;
                size = 0;
            }
            size -= piece[root];
            search->label[root] = partition->labels - 1;
        }
        partition->row[i] = search->label[root];
    }
}

/* Settling places the others. Columns that are in no row would otherwise link for nothing. */
static void place_columns(Search *search, Partition *partition) {
    const Graph *graph = &search->graph;
    for (int v = graph->rows; v < graph->vertices; v++) {
        bool in_a_row = graph_degree(graph, v) > 0 && graph->next[graph->start[v]] < graph->rows;
        int label = search->label[forest_root(search->border.piece, v)];
        if (search->border.holds[v])
            partition->column[v - graph->rows] = PLACE_LINKING;
        else if (!in_a_row)
            partition->column[v - graph->rows] = label > 0 ? label : 1;
    }
}

/* With linking rows, each block's copy of a linking variable gets a price of its own. */
static int count_copies(Search *search, const Partition *partition) {
    const Graph *graph = &search->graph;
    int *last_seen = search->border.marks, copies = 0;
    memset(last_seen, 0, (size_t)partition->labels * sizeof(int));
    for (int v = graph->rows; v < graph->vertices; v++) {
        if (partition->column[v - graph->rows] != PLACE_LINKING)
            continue;
        for (int k = graph->start[v]; k < graph->start[v + 1]; k++) {
            int label = graph->next[k] < graph->rows ? partition->row[graph->next[k]] : -1;
            if (label >= 0 && last_seen[label] != v) {
                last_seen[label] = v;
                copies++;
            }
        }
    }
    return copies;
}

static void measure(Search *search, Candidate *candidate) {
    const Graph *graph = &search->graph;
    const Partition *partition = &candidate->partition;
    int *size = search->label;
    memset(size, 0, (size_t)partition->labels * sizeof(int));
    for (int v = 0; v < graph->vertices; v++) {
        int place = v < graph->rows ? partition->row[v] : partition->column[v - graph->rows];
        if (place >= 0)
            size[place]++;
    }
    for (int label = 0; label < partition->labels; label++)
        candidate->squares += (double)size[label] * size[label];
    candidate->dimension = partition->linking_rows > 0
                               ? (double)partition->linking_rows + count_copies(search, partition)
                               : partition->linking_columns;
    candidate->score = candidate->squares + BORDER_PRICE * candidate->dimension * graph->vertices +
                       MASTER_SCORE * pow(candidate->dimension, 3);
}

/* Keeps the partition that the current border gives, if it is the best so far. */
static int consider(Search *search) {
    Candidate candidate = {.score = INFINITY};
    int code = partition_create(search->context, search->program, &candidate.partition);
    if (code == RAVINE_OK) {
        label_pieces(search, &candidate.partition);
        candidate.blocks = candidate.partition.labels - 1;
    }
    if (candidate.blocks >= 2) {
        place_columns(search, &candidate.partition);
        code = partition_settle(search->context, search->program, &candidate.partition);
        measure(search, &candidate);
    }
    if (candidate.score < search->best.score) {
        Candidate beaten = search->best;
        search->best = candidate;
        candidate = beaten;
    }
    partition_free(&candidate.partition);
    return code;
}

/* Linking rows are priced by duality, which is done for linear programs only. */
static BorderKind last_kind(const Search *search, BorderKind linear) {
    return program_is_quadratic(search->program) ? BORDER_COLUMNS : linear;
}

static int try_degrees(Search *search) {
    for (BorderKind kind = BORDER_COLUMNS; kind <= last_kind(search, BORDER_ROWS); kind++) {
        border_from_degrees(&search->border, kind);
        TRY(consider(search));
    }
    return RAVINE_OK;
}

static int try_parts(Search *search, int parts) {
    TRY(graph_partition(search->context, &search->graph, parts, search->part));
    for (BorderKind kind = BORDER_COLUMNS; kind <= last_kind(search, BORDER_BOTH); kind++) {
        border_from_parts(&search->border, kind, search->part);
        TRY(consider(search));
    }
    return RAVINE_OK;
}

static bool pays(const Search *search) {
    const Candidate *best = &search->best;
    double whole = (double)search->graph.vertices * search->graph.vertices;
    return best->blocks >= 2 &&
           SWEEP_COST * best->squares + MASTER_COST * pow(best->dimension, 3) < whole;
}

/* A call of METIS costs more than reading the file, so there are few once blocks pay. */
static int metis_calls(const Search *search, Choice choice) {
    int edges = search->graph.start[search->graph.vertices] / 2;
    if (edges == 0)
        return 0;
    if (choice == CHOICE_AUTO)
        return !pays(search) && edges <= EDGES_UNASKED;
    return pays(search) ? 1 : 1 + EDGES_IF_ASKED / edges;
}

static int run_search(Search *search, Choice choice) {
    static const int PARTS[] = {32, 8, 2, 4, 16, 64}; /* the most telling first */
    Graph *graph = &search->graph;
    TRY(graph_create(search->context, search->program, &search->arena, graph));
    search->label = ARENA_NEW(&search->arena, int, graph->vertices);
    search->part = ARENA_NEW(&search->arena, int, graph->vertices);
    TRY(border_create(search->context, graph, &search->arena, &search->border));
    TRY(try_degrees(search));
    int calls = metis_calls(search, choice);
    for (int k = 0; k < COUNT_OF(PARTS) && k < calls; k++) {
        TRY(context_heed_deadline(search->context));
        if (PARTS[k] * LEAST_PART <= graph->vertices)
            TRY(try_parts(search, PARTS[k]));
        log_progress(search->context, "Looking for blocks");
    }
    return RAVINE_OK;
}

static void log_choice(const Search *search, bool taken) {
    const Candidate *best = &search->best;
    if (best->blocks < 2) {
        log_info(search->context, "Detection found no blocks: the model is one block");
        return;
    }
    log_info(search->context,
             "Detection found %d blocks, %d linking variables and %d linking rows%s", best->blocks,
             best->partition.linking_columns, best->partition.linking_rows,
             taken ? "" : ", but one block should be faster (--detect on takes them)");
}

int detect_blocks(Context *context, const Program *program, Choice choice, Partition *partition) {
    const Sparse *matrix = &program->matrix;
    if (choice == CHOICE_OFF)
        return RAVINE_OK;
    bool small = choice == CHOICE_AUTO && matrix->rows < LEAST_ROWS;
    if (small || (double)matrix->rows + matrix->columns + sparse_count(matrix) +
                         sparse_count(&program->hessian) >
                     GRAPH_LIMIT) {
        log_info(context, "The model is one block: %s",
                 small ? "too small to gain from more (--detect on looks for them)"
                       : "too large to look for more");
        return RAVINE_OK;
    }
    Search search = {.context = context, .program = program, .best.score = INFINITY};
    int code = run_search(&search, choice);
    bool taken = choice == CHOICE_ON ? search.best.blocks >= 2 : pays(&search);
    if (code == RAVINE_OK)
        log_choice(&search, taken);
    partition_free(taken ? partition : &search.best.partition);
    if (taken)
        *partition = search.best.partition;
    arena_free(&search.arena);
    return code;
}
