/* What the functions of ravine/model.h keep from a model's first change until it is finished. */
#ifndef BLOCKS_MODEL_BUILDER_BUILDER_H
#define BLOCKS_MODEL_BUILDER_BUILDER_H

#include "blocks/model/builder/draft.h"
#include "ravine/model.h"

typedef struct {
    Draft *draft;  /* supersedes the program; or NULL */
    bool rebuilt;  /* so it has yet to be checked */
    int users;     /* of a shape, on this rank */
    int next_slot; /* where to look first: scenarios tend to set their numbers in one order */
} PartNotes;

typedef struct Builder {
    Names indices; /* of the held blocks, as text, in their order */
    Names block_names;
    bool added_blocks;
    PartNotes master, border;
    PartNotes *shapes;
    int shape_capacity;
} Builder;

/* The master, the linking rows or a held block. Valid until the next block or shape is added. */
typedef struct {
    Model *model;
    int index;
    Block *block; /* NULL unless it is one */
    Program *program;
    PartNotes *notes;
} Part;

/* The body of a public function that changes the model: a failure is remembered. */
#define CHANGE(model, call) \
    ((model)->failure != RAVINE_OK ? builder_recall(model) : builder_remember(model, call))
int builder_recall(Model *model);
int builder_remember(Model *model, int code);

/* Refuses bad input, with the part's name before the cause. */
#define REFUSE(part, ...)                                                             \
    (context_set_message((part)->model->context, __VA_ARGS__), part_name_cause(part), \
     RAVINE_BAD_INPUT)
void part_name_cause(const Part *part);

int builder_start(Model *model);
int builder_add_shape(Model *model, Shape **shape);
int builder_add_block(Model *model, const Block *block);

/* The held block of that index, or NULL. */
Block *builder_find_block(const Model *model, int index);

int part_find(Model *model, int index, Part *part);
int part_find_block(Model *model, int index, Part *part);

/* Gives a block a shape of its own, with no slots. */
int part_detach(Part *part);

/* Makes part->notes->draft stand for the part, and the other way round. */
int part_open(Part *part);
int part_close(Part *part);

#endif
