"""Opens a result file, and reads parts of its variables."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Optional, Union

import h5py
import numpy as np
import xarray as xr
from numpy.typing import NDArray

from .basics import STATUS_WORDS, InputError, unknown

FORMAT_VERSION = 1

Array = NDArray[Any]
FilePath = Union[str, "os.PathLike[str]"]
Source = Union[xr.Dataset, FilePath]
Box = Mapping[str, Sequence[int]]  # positions along axes; a range is read in one go


def _check_attributes(path: Path, attributes: Mapping[str, Any]) -> None:
    def single(name: str) -> Any:
        values = np.ravel(attributes.get(name, [])).tolist()
        return values[0] if len(values) == 1 else None

    version = single("format_version")
    if single("format") not in ("qsweep", b"qsweep") or not isinstance(version, (int, float)):
        raise InputError(f"{path} is an HDF5 file, but not a result of qsweep")
    if version > FORMAT_VERSION:
        raise InputError(f"{path} has format version {version}, which is newer than this "
                         f"package's {FORMAT_VERSION}; upgrade qsweep to read it")
    if single("complete") != 1:
        raise InputError(f"{path} is the working copy of an unfinished run; "
                         "repeat the `qsweep run` command to finish it")


def _check_path(path: Path) -> None:
    finished = path.with_suffix("") if path.suffix == ".partial" and path.is_dir() else path
    if not path.is_file() and Path(f"{finished}.partial").is_dir():
        raise InputError(f"{finished} is unfinished; `qsweep info {finished}` says how far it is, "
                         "and repeating the `qsweep run` command carries on from there")
    if not path.is_file():
        raise InputError(f"{path} is not a file" if path.exists() else f"{path} does not exist")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path} cannot be read: permission denied")
    if not h5py.is_hdf5(path):
        advice = "; `qsweep run` makes one from a spec" if path.suffix in (".yaml", ".yml") else ""
        raise InputError(f"{path} is not a result of qsweep: it is not an HDF5 file{advice}")


def open(path: FilePath) -> xr.Dataset:
    """A finished result as a lazy Dataset: values are read only when, and where, they are used."""
    path = Path(path).expanduser()
    _check_path(path)
    try:
        with h5py.File(path, "r") as file:
            _check_attributes(path, file.attrs)
        dataset = xr.open_dataset(path, engine="h5netcdf", decode_times=False)
        # A position means nothing once the labels' own axis has been cut, so keep them whole.
        for variable in dataset.variables.values():
            if "labels_from" in variable.attrs:
                variable.encoding["labels"] = dataset[variable.attrs["labels_from"]].values
    except InputError:
        raise
    except (OSError, KeyError, RuntimeError, ValueError) as error:
        raise InputError(f"{path} is damaged or cut short ({error})") from None
    return dataset


class Result:
    """A Dataset, with what its attributes say about its variables."""

    def __init__(self, dataset: xr.Dataset) -> None:
        if dataset.attrs.get("format") != "qsweep":
            raise InputError("the Dataset is not a result of qsweep, or has lost its attributes")
        self.dataset = dataset
        self.name = Path(dataset.encoding.get("source", "the result")).name
        self.scenario_axes = [a for a in self.listed("scenario_axes") if a in dataset.dims]
        self.policy_axes = [a for a in self.listed("policy_axes") if a in dataset.dims]
        self.axes = self.scenario_axes + self.policy_axes
        self.surfaces = [name for name in self.listed("outputs") if name in self]
        self.has_best = "best_status" in self
        self.has_frontier = "frontier_count" in self

    def __contains__(self, name: str) -> bool:
        return name in self.dataset.variables

    def text(self, attribute: str) -> str:
        value = self.dataset.attrs.get(attribute, "")
        return str(value) if np.size(value) else ""

    def listed(self, attribute: str) -> list[str]:
        return self.text(attribute).split()

    def dims(self, *names: str) -> list[str]:
        """The dimensions of any of these variables."""
        variables = self.dataset.variables
        return list(dict.fromkeys(str(dim) for name in names for dim in variables[name].dims))

    def length(self, axis: str) -> int:
        return self.dataset.sizes[axis]

    def coordinate(self, name: str) -> Array:
        """The values of an axis, or of a table's column."""
        return np.asarray(self.dataset.variables[name].values)

    def columns(self, axis: str) -> list[str]:
        """The columns of a table; none for any other axis."""
        return [str(name) for name, coordinate in self.dataset.coords.items()
                if coordinate.dims == (axis,) and name != axis]

    def policy_names(self) -> list[str]:
        """The policy axes, each followed by its columns."""
        return [name for axis in self.listed("policy_axes") for name in (axis, *self.columns(axis))]

    def best_names(self) -> list[str]:
        """The variables about best policies, in the order in which a table shows them."""
        names = ["status", *self.policy_names(), "objective", *self.listed("outputs"),
                 "grid_objective", "converged"]
        return [f"best_{name}" for name in dict.fromkeys(names) if f"best_{name}" in self]

    def frontier_names(self) -> list[str]:
        names = self.listed("frontier_outputs") + self.policy_names()
        return [f"frontier_{name}" for name in names if f"frontier_{name}" in self]

    def variables(self) -> list[str]:
        """All that lies on the grid."""
        return self.surfaces + ["status"] * ("status" in self) + self.best_names()

    def check_variable(self, name: str, other_choices: Sequence[str]) -> None:
        if name in self.variables():
            return
        if name in self.listed("outputs"):
            instead = f", or use best_{name}" if self.has_best else ""
            raise InputError(f"{self.name} does not store {name}; add it to `store`{instead}")
        raise unknown("variable", name, [*other_choices, *self.variables()])

    def meaning(self, name: str) -> str:
        if name not in self:  # an output that is not stored
            return self.meaning(f"best_{name}").removesuffix(", at the best policy")
        return str(self.dataset.variables[name].attrs.get("long_name", name))

    def chosen_from(self, name: str) -> Optional[str]:
        """For `best_k` or `frontier_k`, the policy axis or column `k`."""
        prefix, _, rest = name.partition("_")
        return rest if prefix in ("best", "frontier") and rest in self.policy_names() else None

    def is_log(self, name: str) -> bool:
        attributes = self.dataset.variables[self.chosen_from(name) or name].attrs
        return bool(attributes.get("scale") == "log")

    def is_labelled(self, name: str) -> bool:
        return self.dataset.variables[name].dtype.kind in "OU"

    def is_whole(self, name: str) -> bool:
        return self.dataset.variables[self.chosen_from(name) or name].dtype.kind in "iu"

    def labels(self, name: str) -> Optional[Array]:
        """The words that a variable's codes stand for; None if it holds plain numbers."""
        variable = self.dataset.variables[name]
        if name in ("status", "best_status"):
            return np.array(STATUS_WORDS, dtype=object)
        if "labels_from" not in variable.attrs:
            return None
        kept: Optional[Array] = variable.encoding.get("labels")
        return self.coordinate(variable.attrs["labels_from"]) if kept is None else kept

    def status_of(self, name: str) -> Optional[str]:
        """The variable that says why this one is NaN. A comparator has none."""
        is_best = name.startswith("best_") and name not in self.surfaces
        status = "best_status" if is_best else "status"
        return status if status in self and set(self.dims(status)) <= set(self.dims(name)) else None

    def read(self, name: str, box: Box) -> Array:
        """Reads only what lies in the box, which must cover the variable's dimensions.

        The array has the box's axes in their order, of length 1 where the variable has none.
        """
        dims = self.dims(name)
        for place, axis in enumerate(box):
            if axis in dims and not isinstance(box[axis], range):
                parts = [self.read(name, {**box, axis: range(i, i + 1)}) for i in box[axis]]
                return np.concatenate(parts, axis=place)
        ranges: list[Any] = [box[dim] for dim in dims]
        slices = tuple(slice(part.start, part.stop, part.step) for part in ranges)
        values: Array = self.dataset.variables[name][slices].values
        values = values.transpose([dims.index(axis) for axis in box if axis in dims])
        return values.reshape([len(box[axis]) if axis in dims else 1 for axis in box])

    def read_all(self, name: str, box: Box) -> Array:
        """As `read`, with a value for every cell of the box."""
        return np.broadcast_to(self.read(name, box), [len(part) for part in box.values()])


@contextmanager
def opened(source: Source) -> Iterator[Result]:
    """The caller's Dataset, which stays open, or a file, which does not."""
    if isinstance(source, xr.Dataset):
        yield Result(source)
    else:
        with open(source) as dataset:
            yield Result(dataset)
