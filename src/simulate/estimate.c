#include "simulate/estimate.h"

#include <math.h>
#include <stddef.h>

enum { ALL_SLICES = QS_REPLICATIONS * QS_SLICES };

static const double STUDENT_T = 2.0395134463964; /* 97.5%, with 31 degrees of freedom */
_Static_assert(QS_REPLICATIONS == 32, "STUDENT_T depends on it");

static const double ROUNDING = 1e-11; /* relative: what a long sum of a constant may be off by */

/* Independent slices pass each limit by chance less than once in 10,000 runs. */
static const double MOST_CORRELATION = 0.3;
static const double MOST_IMPRINT = 3.5;
static const double MOST_SKEWNESS = 0.3;

static double sum_of(const double *values, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

double qs_standard_error(const double values[QS_REPLICATIONS])
{
    double mean = sum_of(values, QS_REPLICATIONS) / QS_REPLICATIONS;
    double norm = 0;
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        norm = hypot(norm, values[r] - mean);
    }
    return norm / sqrt(QS_REPLICATIONS * (QS_REPLICATIONS - 1));
}

double qs_jackknife_error(const double without[QS_REPLICATIONS])
{
    return (QS_REPLICATIONS - 1) * qs_standard_error(without);
}

double qs_halfwidth(const qs_estimate *estimate)
{
    return STUDENT_T * estimate->error;
}

/* What each slice adds to the error of the mean, scaled so that the squares sum to 1. */
static qs_slices residuals_of(const qs_slices *totals, const qs_slices *bases, double mean)
{
    qs_slices residuals;
    double norm = 0;
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        for (size_t s = 0; s < QS_SLICES; s++) {
            residuals.of[r][s] = totals->of[r][s] - mean * bases->of[r][s];
            norm = hypot(norm, residuals.of[r][s]);
        }
    }
    for (size_t i = 0; i < ALL_SLICES; i++) {
        residuals.of[i / QS_SLICES][i % QS_SLICES] /= norm;
    }
    return residuals;
}

/* `correlation` is that of neighbouring slices. `imprint` is near 1 unless the replications, which
 * all start alike, are still high or low at the same times. */
static void diagnose(qs_estimate *estimate, const qs_slices *residuals)
{
    double correlation = 0;
    double imprint = 0;
    for (size_t s = 0; s < QS_SLICES; s++) {
        double in_step = 0;
        for (size_t r = 0; r < QS_REPLICATIONS; r++) {
            double residual = residuals->of[r][s];
            in_step += residual;
            correlation += s > 0 ? residual * residuals->of[r][s - 1] : 0;
            estimate->skewness += residual * residual * residual;
        }
        imprint += in_step * in_step;
    }
    bool settled = correlation < MOST_CORRELATION && imprint < MOST_IMPRINT;
    estimate->quality = !settled                                   ? QS_UNSETTLED
                        : fabs(estimate->skewness) > MOST_SKEWNESS ? QS_ERRATIC
                                                                   : QS_SOUND;
}

qs_estimate qs_estimate_ratio(const qs_slices *totals, const qs_slices *bases)
{
    double total[QS_REPLICATIONS];
    double base[QS_REPLICATIONS];
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        total[r] = sum_of(totals->of[r], QS_SLICES);
        base[r] = sum_of(bases->of[r], QS_SLICES);
    }
    double all_totals = sum_of(total, QS_REPLICATIONS);
    double all_bases = sum_of(base, QS_REPLICATIONS);
    qs_estimate estimate = {.mean = all_totals / all_bases};
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        estimate.without[r] = (all_totals - total[r]) / (all_bases - base[r]);
    }
    estimate.error = qs_jackknife_error(estimate.without);
    if (!isfinite(estimate.error) || !isfinite(all_bases)) {
        estimate.quality = QS_UNSETTLED;
    } else if (estimate.error <= ROUNDING * fabs(estimate.mean)) {
        estimate.error = ROUNDING * fabs(estimate.mean);
        estimate.quality = QS_STEADY;
    } else {
        qs_slices residuals = residuals_of(totals, bases, estimate.mean);
        diagnose(&estimate, &residuals);
    }
    return estimate;
}
