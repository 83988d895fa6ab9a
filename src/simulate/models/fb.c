/* One server whose speed follows the number of jobs. A job's first phase is served in the
 * foreground queue; a second, if it has one, in the background, while the foreground is empty. */
#include <stdlib.h>

#include "base/memory.h"
#include "simulate/coxian.h"
#include "simulate/simulator.h"

static qs_workload work_at(const qs_subject *point, double speed)
{
    return (qs_workload){
        .arrival_rate = qs_subject_value(point, "arrival_rate"),
        .phases = 2,
        .rate = {speed * qs_subject_value(point, "mu1"), speed * qs_subject_value(point, "mu2")},
        .onward = {qs_subject_value(point, "q")}};
}

static void run_fb(const qs_subject *point, qs_replication *run)
{
    size_t top = qs_subject_whole(point, "K");
    double lowest = qs_subject_value(point, "s0");
    double highest = qs_subject_value(point, "s_max");
    double *speed = qs_allocate(2 * (top + 1), sizeof *speed);
    double *power = speed + top + 1;
    for (size_t n = 0; n <= top; n++) {
        double given = n == 0 ? lowest : n == top ? highest : qs_subject_member(point, "s", n);
        speed[n] = isnan(given) ? lowest + (highest - lowest) * (double)n / (double)top : given;
        power[n] = pow(speed[n], qs_subject_value(point, "power_exponent"));
    }
    qs_workload work = work_at(point, 1);
    qs_serve_by_phase(run, &work, (qs_speeds){top, speed, power});
    free(speed);
}

static void run_fcfs(const qs_subject *point, qs_replication *run)
{
    qs_workload work = work_at(point, qs_subject_value(point, "s_max"));
    qs_serve_fcfs(run, &work);
}

static void run_las(const qs_subject *point, qs_replication *run)
{
    qs_workload work = work_at(point, qs_subject_value(point, "s_max"));
    qs_serve_las(run, &work);
}

const qs_simulator qs_simulator_fb = {
    .model = "fb",
    .systems = {{run_fb,
                 {QS_MEASURE_JOBS, QS_MEASURE_PART("mean_foreground", QS_TALLY_FOREGROUND),
                  QS_MEASURE_PART("mean_background", QS_TALLY_BACKGROUND), QS_MEASURE_RESPONSE,
                  QS_MEASURE_POWER, QS_MEASURE_SHARE("p_empty", QS_TALLY_EMPTY)}},
                {run_fcfs, {{"mean_jobs_fcfs", QS_TALLY_JOBS}}},
                {run_las, {{"mean_jobs_las", QS_TALLY_JOBS}}}},
};
