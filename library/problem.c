#include "library/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char no_memory[] = "out of memory";

/* ---- Errors ---- */

qsweep_error qs_problem_error(const qsweep_problem *problem)
{
    return problem ? problem->error : QSWEEP_NO_MEMORY;
}

qsweep_error qs_problem_refuse(qsweep_problem *problem, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->message, sizeof problem->message, format, arguments);
    va_end(arguments);
    return problem->error = QSWEEP_BAD_INPUT;
}

qsweep_error qs_problem_out_of_memory(qsweep_problem *problem)
{
    return problem->error = QSWEEP_NO_MEMORY;
}

const char *qsweep_problem_message(const qsweep_problem *problem)
{
    qsweep_error error = qs_problem_error(problem);
    return error == QSWEEP_SUCCESS     ? NULL
           : error == QSWEEP_NO_MEMORY ? no_memory
                                       : problem->message;
}

/* Adds choice number `index` to a message that ends by listing them. */
static void list_choice(qsweep_problem *problem, size_t index, const char *name, const char *suffix)
{
    size_t length = strlen(problem->message);
    snprintf(problem->message + length, sizeof problem->message - length, "%s%s%s",
             index ? ", " : " ", name, suffix);
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

/* ---- Life ---- */

qsweep_problem *qsweep_problem_create(const char *model)
{
    qsweep_problem *problem = calloc(1, sizeof *problem);
    if (!problem) {
        return NULL;
    }
    size_t slots;
    problem->model = qs_model_find(or_empty(model));
    if (!problem->model) {
        qs_problem_refuse(problem, "there is no model '%.64s'; the models are", or_empty(model));
        for (size_t i = 0; i < qs_model_count(); i++) {
            list_choice(problem, i, qs_model_at(i)->name, "");
        }
    } else if (qs_model_chain_slots(problem->model, &slots)) {
        qs_problem_refuse(problem,
                          "%s takes a chain, which the library cannot; write it in a spec file, "
                          "for `qsweep solve` or `qsweep run`",
                          problem->model->name);
    } else {
        problem->outputs = calloc(problem->model->metric_count + 1, sizeof *problem->outputs);
        problem->error = problem->outputs ? QSWEEP_SUCCESS : QSWEEP_NO_MEMORY;
    }
    return problem;
}

void qsweep_problem_free(qsweep_problem *problem)
{
    if (problem) {
        free(problem->sources);
        free(problem->outputs);
        free((void *)problem->sizes.probability);
        free(problem);
    }
}

/* ---- Inputs ---- */

qs_source *qs_problem_source(const qsweep_problem *problem, qs_binding binding)
{
    for (size_t i = 0; i < problem->source_count; i++) {
        qs_binding held = problem->sources[i].binding;
        if (held.parameter == binding.parameter && held.member == binding.member) {
            return &problem->sources[i];
        }
    }
    return NULL;
}

/* NULL if the problem has an error, old or new. */
static const qs_parameter *look_up(qsweep_problem *problem, const char *name, qs_binding *binding)
{
    if (qs_problem_error(problem)) {
        return NULL;
    }
    const qs_model *model = problem->model;
    if (!qs_binding_find(model, or_empty(name), binding)) {
        qs_problem_refuse(problem, "%s has no parameter '%.64s'; it has", model->name,
                          or_empty(name));
        for (size_t i = 0; i < model->parameter_count; i++) {
            const qs_parameter *choice = &model->parameters[i];
            list_choice(problem, i, choice->name, choice->members ? "<n>" : "");
        }
        return NULL;
    }
    const qs_parameter *parameter = &model->parameters[binding->parameter];
    if (binding->member > parameter->members) {
        qs_problem_refuse(problem, "%s has no parameter '%.64s'; the last is %s%zu", model->name,
                          name, parameter->name, parameter->members);
        return NULL;
    }
    return parameter;
}

static qsweep_error keep(qsweep_problem *problem, qs_source source)
{
    qs_source *place = qs_problem_source(problem, source.binding);
    if (!place) {
        qs_source *grown = realloc(problem->sources, (problem->source_count + 1) * sizeof *grown);
        if (!grown) {
            return qs_problem_out_of_memory(problem);
        }
        problem->sources = grown;
        place = &grown[problem->source_count++];
    }
    *place = source;
    return QSWEEP_SUCCESS;
}

static qsweep_error refuse_value(qsweep_problem *problem, qs_binding binding, const char *value)
{
    char name[QS_NAME_SIZE];
    char legal[256];
    qs_binding_name(problem->model, binding, name);
    qs_parameter_range_text(&problem->model->parameters[binding.parameter], legal, sizeof legal);
    return qs_problem_refuse(problem, "%s must be %s, not %s", name, legal, value);
}

qsweep_error qsweep_set_number(qsweep_problem *problem, const char *name, double value)
{
    qs_binding binding;
    const qs_parameter *parameter = look_up(problem, name, &binding);
    if (!parameter) {
        return qs_problem_error(problem);
    }
    if (!qs_parameter_accepts(parameter, NULL, value)) {
        char text[32];
        snprintf(text, sizeof text, "%.15g", value);
        return refuse_value(problem, binding, text);
    }
    return keep(problem, (qs_source){binding, .number = value});
}

qsweep_error qsweep_set_label(qsweep_problem *problem, const char *name, const char *label)
{
    qs_binding binding;
    const qs_parameter *parameter = look_up(problem, name, &binding);
    if (!parameter) {
        return qs_problem_error(problem);
    }
    size_t index;
    if (!qs_label_find(parameter, or_empty(label), &index)) {
        char text[80];
        snprintf(text, sizeof text, "'%.64s'", or_empty(label));
        return refuse_value(problem, binding, text);
    }
    return keep(problem, (qs_source){binding, .number = (double)index});
}

qsweep_error qsweep_set_array(qsweep_problem *problem, const char *name, const double *values,
                              ptrdiff_t stride)
{
    qs_binding binding;
    const qs_parameter *parameter = look_up(problem, name, &binding);
    if (!parameter) {
        return qs_problem_error(problem);
    }
    if (!values || parameter->kind == QS_SIZES) {
        return refuse_value(problem, binding, values ? "an array" : "NULL");
    }
    return keep(problem, (qs_source){binding, values, stride});
}

/* ---- Tables of sizes ---- */

static qsweep_error measure_table(qsweep_problem *problem, const double *sizes,
                                  const double *weights, size_t count, size_t *largest,
                                  double *total)
{
    bool are_counts = true;
    for (size_t i = 0; sizes && weights && i < count; i++) {
        if (!(sizes[i] >= 1 && sizes[i] <= QS_MAX_JOB_SIZE) || sizes[i] != floor(sizes[i])) {
            return qs_problem_refuse(problem,
                                     "a job size must be a whole number from 1 to %d, not %.15g",
                                     QS_MAX_JOB_SIZE, sizes[i]);
        }
        if (!(weights[i] >= 0)) {
            return qs_problem_refuse(problem, "the weight of size %.0f must be >= 0, not %.15g",
                                     sizes[i], weights[i]);
        }
        if (weights[i] > 0 && (size_t)sizes[i] > *largest) {
            *largest = (size_t)sizes[i];
        }
        *total += weights[i];
        are_counts &= weights[i] == floor(weights[i]);
    }
    if (*total == 0 || isinf(*total) ||
        !(are_counts || fabs(*total - 1) <= QS_SIZE_SUM_TOLERANCE)) {
        return qs_problem_refuse(
            problem, "sizes need whole counts, or probabilities that sum to 1, not %.6g", *total);
    }
    return QSWEEP_SUCCESS;
}

qsweep_error qsweep_set_sizes(qsweep_problem *problem, const char *name, const double *sizes,
                              const double *weights, size_t count)
{
    qs_binding binding;
    const qs_parameter *parameter = look_up(problem, name, &binding);
    if (!parameter) {
        return qs_problem_error(problem);
    }
    if (parameter->kind != QS_SIZES) {
        return refuse_value(problem, binding, "a table of sizes");
    }
    size_t largest = 0;
    double total = 0;
    if (measure_table(problem, sizes, weights, count, &largest, &total)) {
        return problem->error;
    }
    double *probability = calloc(largest + 1, sizeof *probability);
    if (!probability) {
        return qs_problem_out_of_memory(problem);
    }
    for (size_t i = 0; i < count; i++) {
        if (weights[i] > 0) {
            probability[(size_t)sizes[i]] += weights[i] / total;
        }
    }
    free((void *)problem->sizes.probability);
    problem->sizes = (qs_size_table){largest, probability};
    problem->structure = (qs_structure){&problem->sizes, 1};
    return keep(problem, (qs_source){binding, .number = 1});
}

/* ---- Outputs ---- */

static const char *output_name(const qs_model *model, size_t index)
{
    return index < model->metric_count ? model->metrics[index].name : "cost";
}

qsweep_error qsweep_set_output(qsweep_problem *problem, const char *name, double *values)
{
    if (qs_problem_error(problem)) {
        return qs_problem_error(problem);
    }
    const qs_model *model = problem->model;
    for (size_t i = 0; i <= model->metric_count; i++) {
        if (strcasecmp(output_name(model, i), or_empty(name)) == 0) {
            problem->outputs[i] = values;
            return QSWEEP_SUCCESS;
        }
    }
    qs_problem_refuse(problem, "%s has no output '%.64s'; it has", model->name, or_empty(name));
    for (size_t i = 0; i <= model->metric_count; i++) {
        list_choice(problem, i, output_name(model, i), "");
    }
    return problem->error;
}
