#include "simulate/subject.h"

#include <string.h>

#include "solvers/parameters.h"

double qs_subject_value(const qs_subject *point, const char *name)
{
    const double *values = qs_values(point->batch, qs_parameter_index(point->model, name));
    return values ? values[0] : NAN;
}

size_t qs_subject_whole(const qs_subject *point, const char *name)
{
    return (size_t)fmin(qs_subject_value(point, name), 0x1p53);
}

bool qs_subject_has_label(const qs_subject *point, const char *name, const char *label)
{
    const qs_parameter *parameter =
        &point->model->parameters[qs_parameter_index(point->model, name)];
    return strcmp(parameter->labels[qs_subject_whole(point, name)], label) == 0;
}

double qs_subject_member(const qs_subject *point, const char *family, size_t n)
{
    const qs_model *model = point->model;
    for (size_t p = 0; p < model->parameter_count; p++) {
        if (model->parameters[p].members && strcmp(model->parameters[p].name, family) == 0) {
            const double *values = qs_member(point->batch, p, n);
            return values ? values[0] : NAN;
        }
    }
    return NAN;
}
