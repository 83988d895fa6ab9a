#include "solvers/numerics/job_sizes.h"

#include <math.h>

size_t qs_job_sizes_bound(const qs_size_source *source)
{
    if (source->table) {
        return source->table->largest;
    }
    return (size_t)fmin(source->most, 2 + log(QS_FAINTEST_SIZE) / log1p(-1 / source->mean));
}

static void fill_geometric(qs_size_row *at, size_t largest, double mean)
{
    long double ratio = ((long double)mean - 1) / mean;
    long double term = 1;
    long double sum = 0;
    for (size_t size = 1; size <= largest; size++) {
        at[size].exactly = (double)term;
        sum += term;
        term *= ratio;
    }
    for (size_t size = 1; size <= largest; size++) {
        at[size].exactly /= (double)sum;
    }
}

static void sum_from_top(qs_job_sizes *sizes)
{
    long double above = 0;
    long double excess = 0;
    long double triangular = 0;
    for (size_t size = sizes->largest + 1; size-- > 0;) {
        qs_size_row *row = &sizes->at[size];
        excess += above;
        triangular += excess;
        row->above = (double)above;
        row->excess = (double)excess;
        above += row->exactly;
        row->stops = row->exactly / (double)above;
        row->lasts = row->above / (double)above;
    }
    sizes->mean = (double)excess;
    sizes->triangular = (double)triangular;
}

const qs_job_sizes *qs_job_sizes_of(const qs_size_source *source, qs_workspace *workspace,
                                    size_t area)
{
    size_t bound = qs_job_sizes_bound(source);
    qs_job_sizes *sizes =
        qs_workspace_area(workspace, area, sizeof *sizes + (bound + 1) * sizeof(qs_size_row));
    if (!sizes || (sizes->largest > 0 && qs_same_size_source(&sizes->source, source))) {
        return sizes;
    }
    *sizes = (qs_job_sizes){.source = *source, .largest = bound};
    if (source->table) {
        for (size_t size = 1; size <= bound; size++) {
            sizes->at[size].exactly = source->table->probability[size];
        }
    } else {
        fill_geometric(sizes->at, bound, source->mean);
    }
    while (sizes->at[sizes->largest].exactly < QS_FAINTEST_SIZE) {
        sizes->tail_left_out |= sizes->at[sizes->largest].exactly > 0;
        sizes->largest--;
    }
    sum_from_top(sizes);
    return sizes;
}
