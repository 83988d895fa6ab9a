"""Read, plot and export the results of qsweep, and call its queueing solvers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .basics import InputError, MissingError, Status

__version__ = "1.0.0"
__all__ = [
    "InputError", "MissingError", "Solution", "Status", "best_policies", "export", "frontier",
    "models", "open", "plot", "report", "solve",
]

if TYPE_CHECKING:
    from .catalogue import models
    from .csv_export import export
    from .drawing import plot
    from .page import report
    from .result import open
    from .solving import Solution, solve
    from .tables import best_policies, frontier
else:
    # Each is imported on first use: solving needs NumPy alone, and the command line has to start
    # without any package to say which ones are missing.
    _HOMES = {
        "Solution": "solving", "best_policies": "tables", "export": "csv_export",
        "frontier": "tables", "models": "catalogue", "open": "result", "plot": "drawing",
        "report": "page", "solve": "solving",
    }

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'qsweep' has no attribute '{name}'")
        return getattr(import_module("." + _HOMES[name], __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
