/* Schrage's integral by the trapezoid rule in log x, on chains of doubling nodes along which the
 * transition matrix of the phases is squared. The moment H is taken by subtraction, which is
 * cheaper than the solver's way and as good at moderate ratios of rates. */
#include "mg1.h"

#include <math.h>

typedef struct {
    double lambda, mu1, mu2, q;
    double mean, mean2;     /* the work left on entering each phase */
    double second, second2; /* half its second moment */
    int octaves;
} queue;

/* 1 - exp(-x) for small x. */
static double gone_by(double x)
{
    return x * (1 - x * (1.0 / 2 - x * (1.0 / 6 - x * (1.0 / 24 - x * (1.0 / 120)))));
}

static double sum_chain(const queue *job, double x)
{
    double a = job->mu1 * x;
    double b = job->mu2 * x;
    double gone1 = gone_by(a);
    double gone2 = gone_by(b);
    double stay1 = 1 - gone1;
    double stay2 = 1 - gone2;
    double moved = job->q * a *
                   (1 - (a + b) * (1.0 / 2) + (a * a + a * b + b * b) * (1.0 / 6) -
                    (a + b) * (a * a + b * b) * (1.0 / 24));
    double slack = 1 - job->lambda * job->mean;
    double leaving = job->mu1 * (1 - job->q);
    double sum = 0;
    for (int octave = 0; octave < job->octaves; octave++) {
        double density = stay1 * leaving + moved * job->mu2;
        double beyond = stay1 * job->mean + moved * job->mean2;
        double second = job->second - stay1 * job->second - moved * job->second2 - x * beyond;
        double y = 1 / (slack + job->lambda * beyond);
        sum += x * density * y * (second * y + (job->mean - beyond) * x);
        moved *= stay1 + stay2;
        gone1 *= 2 - gone1;
        gone2 *= 2 - gone2;
        stay1 = gone1 < 0.5 ? 1 - gone1 : stay1 * stay1;
        stay2 = gone2 < 0.5 ? 1 - gone2 : stay2 * stay2;
        x += x;
    }
    return sum;
}

double scalar_mg1_las_jobs(double arrival_rate, double mu1, double mu2, double q)
{
    queue job = {arrival_rate, mu1, mu2, q, 1 / mu1 + q / mu2, 1 / mu2};
    job.second2 = job.mean2 / mu2;
    job.second = job.mean / mu1 + q * job.second2;
    double slack = 1 - arrival_rate * job.mean;
    if (slack <= 0) {
        return NAN;
    }
    job.octaves = 18 + (int)ceil(fabs(log2(mu1 / mu2)));
    int chains = (int)ceil(3 - 2.85 * log10(slack));
    double step = exp2(1.0 / chains);
    double x = 0x1p-12 / fmax(mu1, mu2);
    double sum = 0;
    for (int chain = 0; chain < chains; chain++) {
        sum += sum_chain(&job, x);
        x *= step;
    }
    return arrival_rate * (job.mean + arrival_rate * sum * M_LN2 / chains);
}
