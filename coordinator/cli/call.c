/* Parses a command's words and flags, and reports how it ended. */
#include "coordinator/cli/command.h"

#include <stdio.h>
#include <string.h>

void print_line(void *data, int level, const char *line) {
    fprintf(level == RAVINE_LOG_WARNING ? stderr : data, "%s\n", line);
}

static void remove_words(Call *call, int at, int count) {
    call->argc -= count;
    memmove(call->argv + at, call->argv + at + count,
            (size_t)(call->argc - at + 1) * sizeof *call->argv);
}

/* The position of the flag, alone or before '=', or 0. "--" ends the flags. */
static int find_flag(const Call *call, const char *flag) {
    size_t length = strlen(flag);
    for (int at = 1; at < call->argc && strcmp(call->argv[at], "--") != 0; at++)
        if (strcspn(call->argv[at], "=") == length && strncmp(call->argv[at], flag, length) == 0)
            return at;
    return 0;
}

bool call_take_switch(Call *call, const char *flag) {
    int at = find_flag(call, flag);
    if (at == 0 || strchr(call->argv[at], '='))
        return false;
    remove_words(call, at, 1);
    return true;
}

const char *call_take_value(Call *call, const char *flag) {
    int at = find_flag(call, flag);
    if (at == 0)
        return NULL;
    const char *equals = strchr(call->argv[at], '=');
    const char *value = equals ? equals + 1 : call->argv[at + 1];
    if (!value || (!equals && strncmp(value, "--", 2) == 0)) {
        call->bare_flag = flag;
        value = NULL;
    }
    remove_words(call, at, value && !equals ? 2 : 1);
    return value;
}

int call_report(const Call *call, int code, const char *message) {
    if (code == RAVINE_OK)
        return EXIT_DONE;
    if (ravine_rank(call->solver) == 0)
        fprintf(stderr, "%s\n", message);
    return ravine_exit_status(call->solver, code);
}

int call_finish(const Call *call, int code) {
    return call_report(call, code, ravine_error(call->solver));
}

/* Of too many words, one that looks like a flag is the likeliest mistake. */
static const char *surplus_word(const Call *call, int operands) {
    for (int at = 1; at <= operands; at++)
        if (call->argv[at][0] == '-' && call->argv[at][1] != '\0')
            return call->argv[at];
    return call->argv[operands + 1];
}

int call_expect(const Call *call, int operands) {
    if (call->argc - 1 == operands && !call->bare_flag)
        return EXIT_DONE;
    char fault[200] = "an argument is missing", message[400];
    if (call->bare_flag)
        snprintf(fault, sizeof fault, "%s needs a value", call->bare_flag);
    else if (call->argc - 1 > operands)
        snprintf(fault, sizeof fault, "unexpected argument '%s'", surplus_word(call, operands));
    snprintf(message, sizeof message, "%s; usage: ravine %s %s [OPTIONS]", fault,
             call->command->name, call->command->operands);
    return call_report(call, RAVINE_BAD_INPUT, message);
}

int call_parse(Call *call, int operands) {
    int code = ravine_options_parse(ravine_get_options(call->solver), call->command->groups,
                                    &call->argc, call->argv);
    return code == RAVINE_OK ? call_expect(call, operands) : call_finish(call, code);
}
