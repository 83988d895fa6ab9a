#include "library/cost.h"

#include <stdio.h>
#include <string.h>

static bool find_metric(const qs_model *model, const char *name, size_t *index)
{
    for (*index = 0; *index < model->metric_count; ++*index) {
        if (strcmp(model->metrics[*index].name, name) == 0) {
            return true;
        }
    }
    return false;
}

bool qs_cost_read(const qs_model *model, qs_cost *cost)
{
    const char *rest = model->cost;
    for (cost->count = 0; rest && cost->count < QS_MAX_COST_TERMS; rest++) {
        char weight[QS_NAME_SIZE];
        char metric[QS_NAME_SIZE];
        int length = 0;
        if (sscanf(rest, " %127[^ *+] * %127[^ *+] %n", weight, metric, &length) != 2 ||
            !qs_binding_find(model, weight, &cost->terms[cost->count].weight) ||
            !find_metric(model, metric, &cost->terms[cost->count].metric)) {
            return false;
        }
        cost->count++;
        rest += length;
        if (*rest != '+') {
            return *rest == '\0';
        }
    }
    return false;
}
