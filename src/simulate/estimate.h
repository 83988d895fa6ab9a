/* From the sums of a simulation to a mean, its error, and whether to believe them.
 *
 * A simulation is QS_REPLICATIONS independent runs, each cut into QS_SLICES slices after its
 * warm-up. The error comes from the replications alone, so no correlation within a run can shrink
 * it. The slices show whether the runs were long enough. */
#ifndef QS_ESTIMATE_H
#define QS_ESTIMATE_H

#include <stdbool.h>

enum { QS_REPLICATIONS = 32, QS_SLICES = 16 };

typedef enum {
    QS_ABSENT, /* not simulated */
    QS_SOUND,
    QS_STEADY,    /* it never varied, though it might in a longer run */
    QS_ERRATIC,   /* it rests on a few events, so its error may be much too small */
    QS_UNSETTLED, /* the runs were too short for it */
} qs_quality;

typedef struct {
    qs_quality quality;
    double mean;
    double error;    /* the standard error of the mean */
    double skewness; /* of the mean */
    double unseen;   /* the most that events too rare for the run could add; may be infinite */
    double without[QS_REPLICATIONS]; /* the mean with each replication left out */
} qs_estimate;

typedef struct {
    double of[QS_REPLICATIONS][QS_SLICES];
} qs_slices;

/* The sum of all `totals` over the sum of all `bases`. */
qs_estimate qs_estimate_ratio(const qs_slices *totals, const qs_slices *bases);

/* The standard error of the mean of one value from each replication. */
double qs_standard_error(const double values[QS_REPLICATIONS]);

/* The standard error of any smooth function of means, given its values `without` each
 * replication. */
double qs_jackknife_error(const double without[QS_REPLICATIONS]);

/* Half the width of the 95% confidence interval. */
double qs_halfwidth(const qs_estimate *estimate);

#endif
