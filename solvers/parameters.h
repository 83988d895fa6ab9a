/* Questions about a descriptor: names, defaults, ranges, and what a point uses. */
#ifndef QS_PARAMETERS_H
#define QS_PARAMETERS_H

#include "solvers/model.h"

enum { QS_NAME_SIZE = 128 };

/* One parameter, or one member of a family (from 1; 0 outside a family). */
typedef struct {
    size_t parameter, member;
} qs_binding;

/* Lower-cases `name`, and spells out Greek letters and subscript digits: "μ₁" gives "mu1". */
void qs_fold_name(const char *name, char folded[QS_NAME_SIZE]);

/* Looks a name or alias up, after folding it. A family's member may lie beyond `members`. */
bool qs_binding_find(const qs_model *model, const char *name, qs_binding *binding);

/* The canonical name: "arrival_rate", "s3". */
void qs_binding_name(const qs_model *model, qs_binding binding, char name[QS_NAME_SIZE]);

/* The index of a parameter by its canonical name, which must exist. */
size_t qs_parameter_index(const qs_model *model, const char *name);

/* The index of a label, in any letter case. */
bool qs_label_find(const qs_parameter *parameter, const char *label, size_t *index);
size_t qs_label_count(const qs_parameter *parameter);

/* False if the parameter is required, or its default is left to the kernel. */
bool qs_parameter_default(const qs_parameter *parameter, double *value);

/* The legal values, as a range; for labels and size tables, of their codes. */
qs_range qs_parameter_range(const qs_parameter *parameter, const qs_structure *structure);
bool qs_parameter_accepts(const qs_parameter *parameter, const qs_structure *structure,
                          double value);

/* The legal values in words: "> 0", "a whole number from 1 to 8", "linear or constant". */
void qs_parameter_range_text(const qs_parameter *parameter, char *text, size_t size);

/* The parameter whose value decides if `parameter` is used; false if it always is. */
bool qs_parameter_gate(const qs_model *model, size_t parameter, size_t *gate);

/* Whether a point at which the gate has `gate_value` uses a binding. */
bool qs_binding_is_used(const qs_model *model, qs_binding binding, double gate_value);

bool qs_part_reads(const qs_model *model, size_t part, size_t parameter);
size_t qs_part_count(const qs_model *model);

/* The index of the model's QS_SLOTS family; false if it takes no chain. */
bool qs_model_chain_slots(const qs_model *model, size_t *parameter);

/* The model's metrics, then the rewards of the chain, if there is one. */
size_t qs_metric_count(const qs_model *model, const qs_structure *structure);
qs_metric qs_metric_at(const qs_model *model, const qs_structure *structure, size_t index);

#endif
