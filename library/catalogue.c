/* The descriptors, behind opaque types: each public type is the solvers' own under another name. */
#include "library/qsweep.h"
#include "solvers/parameters.h"

_Static_assert((int)QSWEEP_REAL == QS_REAL && (int)QSWEEP_INTEGER == QS_INTEGER &&
                   (int)QSWEEP_LABEL == QS_LABEL && (int)QSWEEP_SIZES == QS_SIZES,
               "the public kinds are the solvers' own");
_Static_assert((int)QSWEEP_OK == QS_OK && (int)QSWEEP_UNSTABLE == QS_UNSTABLE &&
                   (int)QSWEEP_INVALID == QS_INVALID && (int)QSWEEP_FAILED == QS_FAILED,
               "the public statuses are the solvers' own");

static const qs_model *model_of(const qsweep_model *model)
{
    return (const qs_model *)model;
}

static const qs_parameter *parameter_of(const qsweep_parameter *parameter)
{
    return (const qs_parameter *)parameter;
}

static const qs_metric *metric_of(const qsweep_metric *metric)
{
    return (const qs_metric *)metric;
}

const char *qsweep_version(void)
{
    return QS_VERSION;
}

const char *qsweep_status_name(int status)
{
    return status >= 0 && status < QS_POINT_STATUSES ? qs_status_name((qs_status)status) : NULL;
}

/* ---- Models ---- */

size_t qsweep_model_count(void)
{
    return qs_model_count();
}

const qsweep_model *qsweep_model_at(size_t index)
{
    return index < qs_model_count() ? (const qsweep_model *)qs_model_at(index) : NULL;
}

const qsweep_model *qsweep_model_find(const char *name)
{
    return name ? (const qsweep_model *)qs_model_find(name) : NULL;
}

const char *qsweep_model_name(const qsweep_model *model)
{
    return model_of(model)->name;
}

const char *qsweep_model_summary(const qsweep_model *model)
{
    return model_of(model)->summary;
}

const char *qsweep_model_source(const qsweep_model *model)
{
    return model_of(model)->source;
}

const char *qsweep_model_cost(const qsweep_model *model)
{
    return model_of(model)->cost;
}

/* ---- Parameters ---- */

/* The slots of a chain have no public name, so they are passed over. */
size_t qsweep_parameter_count(const qsweep_model *model)
{
    size_t slots;
    return model_of(model)->parameter_count - qs_model_chain_slots(model_of(model), &slots);
}

const qsweep_parameter *qsweep_parameter_at(const qsweep_model *model, size_t index)
{
    if (index >= qsweep_parameter_count(model)) {
        return NULL;
    }
    size_t slots;
    index += qs_model_chain_slots(model_of(model), &slots) && index >= slots;
    return (const qsweep_parameter *)&model_of(model)->parameters[index];
}

const qsweep_parameter *qsweep_parameter_find(const qsweep_model *model, const char *name,
                                              size_t *member)
{
    qs_binding binding;
    if (!name || !qs_binding_find(model_of(model), name, &binding)) {
        return NULL;
    }
    const qs_parameter *parameter = &model_of(model)->parameters[binding.parameter];
    if (member) {
        *member = binding.member;
    }
    return binding.member <= parameter->members ? (const qsweep_parameter *)parameter : NULL;
}

const char *qsweep_parameter_name(const qsweep_parameter *parameter)
{
    return parameter_of(parameter)->name;
}

const char *qsweep_parameter_alias(const qsweep_parameter *parameter, size_t index)
{
    const qs_parameter *own = parameter_of(parameter);
    return index < QS_COUNT(own->aliases) ? own->aliases[index] : NULL;
}

const char *qsweep_parameter_meaning(const qsweep_parameter *parameter)
{
    return parameter_of(parameter)->meaning;
}

qsweep_kind qsweep_parameter_kind(const qsweep_parameter *parameter)
{
    return (qsweep_kind)parameter_of(parameter)->kind;
}

const char *qsweep_parameter_label(const qsweep_parameter *parameter, size_t index)
{
    const qs_parameter *own = parameter_of(parameter);
    return index < qs_label_count(own) ? own->labels[index] : NULL;
}

const char *qsweep_parameter_default(const qsweep_parameter *parameter)
{
    return parameter_of(parameter)->default_text;
}

double qsweep_parameter_minimum(const qsweep_parameter *parameter)
{
    qs_range range = qs_parameter_range(parameter_of(parameter), NULL);
    if (!range.above_low) {
        return range.low;
    }
    return parameter_of(parameter)->kind == QS_REAL ? nextafter(range.low, INFINITY)
                                                    : floor(range.low) + 1;
}

double qsweep_parameter_maximum(const qsweep_parameter *parameter)
{
    return qs_parameter_range(parameter_of(parameter), NULL).high;
}

size_t qsweep_parameter_members(const qsweep_parameter *parameter)
{
    return parameter_of(parameter)->members;
}

bool qsweep_parameter_is_weight(const qsweep_parameter *parameter)
{
    return parameter_of(parameter)->weight;
}

/* ---- Metrics ---- */

size_t qsweep_metric_count(const qsweep_model *model)
{
    return model_of(model)->metric_count;
}

const qsweep_metric *qsweep_metric_at(const qsweep_model *model, size_t index)
{
    const qs_model *own = model_of(model);
    return index < own->metric_count ? (const qsweep_metric *)&own->metrics[index] : NULL;
}

const char *qsweep_metric_name(const qsweep_metric *metric)
{
    return metric_of(metric)->name;
}

const char *qsweep_metric_meaning(const qsweep_metric *metric)
{
    return metric_of(metric)->meaning;
}

bool qsweep_metric_is_comparator(const qsweep_metric *metric)
{
    return metric_of(metric)->part > 0;
}
