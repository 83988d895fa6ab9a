/* One server at constant speed, with Coxian jobs. `fb-merged` is simulated as the system that it
 * approximates, which is `fb` with all its phases. */
#include "simulate/coxian.h"
#include "simulate/simulator.h"

static qs_workload work_of(const qs_subject *point)
{
    qs_workload work = {.arrival_rate = qs_subject_value(point, "arrival_rate"),
                        .phases = qs_subject_whole(point, "phases")};
    for (size_t n = 1; n <= work.phases; n++) {
        work.rate[n - 1] = qs_subject_member(point, "mu", n);
        work.onward[n - 1] = n < work.phases ? qs_subject_member(point, "q", n) : 0;
    }
    return work;
}

static void run_mg1(const qs_subject *point, qs_replication *run)
{
    static const struct {
        const char *label;
        void (*serve)(qs_replication *run, const qs_workload *work);
    } by_size[] = {{"fcfs", qs_serve_fcfs},
                   {"ps", qs_serve_ps},
                   {"las", qs_serve_las},
                   {"srpt", qs_serve_srpt}};
    qs_workload work = work_of(point);
    for (size_t i = 0; i < QS_COUNT(by_size); i++) {
        if (qs_subject_has_label(point, "discipline", by_size[i].label)) {
            by_size[i].serve(run, &work);
            return;
        }
    }
    qs_serve_by_phase(run, &work, (qs_speeds){.speed = &(double){1}, .power = &(double){0}});
}

static bool is_approximate(const qs_subject *point)
{
    return qs_subject_has_label(point, "discipline", "fb-merged") &&
           qs_subject_whole(point, "phases") > 2;
}

const qs_simulator qs_simulator_mg1 = {
    .model = "mg1",
    .systems = {{run_mg1,
                 {QS_MEASURE_JOBS, QS_MEASURE_RESPONSE,
                  QS_MEASURE_SHARE("utilization", QS_TALLY_OCCUPIED)}}},
    .is_approximate = is_approximate,
};
