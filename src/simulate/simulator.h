/* What a model's simulator is: a file in models/ and a line in simulators.def.
 *
 * It is written from the definition of the model, and may use nothing that a solver has derived.
 * From solvers/ it takes only the names and values of parameters. */
#ifndef QS_SIMULATOR_H
#define QS_SIMULATOR_H

#include "simulate/replication.h"
#include "simulate/subject.h"

typedef enum { QS_AMOUNT, QS_SHARE_OF_TIME, QS_PART_OF_QUEUE, QS_RATE_OF_EVENTS } qs_measure_kind;

/* A metric as one tally divided by another, which is QS_TALLY_TIME if it is left out. */
typedef struct {
    const char *metric;
    size_t total, per;
    qs_measure_kind kind;
} qs_measure;

// clang-format off
#define QS_MEASURE_JOBS {"mean_jobs", QS_TALLY_JOBS}
#define QS_MEASURE_RESPONSE {"response_time", QS_TALLY_RESPONSE, QS_TALLY_DEPARTURES}
#define QS_MEASURE_POWER {"power", QS_TALLY_ENERGY}
#define QS_MEASURE_SHARE(metric, tally) {metric, tally, .kind = QS_SHARE_OF_TIME}
#define QS_MEASURE_PART(metric, tally) {metric, tally, .kind = QS_PART_OF_QUEUE}
#define QS_MEASURE_CYCLES(tally) {"cycle_rate", tally, .kind = QS_RATE_OF_EVENTS}
// clang-format on

enum { QS_MAX_MEASURES = 12, QS_MAX_SYSTEMS = 4 };

typedef struct {
    void (*run)(const qs_subject *point, qs_replication *run);
    qs_measure measures[QS_MAX_MEASURES]; /* the first is the length of the queue */
} qs_system;

typedef struct {
    const char *model;
    qs_system systems[QS_MAX_SYSTEMS]; /* the model's own, then those of its comparators */

    /* Whether the solver only approximates the simulated system at a point. NULL means never. */
    bool (*is_approximate)(const qs_subject *point);
} qs_simulator;

#define QS_SIMULATOR(name) extern const qs_simulator qs_simulator_##name;
#include "simulate/simulators.def"
#undef QS_SIMULATOR

#endif
