/* Chooses where a program's partition comes from, and splits it. */
#include "blocks/formats/structure.h"

#include "blocks/formats/dec.h"
#include "blocks/formats/text/paths.h"
#include "blocks/model/detect.h"
#include "blocks/model/split.h"

#include <stdlib.h>

static bool has_blocks(const Program *program, const Partition *partition) {
    for (int i = 0; i < program->matrix.rows; i++)
        if (partition->row[i] >= 0)
            return true;
    for (int j = 0; j < program->matrix.columns; j++)
        if (partition->column[j] >= 0)
            return true;
    return false;
}

static int find_partition(Context *context, const Program *program, const char *path,
                          const Options *options, Partition *partition) {
    char *beside = NULL;
    TRY(partition_create(context, program, partition));
    if (!options->dec)
        TRY(path_companion(context, path, (const char *const[]){"dec", NULL}, &beside));
    const char *dec = beside ? beside : options->dec;
    if (!dec)
        return detect_blocks(context, program, (Choice)options->detect, partition);
    log_info(context, "Blocks from %s%s", dec, beside ? ", found beside the model" : "");
    int code = read_dec(context, dec, program, partition);
    free(beside);
    TRY(code);
    return has_blocks(program, partition) ? partition_settle(context, program, partition)
                                          : RAVINE_OK;
}

int flat_to_model(Flat *flat, const char *path, const Options *options, Share share, Model *model) {
    Partition partition = {0};
    int code = find_partition(model->context, &flat->program, path, options, &partition);
    if (code == RAVINE_OK && partition.coupled_columns > 0)
        log_info(model->context, "Quadratic terms across blocks make %d more columns link",
                 partition.coupled_columns);
    if (code == RAVINE_OK)
        code = has_blocks(&flat->program, &partition)
                   ? split_program(&flat->program, &partition, share, model)
                   : flat_to_block(flat, share, model);
    partition_free(&partition);
    return code;
}
