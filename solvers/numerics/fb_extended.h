/* The fb model one point at a time, in extended precision: for zero speeds, for points beyond the
 * range of a double, and for the distribution. Each function takes one area of the workspace. */
#ifndef QS_FB_EXTENDED_H
#define QS_FB_EXTENDED_H

#include "solvers/model.h"

typedef struct {
    double arrival_rate, mu1, mu2, q, power_exponent;
    size_t levels;        /* K */
    const double *speeds; /* with 0 to K jobs */
} qs_fb_point;

typedef struct {
    double foreground, background, response_time, power, p_empty;
} qs_fb_means;

qs_status qs_fb_extended_means(const qs_fb_point *point, qs_workspace *workspace, size_t area,
                               qs_fb_means *means);

/* As qs_model.distribution. */
const char *qs_fb_distribution(const qs_fb_point *point, qs_workspace *workspace, size_t area,
                               qs_arrays *out);

#endif
