/* Return codes, log callbacks and the version. */
#ifndef RAVINE_BASE_H
#define RAVINE_BASE_H

#if defined(__GNUC__)
#define RAVINE_API __attribute__((visibility("default")))
#else
#define RAVINE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* What a call returns. The outcome of a solve, such as "infeasible", is not an error. */
enum {
    RAVINE_OK = 0,
    RAVINE_BAD_INPUT = 1,
    RAVINE_NO_MEMORY = 2,
    RAVINE_SYSTEM_ERROR = 3,
    RAVINE_CALLBACK_ERROR = 4
};

enum { RAVINE_LOG_WARNING = 0, RAVINE_LOG_INFO = 1 };

/* Receives one line of the log, without its newline. */
typedef void ravine_log_function(void *data, int level, const char *line);

/* A convex function of `x`: stores its value and one subgradient, and returns 0 on success. */
typedef int ravine_oracle(void *data, const double *x, double *value, double *subgradient);

/* "MAJOR.MINOR.PATCH". */
RAVINE_API const char *ravine_version(void);

/* 1 if an output of this name, such as "-" or "/dev/fd/1", goes to standard output, which a program
 * should then keep its own lines out of. Accepts NULL. */
RAVINE_API int ravine_is_stdout(const char *path);

#ifdef __cplusplus
}
#endif

#endif
