"""The report: one HTML file with its data, scripts and styles inside."""

import json
from importlib import resources

from plotly.offline import get_plotlyjs

from ..basics import InputError
from ..files import writing
from ..result import FilePath, Result, Source, opened
from . import data, summary

_MOST_BYTES = 14_500_000
_MOST_VALUES = 1_000_000
_VALUE_BYTES = 6  # as a rule; long labels or double precision may call for a second try
_MOST_ROWS = 1000
_SCRIPTS = ("grid.js", "controls.js", "surface.js", "frontier.js", "main.js")

# The browser itself then refuses to fetch anything.
_POLICY = ("default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; "
           "style-src 'unsafe-inline'; img-src data: blob:")


def _asset(name: str) -> str:
    return resources.files(__name__).joinpath(name).read_text(encoding="utf-8")


def _explorer(name: str, content: data.Json) -> str:
    # With no "<" in it, no label can end the script.
    packed = json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
    return (f'<div class="explorer" id="{name}"><script type="application/json">{packed}</script>'
            f"</div>{summary.thinning('picture', content['thinned'])}")


def _sections(result: Result, most: int) -> dict[str, str]:
    """`most` is the number of values that there is room for."""
    shares = 3 * bool(result.surfaces) + result.has_best + result.has_frontier
    sections = {"What was swept": summary.what_was_swept(result)}
    if result.has_best:
        varies = any(result.length(axis) > 1 for axis in result.scenario_axes)
        sections["Best policies"] = (
            (_explorer("best", data.best_policies(result, most // shares)) if varies else "")
            + summary.best_table(result, min(_MOST_ROWS, most // 200)))
    if result.has_frontier:
        sections["Frontiers"] = _explorer("frontier", data.frontiers(result, most // shares))
    if result.surfaces:
        left = max(most - sum(map(len, sections.values())) // _VALUE_BYTES, most // 2)
        sections["Surfaces"] = _explorer("surface", data.surfaces(result, left))
    return sections


def _page(result: Result, plotly: str, most: int) -> bytes:
    body = "\n".join(f"<section><h2>{heading}</h2>\n{content}</section>"
                     for heading, content in _sections(result, most).items())
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{summary.title(result)}</title>
<style>{_asset("page.css")}</style></head>
<body><h1>{summary.title(result)}</h1>
{body}
<script>{plotly}</script>
<script>{"".join(map(_asset, _SCRIPTS))}</script>
</body></html>
""".encode(errors="replace")


def report(result: Source, /, output: FilePath) -> None:
    """Writes a page that works offline: what was swept, the best policies, and interactive surfaces
    and frontiers. It stays under 15 MB by thinning the data, and says where it has."""
    plotly = get_plotlyjs()
    with opened(result) as found:
        most = min(_MOST_VALUES, (_MOST_BYTES - len(plotly)) // _VALUE_BYTES)
        while len(page := _page(found, plotly, most)) > _MOST_BYTES:
            most //= 2
            if most < 1000:
                raise InputError(f"{found.name} has too many variables for a report")
        with writing(output, found) as file:
            file.write(page)
