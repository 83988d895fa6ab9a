/* What does it cost to run more slowly while only one job is present?
 *
 *     cc solve.c $(pkg-config --cflags --libs qsweep) -o solve && ./solve
 */
#include <qsweep.h>
#include <stdio.h>

enum { POINTS = 5 };

int main(void)
{
    const double speed[POINTS] = {0.2, 0.4, 0.6, 0.8, 1.0};
    double response_time[POINTS];
    double power[POINTS];
    int8_t status[POINTS];

    qsweep_problem *problem = qsweep_problem_create("fb");
    qsweep_set_number(problem, "arrival_rate", 2);
    qsweep_set_number(problem, "mu1", 5);
    qsweep_set_number(problem, "mu2", 1);
    qsweep_set_number(problem, "q", 0.1);
    qsweep_set_number(problem, "K", 2);
    qsweep_set_array(problem, "s1", speed, 1);
    qsweep_set_output(problem, "response_time", response_time);
    qsweep_set_output(problem, "power", power);

    /* An error in any call above shows here. */
    if (qsweep_solve(problem, POINTS, status) != QSWEEP_SUCCESS) {
        fprintf(stderr, "%s\n", qsweep_problem_message(problem));
        qsweep_problem_free(problem);
        return 1;
    }
    qsweep_problem_free(problem);

    puts("s1   status  response_time  power");
    for (int i = 0; i < POINTS; i++) {
        printf("%.1f  %-6s  %13.6f  %.6f\n", speed[i], qsweep_status_name(status[i]),
               response_time[i], power[i]);
    }
    return 0;
}
