/* The routines of BLAS and LAPACK that are used, by their Fortran names. The last arguments of some
 * are the lengths of their letters. */
#ifndef CORE_LINALG_LAPACK_H
#define CORE_LINALG_LAPACK_H

#include <stddef.h>

void daxpy_(const int *length, const double *alpha, const double *x, const int *x_step, double *y,
            const int *y_step);
void dsyrk_(const char *triangle, const char *transposed, const int *order, const int *inner,
            const double *alpha, const double *factor, const int *factor_stride, const double *beta,
            double *matrix, const int *stride, size_t, size_t);
void dgemm_(const char *left_transposed, const char *right_transposed, const int *rows,
            const int *columns, const int *inner, const double *alpha, const double *left,
            const int *left_stride, const double *right, const int *right_stride,
            const double *beta, double *matrix, const int *stride, size_t, size_t);
void dtrsm_(const char *side, const char *triangle, const char *transposed, const char *unit,
            const int *rows, const int *columns, const double *alpha, const double *factor,
            const int *factor_stride, double *matrix, const int *stride, size_t, size_t, size_t,
            size_t);
void dtrsv_(const char *triangle, const char *transposed, const char *unit, const int *order,
            const double *matrix, const int *stride, double *vector, const int *step, size_t,
            size_t, size_t);
void dpotrf_(const char *triangle, const int *order, double *matrix, const int *stride, int *info,
             size_t);
void dlaqps_(const int *rows, const int *columns, const int *offset, const int *most, int *done,
             double *matrix, const int *stride, int *pivots, double *tau, double *norms,
             double *exact_norms, double *work, double *panel, const int *panel_stride);
void dormqr_(const char *side, const char *transposed, const int *rows, const int *columns,
             const int *reflectors, double *factor, const int *factor_stride, const double *tau,
             double *matrix, const int *stride, double *work, const int *work_size, int *info,
             size_t, size_t);

#endif
