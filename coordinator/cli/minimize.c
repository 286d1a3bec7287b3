/* The command `ravine minimize`, which runs a minimiser on a test problem. */
#include "coordinator/cli/commands.h"
#include "coordinator/cli/problem_data.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Beyond the largest, the square of the ravine function's slope overflows. */
enum { USUAL_DIMENSION = 10, LARGEST_DIMENSION = 1900 };

typedef struct {
    Call *call;
    ravine_minimizer *minimizer;
    Instance instance;
    const char *data, *dimension;
    bool box, row;
    char message[PROBLEM_MESSAGE_SIZE];
} Job;

static int list_problems(void) {
    printf("%-12s %9s %12s  %s\n", "problem", "variables", "optimum", "data");
    for (const Problem *problem = problem_table(); problem->name; problem++) {
        char dimension[16] = "any";
        if (problem->dimension > 0)
            snprintf(dimension, sizeof dimension, "%d", problem->dimension);
        printf("%-12s %9s %12.8g", problem->name, dimension, problem->optimum);
        for (int k = 0; k < MOST_TABLES && problem->tables[k].file; k++)
            printf("  %s", problem->tables[k].file);
        putchar('\n');
    }
    return EXIT_DONE;
}

static int refuse(Job *job, const char *format, const char *word) {
    snprintf(job->message, sizeof job->message, format, word);
    return call_report(job->call, RAVINE_BAD_INPUT, job->message);
}

/* The table's empty last row, if there is none of that name. */
static const Problem *find_problem(const char *name) {
    const Problem *problem = problem_table();
    while (problem->name && strcasecmp(problem->name, name) != 0)
        problem++;
    return problem;
}

static bool reads_data(const char *name) {
    return find_problem(name)->tables[0].file != NULL;
}

static int choose_problem(Job *job, const char *name) {
    const Problem *problem = find_problem(name);
    if (!problem->name)
        return refuse(job, "unknown problem '%s'; 'ravine minimize --list' names them", name);
    job->instance = (Instance){.problem = problem, .dimension = problem->dimension};
    if (problem->dimension > 0)
        return job->dimension || job->box || job->row
                   ? refuse(job, "--dimension, --box and --row are for ravine, not %s", name)
                   : EXIT_DONE;
    char *end = "";
    long dimension = job->dimension ? strtol(job->dimension, &end, 10) : USUAL_DIMENSION;
    if (*end || dimension < 1 || dimension > LARGEST_DIMENSION)
        return refuse(job, "--dimension takes a whole number from 1 to 1900, not '%s'",
                      job->dimension);
    job->instance.dimension = (int)dimension;
    return EXIT_DONE;
}

static int constrain(const Job *job) {
    int n = job->instance.dimension, indices[LARGEST_DIMENSION];
    double zeros[LARGEST_DIMENSION] = {0}, ones[LARGEST_DIMENSION];
    for (int j = 0; j < n; j++) {
        indices[j] = j;
        ones[j] = 1;
    }
    int code = ravine_minimizer_set_bounds(job->minimizer, zeros, ones);
    return code == RAVINE_OK && job->row
               ? ravine_minimizer_add_row(job->minimizer, n, indices, ones, -INFINITY, n / 2.0)
               : code;
}

static void show_error(const Job *job, FILE *log) {
    const Instance *instance = &job->instance;
    double optimum =
        job->row ? problem_row_optimum(instance->dimension) : instance->problem->optimum;
    double objective = ravine_minimizer_result(job->minimizer, "objective");
    fprintf(log, "Known optimum: %.8g (relative error %.1e)\n", optimum,
            fabs(objective - optimum) / fmax(1, fabs(optimum)));
}

static int run(Job *job, FILE *log) {
    ravine_minimizer *minimizer = job->minimizer;
    double x[LARGEST_DIMENSION];
    problem_start(&job->instance, x);
    ravine_minimizer_set_log(minimizer, print_line, log);
    int code = ravine_minimizer_set_function(minimizer, job->instance.dimension, problem_evaluate,
                                             &job->instance);
    if (code == RAVINE_OK && (job->box || job->row))
        code = constrain(job);
    if (code == RAVINE_OK)
        code = ravine_minimize(minimizer, x);
    if (code != RAVINE_OK)
        return call_report(job->call, code, ravine_minimizer_error(minimizer));
    if (strcmp(ravine_options_get(ravine_minimizer_options(minimizer), "quiet"), "off") == 0)
        show_error(job, log);
    return strcmp(ravine_minimizer_status(minimizer), "converged") == 0 ? EXIT_DONE
                                                                        : EXIT_NOT_OPTIMAL;
}

static int load_and_run(Job *job) {
    Call *call = job->call;
    ravine_options *options = ravine_minimizer_options(job->minimizer);
    int code = ravine_options_parse(options, call->command->groups, &call->argc, call->argv);
    if (code == RAVINE_OK && call->argc == 3 && !job->data && reads_data(call->argv[1]))
        job->data = call->argv[--call->argc];
    int status = code == RAVINE_OK
                     ? call_expect(call, 1)
                     : call_report(call, code, ravine_minimizer_error(job->minimizer));
    if (status == EXIT_DONE)
        status = choose_problem(job, call->argv[1]);
    if (status != EXIT_DONE)
        return status;
    const char *outputs[] = {ravine_options_get(options, "json"),
                             ravine_options_get(options, "trace"), NULL};
    code = problem_read_tables(&job->instance, job->data ? job->data : getenv("RAVINE_DATA"),
                               outputs, job->message);
    if (code != RAVINE_OK)
        return call_report(call, code, job->message);
    return run(job, ravine_is_stdout(outputs[0]) || ravine_is_stdout(outputs[1]) ? stderr : stdout);
}

int command_minimize(Call *call) {
    if (call_take_switch(call, "--list"))
        return list_problems();
    Job job = {.call = call, .minimizer = ravine_minimizer_create()};
    if (!job.minimizer)
        return call_report(call, RAVINE_NO_MEMORY, "out of memory");
    job.data = call_take_value(call, "--data");
    job.dimension = call_take_value(call, "--dimension");
    job.box = call_take_switch(call, "--box");
    job.row = call_take_switch(call, "--row");
    int status = load_and_run(&job);
    for (int k = 0; k < MOST_TABLES; k++)
        free(job.instance.tables[k]);
    ravine_minimizer_destroy(job.minimizer);
    return status;
}
