/* Reads a .dec file into a partition. */
#include "blocks/formats/dec.h"

#include "blocks/formats/text/text.h"
#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <limits.h>
#include <string.h>

enum { WORD_SIZE = 32 };

typedef enum {
    KEY_COUNT,
    KEY_PRESOLVED,
    KEY_FLAG, /* says that unlisted rows are left open; here they go to the master anyway */
    KEY_BLOCK_ROWS,
    KEY_BLOCK_COLUMNS,
    KEY_MASTER_ROWS,
    KEY_MASTER_COLUMNS,
    KEY_LINKING_COLUMNS,
    KEY_NONE
} DecKeyword;

static const struct {
    const char *word;
    DecKeyword key;
} KEYWORDS[] = {{"NBLOCKS", KEY_COUNT},
                {"PRESOLVED", KEY_PRESOLVED},
                {"CONSDEFAULTMASTER", KEY_FLAG},
                {"INCOMPLETE", KEY_FLAG},
                {"BLOCK", KEY_BLOCK_ROWS},
                {"BLOCKCONS", KEY_BLOCK_ROWS},
                {"BLOCKCONSS", KEY_BLOCK_ROWS},
                {"BLOCKVAR", KEY_BLOCK_COLUMNS},
                {"BLOCKVARS", KEY_BLOCK_COLUMNS},
                {"MASTERCONS", KEY_MASTER_ROWS},
                {"MASTERCONSS", KEY_MASTER_ROWS},
                {"MASTERVAR", KEY_MASTER_COLUMNS},
                {"MASTERVARS", KEY_MASTER_COLUMNS},
                {"STATICVAR", KEY_MASTER_COLUMNS},
                {"STATICVARS", KEY_MASTER_COLUMNS},
                {"LINKINGVAR", KEY_LINKING_COLUMNS},
                {"LINKINGVARS", KEY_LINKING_COLUMNS}};

/* The rows or the columns. */
typedef struct {
    const char *noun;
    const Names *names;
    Names joined; /* the names with underscores for blanks, as SCIP has them; or empty */
    int *place;
    bool *listed;
    int listed_count;
} Side;

typedef struct {
    Text text;
    Arena arena;
    Side rows, columns;
    int blocks, blocks_opened; /* `blocks` is -1 before NBLOCKS */
    int largest_noted;         /* of the blocks that notes name */
    bool begun;                /* the first keyword has come */
    bool *opened;              /* for each label */
    DecKeyword pending;        /* the keyword whose number comes next */
    Side *side;                /* what the names that come next are, or NULL */
    int place;                 /* and where they go */
} Dec;

static DecKeyword find_key(const char *word) {
    for (int k = 0; k < COUNT_OF(KEYWORDS); k++)
        if (text_same(word, KEYWORDS[k].word))
            return KEYWORDS[k].key;
    return KEY_NONE;
}

static void open_list(Dec *dec, Side *side, int place) {
    dec->side = side;
    dec->place = place;
}

static int take_count(Dec *dec, const char *word) {
    if (dec->blocks >= 0)
        return TEXT_FAIL(&dec->text, "NBLOCKS is given twice");
    TRY(text_integer(&dec->text, word, 0, INT_MAX, &dec->blocks));
    if (dec->blocks - dec->rows.names->count > dec->columns.names->count)
        return TEXT_FAIL(&dec->text, "%d blocks are more than the model has rows and columns",
                         dec->blocks);
    dec->opened = ARENA_NEW(&dec->arena, bool, (ptrdiff_t)dec->blocks + 1);
    return arena_check(dec->text.context, &dec->arena);
}

static int take_label(Dec *dec, Side *side, const char *word) {
    if (dec->blocks < 0)
        return TEXT_FAIL(&dec->text, "a block comes before NBLOCKS");
    int label;
    TRY(text_integer(&dec->text, word, 0, INT_MAX, &label));
    if (label <= dec->blocks && !dec->opened[label]) {
        dec->opened[label] = true;
        dec->blocks_opened++;
    }
    /* GCG counts from 1 and SCIP from 0, so a file may use either end but not both. */
    if (label > dec->blocks || (dec->opened[0] && dec->opened[dec->blocks]))
        return TEXT_FAIL(&dec->text, "block %d does not fit NBLOCKS %d", label, dec->blocks);
    open_list(dec, side, label);
    return RAVINE_OK;
}

static int take_number(Dec *dec, const char *word) {
    DecKeyword key = dec->pending;
    dec->pending = KEY_NONE;
    if (key == KEY_COUNT)
        return take_count(dec, word);
    if (key == KEY_BLOCK_ROWS || key == KEY_BLOCK_COLUMNS)
        return take_label(dec, key == KEY_BLOCK_ROWS ? &dec->rows : &dec->columns, word);
    int flag;
    TRY(text_integer(&dec->text, word, 0, 1, &flag));
    if (key == KEY_PRESOLVED && flag)
        return TEXT_FAIL(&dec->text, "PRESOLVED 1 describes a presolved model, not this one; "
                                     "write the decomposition of the original");
    return RAVINE_OK;
}

static void take_key(Dec *dec, DecKeyword key) {
    dec->side = NULL;
    dec->pending = KEY_NONE;
    if (key == KEY_MASTER_ROWS)
        open_list(dec, &dec->rows, PLACE_MASTER);
    else if (key == KEY_MASTER_COLUMNS)
        open_list(dec, &dec->columns, PLACE_MASTER);
    else if (key == KEY_LINKING_COLUMNS)
        open_list(dec, &dec->columns, PLACE_LINKING);
    else
        dec->pending = key;
}

static int find_name(const Side *side, const char *name) {
    int position = names_find(side->names, name);
    return position >= 0 ? position : names_find(&side->joined, name);
}

/* Places `name` if the open list can take it. Names come first, as one may spell a keyword. */
static bool take_name(Dec *dec, const char *name) {
    Side *side = dec->side;
    int position = side ? find_name(side, name) : -1;
    if (position < 0 || side->listed[position])
        return false;
    side->listed[position] = true;
    side->listed_count++;
    side->place[position] = dec->place;
    return true;
}

static int take_word(Dec *dec, const char *word) {
    if (take_name(dec, word))
        return RAVINE_OK;
    DecKeyword key = find_key(word);
    if (key != KEY_NONE && (dec->pending == KEY_NONE || dec->pending == KEY_FLAG)) {
        take_key(dec, key);
        return RAVINE_OK;
    }
    if (dec->pending != KEY_NONE)
        return take_number(dec, word);
    if (!dec->side)
        return TEXT_FAIL(&dec->text, "\"%s\" is not a keyword of a .dec file", word);
    if (find_name(dec->side, word) >= 0)
        return TEXT_FAIL(&dec->text, "%s \"%s\" is listed twice", dec->side->noun, word);
    return TEXT_FAIL(&dec->text, "\"%s\" is neither a %s of the model nor a keyword", word,
                     dec->side->noun);
}

/* "block NUMBER COLUMN" or "linking COLUMN", after DEC_NOTE. */
static int take_note(Dec *dec, char *note) {
    const char *kind = text_word(&note), *label = "";
    bool linking = kind && strcmp(kind, "linking") == 0;
    if (!linking && (!kind || strcmp(kind, "block") != 0 || !(label = text_word(&note)) ||
                     !text_is_number(label)))
        return RAVINE_OK; /* any other comment */
    open_list(dec, &dec->columns, PLACE_LINKING);
    if (!linking)
        TRY(text_integer(&dec->text, label, 0, INT_MAX, &dec->place));
    dec->largest_noted = larger_int(dec->largest_noted, dec->place);
    if (!take_name(dec, text_trim(note)))
        return TEXT_FAIL(&dec->text, "\"%s\" is no column of the model, or is listed twice", note);
    dec->side = NULL;
    return RAVINE_OK;
}

/* Copies the first word of `line`, cut short where no keyword is so long, and returns the rest. */
static char *copy_word(char *line, char word[WORD_SIZE]) {
    size_t length = 0;
    while (text_is_blank(*line))
        line++;
    while (line[length] && !text_is_blank(line[length]))
        length++;
    snprintf(word, WORD_SIZE, "%.*s", (int)length, line);
    return line + length;
}

/* Where the keywords start in a line of the opening text, or NULL. Prose has such words too, as in
 * "Block structure of the model", so what follows one must suit it. */
static char *pass_free_text(char *line) {
    char word[WORD_SIZE], next[WORD_SIZE];
    for (char *start = line, *rest; (rest = copy_word(start, word)), *word; start = rest) {
        DecKeyword key = find_key(word);
        copy_word(rest, next);
        bool numbered = text_is_number(next);
        bool suited = numbered || !*next || key >= KEY_MASTER_ROWS ||
                      (key == KEY_FLAG && find_key(next) != KEY_NONE);
        if (start == line ? key != KEY_NONE && suited : key <= KEY_PRESOLVED && numbered)
            return start;
    }
    return NULL;
}

static int take_line(Dec *dec, char *line) {
    line = text_trim(line);
    if (take_name(dec, line)) /* a name of fixed MPS may hold blanks and backslashes */
        return RAVINE_OK;
    if (!dec->begun && strncmp(line, DEC_NOTE, strlen(DEC_NOTE)) == 0)
        return take_note(dec, line + strlen(DEC_NOTE));
    line[strcspn(line, "\\")] = '\0';
    if (!dec->begun && !(line = pass_free_text(line)))
        return RAVINE_OK;
    dec->begun = true;
    bool heading = true;
    for (char *word; (word = text_word(&line)); heading = false) {
        DecKeyword key = heading && dec->pending == KEY_NONE ? find_key(word) : KEY_NONE;
        if (key != KEY_NONE && *text_trim(line))
            take_key(dec, key); /* "BLOCK 2" opens a block even if a row is called BLOCK */
        else
            TRY(take_word(dec, word));
    }
    return RAVINE_OK;
}

static int check_end(Dec *dec) {
    if (dec->pending != KEY_NONE && dec->pending != KEY_FLAG)
        return TEXT_FAIL(&dec->text, "the file ends before a keyword's number: it was cut short");
    if (dec->blocks < 0)
        return TEXT_FAIL(&dec->text, "the file has no NBLOCKS");
    if (dec->blocks_opened < dec->blocks)
        return TEXT_FAIL(&dec->text, "the file ends after %d of its %d blocks: it was cut short",
                         dec->blocks_opened, dec->blocks);
    if (dec->largest_noted > dec->blocks)
        return TEXT_FAIL(&dec->text, "block %d of a note does not fit NBLOCKS %d",
                         dec->largest_noted, dec->blocks);
    int unlisted = dec->rows.names->count - dec->rows.listed_count;
    if (unlisted > 0)
        log_info(dec->text.context, "%s does not list %d of the rows, which go to the master",
                 dec->text.path, unlisted);
    return RAVINE_OK;
}

static int join_names(Context *context, Side *side) {
    const Names *names = side->names;
    bool spaced = names->count > 0 && memchr(names->text.data, ' ', names->text.size);
    for (int i = 0; i < names->count && spaced; i++) {
        char name[TEXT_NAME_LIMIT + 1];
        snprintf(name, sizeof name, "%s", names_get(names, i));
        for (char *blank = name; (blank = strchr(blank, ' '));)
            *blank = '_';
        TRY(names_add(context, &side->joined, name));
    }
    return RAVINE_OK;
}

static int take_lines(Dec *dec) {
    TRY(join_names(dec->text.context, &dec->rows));
    TRY(join_names(dec->text.context, &dec->columns));
    for (;;) {
        char *line;
        TRY(text_next(&dec->text, &line));
        if (!line)
            return check_end(dec);
        TRY(take_line(dec, line));
    }
}

int read_dec(Context *context, const char *path, const Program *program, Partition *partition) {
    Dec dec = {.rows = {"row", &program->row_names, .place = partition->row},
               .columns = {"column", &program->column_names, .place = partition->column},
               .blocks = -1,
               .pending = KEY_NONE};
    dec.rows.listed = ARENA_NEW(&dec.arena, bool, program->matrix.rows);
    dec.columns.listed = ARENA_NEW(&dec.arena, bool, program->matrix.columns);
    int code = arena_check(context, &dec.arena);
    if (code == RAVINE_OK)
        code = text_open(context, path, &dec.text);
    if (code == RAVINE_OK)
        code = take_lines(&dec);
    if (code == RAVINE_OK)
        partition->labels = dec.blocks + 1;
    text_close(&dec.text);
    names_free(&dec.rows.joined);
    names_free(&dec.columns.joined);
    arena_free(&dec.arena);
    return code;
}
