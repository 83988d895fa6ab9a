"""What the library says about its models."""

import functools
from dataclasses import dataclass
from typing import Optional

from .native import library


@dataclass(frozen=True)
class Model:
    """Each dictionary is by name. A family of parameters is named like `s<n>`."""

    name: str
    summary: str
    cost: Optional[str]
    parameters: dict[str, str]  # the meanings
    defaults: dict[str, str]
    metrics: dict[str, str]
    comparators: dict[str, str]  # metrics of other queues, solved only if asked for


@functools.cache
def describe(handle: int) -> Model:
    c = library()
    cost = c.qsweep_model_cost(handle)
    model = Model(c.qsweep_model_name(handle).decode(), c.qsweep_model_summary(handle).decode(),
                  cost and cost.decode(), {}, {}, {}, {})
    for index in range(c.qsweep_parameter_count(handle)):
        parameter = c.qsweep_parameter_at(handle, index)
        name = c.qsweep_parameter_name(parameter).decode()
        name += "<n>" if c.qsweep_parameter_members(parameter) else ""
        model.parameters[name] = c.qsweep_parameter_meaning(parameter).decode()
        if default := c.qsweep_parameter_default(parameter):
            model.defaults[name] = default.decode()
    for index in range(c.qsweep_metric_count(handle)):
        metric = c.qsweep_metric_at(handle, index)
        group = model.comparators if c.qsweep_metric_is_comparator(metric) else model.metrics
        group[c.qsweep_metric_name(metric).decode()] = c.qsweep_metric_meaning(metric).decode()
    return model


def models() -> dict[str, Model]:
    """The models by name."""
    c = library()
    handles = map(c.qsweep_model_at, range(c.qsweep_model_count()))
    return {model.name: model for model in map(describe, handles)}
