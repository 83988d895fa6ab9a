"""The commands `plot`, `report` and `export`."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

import qsweep

from .basics import InputError, MissingError
from .requirements import require

_FAILURE, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


def _add_at(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument("--at", action="append", default=[], metavar="NAME=VALUE[,VALUE...]",
                        help=purpose)


def _plot_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("variables", nargs="*", metavar="VARIABLE", default=[],
                        help="a stored output, status, best_NAME, or frontier")
    parser.add_argument("--x", metavar="AXIS", help="the horizontal axis")
    parser.add_argument("--y", metavar="AXIS", help="the vertical axis of a heat map")
    parser.add_argument("--by", metavar="AXIS", help="a curve, or a map, for each of its values")
    _add_at(parser, "hold an axis at a value, or list the values to draw")
    parser.add_argument("--scale", choices=["linear", "log"], help="of the values")
    parser.add_argument("--limits", nargs=2, type=float, metavar=("LOW", "HIGH"),
                        help="the range of values to show")
    parser.add_argument("--panels", action="store_true", help="draw each variable apart")
    parser.add_argument("--title", metavar="TEXT", help="a line above the picture")
    parser.add_argument("-o", "--output", metavar="FILE",
                        help=".png, .pdf or .svg (default: RESULT's name with .png)")


def _report_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE",
                        help="(default: RESULT's name with .html)")


def _export_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", nargs="*", metavar="WHAT", default=[],
                        help="best, frontier, or variables (default: best, else every surface)")
    _add_at(parser, "keep only these values of an axis")
    parser.add_argument("-o", "--output", metavar="FILE", help="(default: standard output)")


def _settings(items: Sequence[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for item in items:
        name, equals, value = item.partition("=")
        if not equals:
            raise InputError(f"--at takes NAME=VALUE, not '{item}'")
        if name in settings:
            raise InputError(f"--at gives {name} twice; put commas between its values")
        settings[name] = value
    return settings


def _output(options: argparse.Namespace, ending: str) -> str:
    return str(options.output or Path(options.result).stem + ending)


def _plot(options: argparse.Namespace) -> None:
    output = _output(options, ".png")
    qsweep.plot(options.result, *options.variables, x=options.x, y=options.y, by=options.by,
                at=_settings(options.at), scale=options.scale, panels=options.panels,
                limits=options.limits and (options.limits[0], options.limits[1]),
                title=options.title, output=output)
    print(f"wrote {output}", file=sys.stderr)


def _report(options: argparse.Namespace) -> None:
    output = _output(options, ".html")
    qsweep.report(options.result, output=output)
    print(f"wrote {output}", file=sys.stderr)


def _export(options: argparse.Namespace) -> None:
    qsweep.export(options.result, *options.what, at=_settings(options.at),
                  output=None if options.output == "-" else options.output)


_COMMANDS = {
    "plot": (_plot, _plot_options, "Draws a result. What is left out is chosen to suit it."),
    "report": (_report, _report_options, "Writes one interactive HTML page that works offline."),
    "export": (_export, _export_options, "Writes part of a result as tidy CSV."),
}


def _parse(arguments: Sequence[str]) -> tuple[str, argparse.Namespace]:
    # Two parsers, since subparsers cannot take options in between positional arguments.
    top = argparse.ArgumentParser("qsweep", description=qsweep.__doc__)
    top.add_argument("--version", action="version", version=f"qsweep {qsweep.__version__}")
    top.add_argument("command", choices=_COMMANDS, help="add --help to see its options")
    command = top.parse_args(arguments[:1]).command
    _, add_options, summary = _COMMANDS[command]
    parser = argparse.ArgumentParser(f"qsweep {command}", description=summary, allow_abbrev=False)
    parser.add_argument("result", metavar="RESULT", help="a file that `qsweep run` wrote")
    add_options(parser)
    return command, parser.parse_intermixed_args(arguments[1:])


def _complain(message: object, status: int) -> int:
    print(f"qsweep: {message}", file=sys.stderr)
    return status


def main(arguments: Optional[Sequence[str]] = None) -> int:
    """Returns the exit status."""
    command, options = _parse(sys.argv[1:] if arguments is None else arguments)
    try:
        require(command)
        _COMMANDS[command][0](options)
    except InputError as error:
        return _complain(error, _BAD_INPUT)
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _complain(f"{error.filename}: {error.strerror}" if error.filename else error,
                         _FAILURE)
    except (MissingError, ImportError) as error:
        return _complain(error, _FAILURE)
    except KeyboardInterrupt:
        return _INTERRUPTED
    return 0
