/* The states of a server that can switch off. Each is also the tally of the time spent in it. */
#ifndef QS_SERVER_STATES_H
#define QS_SERVER_STATES_H

#include "simulate/simulator.h"

typedef enum { QS_BUSY = QS_TALLY_OWN, QS_IN_SETUP, QS_OFF, QS_IDLE } qs_server_state;

enum { QS_TALLY_CYCLES = QS_IDLE + 1, QS_TALLY_AFTER_STATES };

// clang-format off
#define QS_MEASURE_SWITCHING_SERVER \
    QS_MEASURE_JOBS, QS_MEASURE_RESPONSE, QS_MEASURE_POWER, QS_MEASURE_CYCLES(QS_TALLY_CYCLES), \
    QS_MEASURE_SHARE("p_busy", QS_BUSY), QS_MEASURE_SHARE("p_setup", QS_IN_SETUP), \
    QS_MEASURE_SHARE("p_off", QS_OFF)
// clang-format on

#endif
