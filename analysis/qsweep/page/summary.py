"""The parts of the page that are plain HTML. Every text from the result passes through `_text`."""

import html
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ..basics import STATUS_WORDS
from ..result import Result
from ..selection import value_text
from ..tables import best_rows
from .data import shortened, thinned_box, thinning_notes

_MOST_LISTED = 8
_MOST_SETTINGS = 200
_LONGEST_SPEC = 50_000


def _text(value: Any, longest: int = 200) -> str:
    if pd.isna(value):
        return "–"
    return html.escape(shortened(value_text(value if isinstance(value, str) else float(value)),
                                 longest))


def _table(headings: Sequence[str], rows: Iterable[Iterable[Any]], kind: str = "") -> str:
    head = "".join(f"<th>{_text(heading)}</th>" for heading in headings)
    body = "\n".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>"
                     for row in rows)
    return f'<div class="table {kind}"><table><thead><tr>{head}</tr></thead>\n{body}</table></div>'


def thinning(what: str, notes: Sequence[str]) -> str:
    if not notes:
        return ""
    return (f'<p class="thinned">The {what} above is thinned to keep the page small: it has '
            f'{_text("; ".join(notes), 4000)}. '
            "<code>qsweep plot</code> and <code>qsweep export</code> reach the rest.</p>")


def title(result: Result) -> str:
    return _text(f"{result.name}: a sweep of {result.text('model')}")


def _values_text(result: Result, axis: str) -> str:
    values = result.coordinate(axis)
    if len(values) <= _MOST_LISTED or result.is_labelled(axis):
        rest = ", …" if len(values) > _MOST_LISTED else ""
        return ", ".join(map(value_text, values[:_MOST_LISTED])) + rest
    scale = ", logarithmic" if result.is_log(axis) else ""
    return f"{value_text(values.min())} to {value_text(values.max())}{scale}"


def _facts(result: Result) -> dict[str, str]:
    attributes = result.dataset.attrs
    counts = {word: int(attributes.get(f"count_{word}", 0)) for word in STATUS_WORDS}
    fixed = result.listed("fixed_parameters")
    settings = [f"{name} = {shortened(value_text(attributes[name]))}"
                for name in fixed[:_MOST_SETTINGS]] + ["…"] * (len(fixed) > _MOST_SETTINGS)
    facts = {
        "Fixed": ", ".join(settings),
        "Minimised": result.text("minimize"),
        "Subject to": "; ".join(result.text("subject_to").splitlines()),
        "Frontier of": ", ".join(result.listed("frontier_outputs")),
        "Points solved": ", ".join(f"{count:,} {word}" for word, count in counts.items() if count),
    }
    if result.has_best:
        facts["Scenarios"] = f"{int(attributes['count_scenarios']):,}" + "".join(
            f"; {int(attributes[name]):,} {what}" for name, what in
            [("count_no_best", "without a best policy"),
             ("count_not_converged", "whose refinement did not converge")] if attributes.get(name))
    facts["Run"] = f"{result.text('created')}, by qsweep {result.text('qsweep_version')}"
    return facts


def what_was_swept(result: Result) -> str:
    axes = [(axis, "policy" if axis in result.policy_axes else "scenario",
             f"{result.length(axis):,}", _values_text(result, axis),
             "" if result.meaning(axis) == axis else result.meaning(axis)) for axis in result.axes]
    facts = "".join(f"<dt>{name}</dt><dd>{_text(text, 8000)}</dd>"
                    for name, text in _facts(result).items() if text)
    return ((_table(["axis", "role", "count", "values", "meaning"], axes) if axes else "")
            + f"<dl>{facts}</dl><details><summary>The spec</summary>"
            + f"<pre>{_text(result.text('spec'), _LONGEST_SPEC)}</pre></details>")


def best_table(result: Result, most_rows: int) -> str:
    box = thinned_box(result, ["best_status"], most_rows)
    table = pd.concat(best_rows(result, box))
    return (_table(list(table.columns), table.itertuples(index=False), "numbers")
            + thinning("table", thinning_notes(result, box)))
