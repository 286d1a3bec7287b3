/* Chooses the reader for a path. */
#include "blocks/formats/read.h"

#include "blocks/formats/program/content.h"
#include "blocks/formats/program/lp.h"
#include "blocks/formats/program/mps.h"
#include "blocks/formats/smps/smps.h"
#include "blocks/formats/structure.h"
#include "blocks/formats/text/paths.h"
#include "blocks/formats/xpansion/xpansion.h"
#include "core/project/convexity.h"

#include <stdio.h>

enum { DEFAULT_SEED = 1 }; /* as in the option table */

/* A format has either a reader of whole models, or one of a program that is then split. */
typedef struct {
    const char *name;
    int (*read_blocks)(Model *model, const char *path, const Options *options, Share share);
    int (*read_flat)(Text *text, const Options *options, Flat *flat);
    bool stochastic;
} Format;

static const Format SMPS = {"SMPS", .read_blocks = read_smps, .stochastic = true};
static const Format XPANSION = {"Antares-Xpansion", .read_blocks = read_xpansion};
static const Format MPS = {"MPS", .read_flat = read_mps_text};
static const Format LP = {"CPLEX LP", .read_flat = read_lp_text};

/* Ravine's other inputs would otherwise be refused as faulty MPS. */
static const struct {
    const Format *format;
    const char *refusal;
} BY_CONTENT[] = {
    [CONTENT_MPS] = {&MPS, NULL},
    [CONTENT_LP] = {&LP, NULL},
    [CONTENT_JSON] = {&XPANSION, NULL},
    [CONTENT_STRUCTURE] = {&XPANSION, NULL},
    [CONTENT_DEC] = {NULL, "a .dec only lists blocks: name the MPS or LP file that it is for"},
    [CONTENT_TIME_OR_STOCH] = {NULL, "this is one of the three files of SMPS: end their names in "
                                     ".cor, .tim and .sto, or list them in a .smps file"},
    [CONTENT_CSV] = {NULL,
                     "CSV is no format of a model; 'ravine transport' reads a table of costs"}};

/* Leaves `text` open on any file that it had to look into, as a pipe opens only once. */
static int choose_format(Context *context, const char *path, Text *text, const Format **format) {
    bool stochastic;
    TRY(recognise_smps(context, path, &stochastic));
    *format = stochastic ? &SMPS : &XPANSION;
    if (stochastic || path_is_folder(path))
        return RAVINE_OK;
    Content content;
    TRY(text_open(context, path, text));
    TRY(content_recognise(text, &content));
    if (!BY_CONTENT[content].format)
        return FAIL(context, RAVINE_BAD_INPUT, "%s: %s", text->path, BY_CONTENT[content].refusal);
    *format = BY_CONTENT[content].format;
    return RAVINE_OK;
}

static int read_and_split(const Format *format, Model *model, const char *path, Text *text,
                          const Options *options, Share share) {
    Flat flat;
    TRY(format->read_flat(text, options, &flat));
    int code = flat_begin_model(&flat, path, model);
    if (code == RAVINE_OK)
        code = flat_to_model(&flat, path, options, share, model);
    flat_free(&flat);
    return code;
}

static int check_convexity(const Model *model, const char *path) {
    char name[MESSAGE_SIZE];
    snprintf(name, sizeof name, "%s: the %squadratic objective", path,
             model->maximize ? "negative of the maximised " : "");
    TRY(hessian_check_convex(model->context, &model->master, name));
    for (int s = 0; s < model->shape_count; s++)
        TRY(hessian_check_convex(model->context, &model->shapes[s]->program, name));
    return RAVINE_OK;
}

static int check_shareable(Context *context, const char *path, Share share) {
    if (!path || share.ranks == 1 || !path_is_pipe(path))
        return RAVINE_OK;
    return FAIL(context, RAVINE_BAD_INPUT,
                "%s: every rank must read this, and a pipe serves only one: save it to a file, or "
                "run on one rank",
                path);
}

static int check_options(Context *context, const char *path, const Format *format,
                         const Options *options) {
    if (!format->read_flat && path_is_pipe(path))
        return FAIL(context, RAVINE_BAD_INPUT,
                    "%s: %s has several files, and cannot come through a pipe", path, format->name);
    if (options->dec && !format->read_flat)
        return FAIL(context, RAVINE_BAD_INPUT, "%s: --dec is for MPS and LP files, and this is %s",
                    path, format->name);
    if (options->scenarios > 0 && !format->stochastic)
        return FAIL(context, RAVINE_BAD_INPUT, "%s: --scenarios is for SMPS files, and this is %s",
                    path, format->name);
    if (options->scenarios < 0 && options->seed != DEFAULT_SEED)
        log_warning(context, "%s: --seed has no effect without --scenarios", path);
    return RAVINE_OK;
}

static int read_any(Model *model, const char *path, Text *text, const Options *options,
                    Share share) {
    const Format *format;
    TRY(check_shareable(model->context, path, share));
    TRY(check_shareable(model->context, options->dec, share));
    TRY(choose_format(model->context, path, text, &format));
    TRY(check_options(model->context, path, format, options));
    model->from_file = true;
    TRY(format->read_flat ? read_and_split(format, model, path, text, options, share)
                          : format->read_blocks(model, path, options, share));
    return check_convexity(model, path);
}

int read_model(Model *model, const char *path, const Options *options, Share share) {
    Text text = {0};
    int code = read_any(model, path, &text, options, share);
    text_close(&text);
    return code;
}
