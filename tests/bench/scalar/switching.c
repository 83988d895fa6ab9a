#include "switching.h"

#include <math.h>

/* The positive root of h3 w^3 + h2 w^2 + h1 w = drift. */
static double root(double h3, double h2, double h1, double drift)
{
    double w = 1;
    for (int pass = 0; pass < 60; pass++) {
        double a = h2 + 2 * h3 * w;
        double b = h1 - h3 * w * w;
        double sum = fabs(b) + sqrt(b * b + 4 * a * drift);
        double last = w;
        w = b >= 0 ? 2 * drift / sum : sum / (2 * a);
        if (fabs(w - last) <= 1e-8 * w) {
            break;
        }
    }
    return w;
}

bool scalar_switching(const scalar_switching_point *point, double *mean_jobs, double *power)
{
    double lambda = point->arrival_rate, mu1 = point->mu1, mu2 = point->mu2, p1 = point->p1;
    double slack1 = mu1 - lambda, slack2 = mu2 - lambda;
    double up = lambda * p1, down = mu2 * point->p2;
    double drift = up * slack2 + down * slack1;
    if (drift <= 0) {
        return false;
    }
    double w = root(lambda * (lambda - up), lambda * (slack1 + slack2) + up * (2 * lambda - slack2),
                    slack1 * slack2 + up * (2 * slack2 - lambda) - down * lambda, drift);
    double to_low = down / (slack2 + lambda * w);
    double to_high = w - to_low + p1 * (1 - w);
    double either = to_low + to_high;
    double norm = 1 / ((up + down) * mu1 * either + up * (mu2 - mu1) * to_high);
    double p_low = norm * to_low * lambda * w * (slack2 * (1 - p1) + lambda * either);
    double p_high = norm * up * (lambda * to_high + mu1 * to_low);
    double climb_low =
        (up + down) * mu1 + (mu2 - mu1) * (mu1 * (w - to_low) + lambda * to_high * w);
    double climb_high = drift + lambda * (up + to_low * (slack1 + lambda * w));
    *mean_jobs = (p_low * climb_low + p_high * climb_high) / drift;
    *power = point->idle_power * drift * either * norm + point->low_power * p_low +
             point->high_power * p_high;
    return true;
}
