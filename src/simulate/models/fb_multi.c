/* m servers take the first jobs of the foreground queue, and if any are left over, the first of the
 * background. Nothing is served while K jobs or fewer are present. */
#include <stdlib.h>

#include "simulate/jobs.h"
#include "simulate/simulator.h"

enum { FOREGROUND = QS_TALLY_OWN, BACKGROUND, SWITCH_ONS };
enum { SECOND_PHASE };

typedef struct {
    double arrival_rate, mu1, mu2, q;
    size_t servers, threshold, group;
    qs_queue foreground, background;
} farm;

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t servers_on(const farm *f, size_t jobs)
{
    size_t groups = (jobs + f->group - 1) / f->group;
    return jobs > f->threshold ? smaller(f->servers, groups * f->group) : 0;
}

/* A foreground job keeps its server, so the order of those in service does not matter. */
static void end_first_phase(farm *f, qs_replication *run, size_t in_service)
{
    double arrived = qs_queue_take(&f->foreground, qs_random_below(&run->random, in_service));
    if (qs_random_uniform(&run->random) < f->q) {
        qs_queue_push(&f->background, arrived);
        run->watches[SECOND_PHASE].seen += 1;
    } else {
        qs_depart(run, arrived);
    }
}

static void next_event(farm *f, qs_replication *run)
{
    size_t jobs = f->foreground.count + f->background.count;
    size_t on = servers_on(f, jobs);
    size_t first = smaller(f->foreground.count, on);
    size_t second = smaller(f->background.count, on - first);
    double first_rate = (double)first * f->mu1;
    double service = first_rate + (double)second * f->mu2;
    double total = service + f->arrival_rate;
    double time = qs_random_exponential(&run->random, total);
    qs_elapse(run, time, jobs, (double)on);
    run->tally[FOREGROUND] += time * (double)f->foreground.count;
    run->tally[BACKGROUND] += time * (double)f->background.count;
    double pick = qs_random_uniform(&run->random) * total;
    if (pick < first_rate) {
        end_first_phase(f, run, first);
    } else if (pick < service) {
        size_t position = qs_random_below(&run->random, second);
        qs_depart(run, qs_queue_take_in_order(&f->background, position));
    } else {
        run->tally[SWITCH_ONS] += (double)(servers_on(f, jobs + 1) - on);
        qs_queue_push(&f->foreground, qs_arrive(run, jobs));
    }
}

static void run_fb_multi(const qs_subject *point, qs_replication *run)
{
    farm f = {.arrival_rate = qs_subject_value(point, "arrival_rate"),
              .mu1 = qs_subject_value(point, "mu1"),
              .mu2 = qs_subject_value(point, "mu2"),
              .q = qs_subject_value(point, "q"),
              .servers = qs_subject_whole(point, "m"),
              .threshold = qs_subject_whole(point, "K")};
    f.group =
        isnan(qs_subject_value(point, "group")) ? f.servers : qs_subject_whole(point, "group");
    run->watches[SECOND_PHASE].event = f.q > 0 ? "a second phase" : NULL;
    while (qs_running(run)) {
        next_event(&f, run);
    }
    free(f.foreground.items);
    free(f.background.items);
}

const qs_simulator qs_simulator_fb_multi = {
    .model = "fb-multi",
    .systems = {{run_fb_multi,
                 {QS_MEASURE_JOBS, QS_MEASURE_PART("mean_foreground", FOREGROUND),
                  QS_MEASURE_PART("mean_background", BACKGROUND), QS_MEASURE_RESPONSE,
                  QS_MEASURE_POWER, QS_MEASURE_CYCLES(SWITCH_ONS)}}},
};
