"""The solvers on NumPy arrays."""

import ctypes
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .basics import InputError, unknown
from .catalogue import describe
from .native import encoded, library

_CHUNK = 1 << 16  # points in one call: enough to hide its cost, and Ctrl-C works in between
_NO_MEMORY = 1

Value = Union[ArrayLike, Mapping[int, float]]


class Solution(dict[str, NDArray[Any]]):
    """Arrays by name, also as attributes: `status`, which holds `Status` codes, and the outputs."""

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name not in self:
            raise AttributeError(self._absence(name))
        return self[name]

    def __missing__(self, name: str) -> NDArray[Any]:
        raise KeyError(self._absence(name))

    def _absence(self, name: str) -> str:
        return f"{unknown('output', str(name), self)} (ask for a comparator with outputs=[...])"


class _Problem:
    """A qsweep_problem, whose errors are exceptions."""

    def __init__(self, model: str) -> None:
        self.handle = library().qsweep_problem_create(encoded(model))
        self.model = library().qsweep_model_find(encoded(model))

    def close(self) -> None:
        library().qsweep_problem_free(self.handle)

    def call(self, function: str, *arguments: Any) -> None:
        error = getattr(library(), "qsweep_" + function)(self.handle, *arguments)
        if error:
            message = library().qsweep_problem_message(self.handle).decode(errors="replace")
            raise MemoryError() if error == _NO_MEMORY else InputError(message)

    def find(self, name: str) -> tuple[Optional[int], int]:
        """The parameter, or None, and the member of its family."""
        member = ctypes.c_size_t()
        parameter = library().qsweep_parameter_find(self.model, encoded(name), member)
        return parameter, member.value


def _numbers(name: str, value: Any) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths") from None
    if array.dtype.kind not in "biuf" or np.ma.is_masked(value):  # type: ignore[no-untyped-call]
        raise InputError(f"{name} must be real numbers, with none masked")
    return array


def _set_sizes(problem: _Problem, name: str, table: Union[str, Mapping[int, float]]) -> None:
    try:
        entries: list[Any] = ([entry.split(":") for entry in table.split(",")]
                              if isinstance(table, str) else [*table.items()])
        sizes = np.array([float(size) for size, _ in entries])
        weights = np.array([float(weight) for _, weight in entries])
    except (TypeError, ValueError):
        raise InputError(f"{name}: write a table of sizes as {{1: 0.75, 17: 0.25}}") from None
    problem.call("set_sizes", encoded(name), sizes.ctypes.data, weights.ctypes.data, len(sizes))


def _label_codes(problem: _Problem, name: str, labels: NDArray[Any]) -> NDArray[Any]:
    distinct, positions = np.unique(labels, return_inverse=True)
    parameter, _ = problem.find(name)
    codes = []
    for label in distinct:
        problem.call("set_label", encoded(name), encoded(label))  # raises unless it is one
        code = 0
        while library().qsweep_parameter_label(parameter, code).lower() != encoded(label).lower():
            code += 1
        codes.append(code)
    return np.array(codes, dtype=float)[positions].reshape(labels.shape)


def _set_input(problem: _Problem, name: str, value: Any) -> Optional[NDArray[Any]]:
    """Sets what is the same at every point, and returns an array that is not."""
    if isinstance(value, Mapping) or (isinstance(value, str) and ":" in value):
        _set_sizes(problem, name, value)
        return None
    if isinstance(value, str):
        problem.call("set_label", encoded(name), encoded(value))
        return None
    items = np.asarray(value) if hasattr(value, "__array__") else np.array(value, dtype=object)
    if items.size and isinstance(items.flat[0], str):
        array = _label_codes(problem, name, items.astype(str))
    else:
        array = _numbers(name, value)
    if array.ndim:
        return array
    problem.call("set_number", encoded(name), float(array))
    return None


def _set_inputs(problem: _Problem, parameters: Mapping[str, Value]) -> dict[str, NDArray[Any]]:
    arrays = {}
    seen: dict[tuple[Optional[int], int], str] = {}
    for name, value in parameters.items():
        if not problem.find(name)[0]:
            problem.call("set_number", encoded(name), 0)  # for the library's own message
        first = seen.setdefault(problem.find(name), name)
        if first != name:
            raise InputError(f"{first} and {name} are the same parameter")
        array = _set_input(problem, name, value)
        if array is not None:
            arrays[name] = array
    return arrays


def _common_shape(arrays: Mapping[str, NDArray[Any]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not broadcast: {shapes}") from None


def _solve_chunks(problem: _Problem, arrays: Mapping[str, NDArray[Any]],
                  outputs: Mapping[str, NDArray[Any]], status: NDArray[Any]) -> None:
    """The iterator broadcasts and converts a chunk at a time, so no input is ever expanded."""
    chunks = np.nditer(
        list(arrays.values()) or [np.zeros(1)], ["external_loop", "buffered", "zerosize_ok"],
        [["readonly", "aligned"]] * max(len(arrays), 1), [np.float64] * max(len(arrays), 1),
        order="C", casting="same_kind", buffersize=_CHUNK)
    starts = {encoded(name): array.ctypes.data for name, array in outputs.items()}
    done = 0
    for chunk in chunks:
        columns: tuple[Any, ...] = chunk if isinstance(chunk, tuple) else (chunk,)
        for name, column in zip(arrays, columns):
            stride = column.strides[0] // column.itemsize
            problem.call("set_array", encoded(name), column.ctypes.data, stride)
        for output, start in starts.items():
            problem.call("set_output", output, start + done * columns[0].itemsize)
        problem.call("solve", len(columns[0]), status.ctypes.data + done)
        done += len(columns[0])


def solve(model: str, /, *, outputs: Union[str, Iterable[str], None] = None,
          **parameters: Value) -> Solution:
    """Solves a model at every point of its parameters, which broadcast as in NumPy.

    A parameter is a number, a label, an array of either, or a table of job sizes such as
    `{1: 0.75, 17: 0.25}`. `outputs` names what to compute; the default is `cost` and every metric
    but the comparators. Outputs are NaN where `status` is not `Status.OK`.

    A single value out of range raises `InputError`; one in an array makes its points invalid.
    Other threads run meanwhile.
    """
    with closing(_Problem(model)) as problem:
        problem.call("set_output", b"cost", None)  # raises if there is no such model
        arrays = _set_inputs(problem, parameters)
        shape = _common_shape(arrays)
        if outputs is None:
            outputs = [*describe(problem.model).metrics, "cost"]
        names = [outputs] if isinstance(outputs, str) else outputs
        values: dict[str, NDArray[Any]] = {name.lower(): np.empty(shape) for name in names}
        status = np.empty(shape, np.int8)
        _solve_chunks(problem, arrays, values, status)
    # As in NumPy, one point gives scalars.
    fields: dict[str, NDArray[Any]] = {"status": status, **values}
    return Solution({name: array[()] for name, array in fields.items()})
