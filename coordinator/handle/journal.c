/* Routes log lines, and collects the warnings of the other ranks. */
#include "coordinator/handle/journal.h"

#include "core/base/output.h"
#include "core/base/paths.h"

/* Bounds the memory that a file with a fault on every line can take. */
enum { MOST_KEPT_WARNINGS = 1000 };
enum { ENTRY_WARNING, ENTRY_INPUT };

static bool output_takes_stdout(const Options *options) {
    return ravine_is_stdout(options->json) || ravine_is_stdout(options->trace) ||
           ravine_is_stdout(options->solution);
}

static void deliver(const Journal *journal, int level, const char *line) {
    if (journal->log) {
        journal->log(journal->log_data, level, line);
        return;
    }
    FILE *file = journal->progress_file;
    if (level == RAVINE_LOG_WARNING || (file == stdout && output_takes_stdout(journal->options)))
        file = journal->warning_file;
    if (!file)
        return;
    fprintf(file, "%s\n", line);
    fflush(file);
}

/* Failures wait for journal_collect, so that they cannot replace the solver's last message. */
static void keep(Journal *journal, Names *names, const char *text) {
    Context scratch = {0};
    if (names_add(&scratch, names, text) != RAVINE_OK)
        journal->incomplete = true;
}

static void receive_line(void *data, int level, const char *line) {
    Journal *journal = data;
    if (level == RAVINE_LOG_WARNING) {
        if (names_find(&journal->warnings, line) >= 0)
            return;
        if (journal->warnings.count < MOST_KEPT_WARNINGS)
            keep(journal, &journal->warnings, line);
    } else if (journal->options->quiet) {
        return;
    }
    if (ranks_lead(journal->ranks))
        deliver(journal, level, line);
}

static void receive_input(void *data, const char *path) {
    Journal *journal = data;
    if (names_find(&journal->inputs, path) < 0)
        keep(journal, &journal->inputs, path);
}

void journal_open(Journal *journal, Context *context, const Options *options, Ranks *ranks) {
    *journal = (Journal){.options = options, .ranks = ranks};
    context->log = receive_line;
    context->note_input = receive_input;
    context->log_data = journal;
}

void journal_free(Journal *journal) {
    names_free(&journal->warnings);
    names_free(&journal->inputs);
}

static void pack(Bytes *bytes, int entry, const Names *names) {
    for (int i = 0; i < names->count; i++) {
        bytes_put_int(bytes, entry);
        bytes_put_text(bytes, names_get(names, i));
    }
}

static void unpack(Journal *journal, const Bytes *bytes) {
    for (Cursor cursor = cursor_open(bytes); cursor.left > 0 && !cursor.failed;) {
        if (cursor_int(&cursor) == ENTRY_WARNING)
            receive_line(journal, RAVINE_LOG_WARNING, cursor_text(&cursor));
        else
            receive_input(journal, cursor_text(&cursor));
    }
}

int journal_collect(Journal *journal, int code) {
    Ranks *ranks = journal->ranks;
    Bytes mine = {0}, all = {0};
    if (!ranks_lead(ranks)) {
        pack(&mine, ENTRY_WARNING, &journal->warnings);
        pack(&mine, ENTRY_INPUT, &journal->inputs);
    }
    code = ranks_gather(ranks, code, &mine, &all);
    if (code == RAVINE_OK) {
        unpack(journal, &all);
        code = ranks_agree(ranks, journal->incomplete ? FAIL_MEMORY(ranks->context) : RAVINE_OK);
    }
    journal->incomplete = false;
    names_free(&journal->warnings);
    bytes_free(&mine);
    bytes_free(&all);
    return code;
}

int journal_probe_output(const Journal *journal, const char *path) {
    Context *context = journal->ranks->context;
    for (int i = 0; i < journal->inputs.count; i++)
        if (paths_collide(path, names_get(&journal->inputs, i)))
            return FAIL(context, RAVINE_BAD_INPUT, "%s: cannot write: it is an input", path);
    return output_probe(context, path);
}
