"""The commands and their options."""

import argparse
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NoReturn

from islands.report.tiles import tiles_at
from solver.errors import InputError, suggest
from solver.fields.records import STOPS, VEHICLES, Owner
from solver.formats.options import OPTIONS, flag_of
from solver.model.definition.vehicle import PROFILES
from solver.model.solution import OBJECTIVES

_COMMANDS = {
    "solve": "find plans (the default command)",
    "check": "list all that a plan breaks, and print it",
    "list": "show the named instances and their best known results",
    "report": "write an HTML page from folders of results",
    "serve": "answer over HTTP as vroom-express does, and show a planning screen",
    "compile": "compile the search now, ahead of a job",
}
_EXIT_STATUSES = (
    "exit status: 0 done, 1 check found violations, 2 bad usage or input, 3 customers unserved, "
    "70 internal error, 74 results not saved, 128 + signal when interrupted"
)
_PLANS = "a folder made by --out, a solution file, or our schedule or workbook"
_MAY_BE_NEGATIVE = "--depot", "--max-late", "--traffic", "--break"  # if only by mistake


def _fields_text(owner: Owner) -> str:
    names = ", ".join(field.name for field in owner.columns)
    text = textwrap.fill(names, 79, initial_indent="  ", subsequent_indent="  ")
    return f"fields of {owner.name}, by their headings or by {owner.option}:\n{text}\n\n"


_EXAMPLES = {
    "solve": """\
examples:
  islands stops.csv --capacity 800 --speed 30 --time-limit 30 --out plan
  islands stops.xlsx --fleet vans.csv --roads region.osm.pbf --out plan
  islands stops.csv --fleet vans.csv --speed 30 --start plan --keep order --now 10:30
  islands request.json --format vroom --time-limit 5
  mpirun -n 4 python -m islands R1

"""
    + "".join(map(_fields_text, (STOPS, VEHICLES))),
    "check": "example:\n  islands check stops.csv plan/stops.sol --capacity 800 --speed 30\n\n",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _Version(argparse.Action):
    """Looked up only when asked for, as that takes longer than parsing."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"islands {version('islands')}")
        parser.exit()


def is_question(arguments: Sequence[str]) -> bool:
    """Whether the answer is the same wherever it is asked, so that no other rank is needed."""
    return "list" in arguments[:1] or not {"-h", "--help", "--version"}.isdisjoint(arguments)


def wants_vroom(arguments: Sequence[str]) -> bool:
    """Told without parsing, as a fault in the arguments is to be reported in that format too."""
    return "--format=vroom" in arguments or ("--format", "vroom") in pairwise(arguments)


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    if len(arguments) > 1 and arguments[0] == "--no-mpi" and arguments[1] in _COMMANDS:
        arguments = [arguments[1], arguments[0], *arguments[2:]]
    named = bool(arguments) and arguments[0] in _COMMANDS
    command = arguments[0] if named else "solve"
    others = "".join(f"\n  islands {name:<9}{text}" for name, text in list(_COMMANDS.items())[1:])
    parser = _Parser(
        prog=f"islands {command}" if named else "islands",
        description=_COMMANDS[command]
        if named
        else f"Plans routes for vehicles.\n\nother commands:{others}",
        epilog=_EXAMPLES.get(command, "") + textwrap.fill(_EXIT_STATUSES, 79),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        usage="%(prog)s TARGET [TARGET ...] [options]" if command == "solve" else None,
        allow_abbrev=False,  # an abbreviation would stop working when a later option shares it
    )
    parser.set_defaults(command=command)
    parser.add_argument(
        "--no-mpi", action="store_true", help="run by itself, whatever launcher has started it"
    )
    if command in _ADDERS:
        _ADDERS[command](parser)
    options, unknown = parser.parse_known_intermixed_args(_joined(arguments[named:]))
    if unknown:
        flags = [flag for action in parser._actions for flag in action.option_strings]
        parser.error(f"unknown argument {unknown[0]}{suggest(unknown[0].split('=')[0], flags)}")
    return options


def _joined(arguments: Sequence[str]) -> list[str]:
    """argparse would take the position in `--depot -33.9,18.4` for an option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in _MAY_BE_NEGATIVE and re.match(r"-[\d.]", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _add_solve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="+",
        metavar="TARGET",
        help="an instance (R101, c1_2_1), a class (R1), a set (solomon, gh200), a file, a folder, "
        "or - for standard input",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    add = parser.add_argument_group("search").add_argument
    add("--runs", type=_whole(1), metavar="N", help="best of N (10 for a benchmark, else 1)")
    add(
        "--generations",
        type=_whole(1),
        metavar="N",
        help="per run (200, or as suits a list's size)",
    )
    add("--time-limit", type=_positive, metavar="S", help="wall seconds per instance")
    add(
        "--objective",
        choices=OBJECTIVES,
        help="fewest vehicles and then distance, distance alone, costs and lost prizes, or the "
        "longest route's time and then cost (cost if there are any, else fleet)",
    )
    add("--config", default="default", metavar="FILE", help="default, paper or a TOML file")
    add("--coordinator", choices=("fuzzy", "fixed"), default="fuzzy", help="of the rates (fuzzy)")
    add("--islands", type=_whole(1), metavar="N", help="threads, without a launcher (1)")
    add("--migrate-every", type=_whole(0), metavar="N", help="generations (5); 0 is never")
    add("--seed", type=_whole(0), default=1, metavar="N", help="of the first run (1)")
    add("--part", type=_part, metavar="K/N", help="solve every Nth instance, from the Kth")
    add = parser.add_argument_group("changing a plan").add_argument
    add("--start", type=Path, metavar="PLAN", help=f"continue from it: {_PLANS}")
    add(
        "--keep",
        choices=("drivers", "order"),
        help="its stops stay on their vehicles, or also in their order",
    )
    add("--now", metavar="TIME", help="what it did before then has happened, as in 10:30")
    _add_problem_options(parser)
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="DIR", help="write the report, driver sheets and results here")
    _add_tiles(add)
    add("--resume", action="store_true", help="continue the job in --out")
    add("--json", action="store_true", help="print one JSON document instead of tables")
    add("--format", choices=("vroom",), help="print the answer, or the error, as VROOM does")
    add("--plan-mode", "-c", action="store_true", help="only time a request's steps, as VROOM does")
    add("--trace", type=Path, metavar="FILE", help="write a CSV row per island and generation")
    add(
        "--progress",
        choices=("auto", "live", "plain", "none"),
        default="auto",
        help="live redraws and plain appends; auto is live in a terminal",
    )


def _add_problem_options(parser: argparse.ArgumentParser) -> None:
    """`ReadOptions` checks their values."""
    for group, options in groupby(OPTIONS.items(), key=lambda each: each[1].group):
        add = parser.add_argument_group(group).add_argument
        for name, option in options:
            shape: dict[str, Any] = {"action": "append" if option.is_repeated else "store"}
            if option.metavar or option.choices:
                shape |= {"metavar": option.metavar or None, "choices": option.choices or None}
            else:
                shape["action"] = "store_true"
            add(flag_of(name), dest=name, help=option.help, **shape)


def _add_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a name or a file")
    parser.add_argument("solution", type=Path, metavar="PLAN", help=_PLANS)
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="write its report, driver sheets and workbook here"
    )
    _add_tiles(parser.add_argument)
    parser.add_argument("--now", metavar="TIME", help="what it did before then has happened")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    parser.add_argument("--objective", choices=OBJECTIVES, help="longest times the routes by it")
    _add_problem_options(parser)


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="made by --out")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="the page (report.html in DIR, or in the current folder if there are several)",
    )
    _add_tiles(parser.add_argument)


def _add_serve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("access").add_argument
    add("--host", default="127.0.0.1", help="to listen on (%(default)s). Another needs a token")
    add("--port", type=_port, default=3000, metavar="N", help="(%(default)s); 0 is any free one")
    add("--token", help="that callers must send. ISLANDS_TOKEN keeps it out of the process list")
    add("--no-token", action="store_true", help="let anyone in who can reach --host")
    add("--allow-origin", action="append", metavar="URL", help="of a page that may call, or *")
    add("--allow-host", action="append", type=_host, metavar="NAME", help="that a proxy passes on")
    add(
        "--base-url",
        "--baseurl",
        type=_prefix,
        default="",
        metavar="PATH",
        help="before each route",
    )
    add = parser.add_argument_group("travel, where a request has no matrices").add_argument
    add("--roads", action="append", metavar="URL|FILE", help="your OSRM server, or an extract")
    add("--speed", type=_positive, metavar="KMH", help="on straight lines")
    add("--profile", action="append", choices=PROFILES, help="to keep an extract ready for (car)")
    add("--geocoder", metavar="URL", help="a Nominatim or Photon server, for the screen")
    add("--geometry", action="store_true", help="as if each request had the option g")
    add("--plan-mode", action="store_true", help="as if each request had the option c")
    add = parser.add_argument_group("limits").add_argument
    add("--workers", type=_whole(1), metavar="N", help="searches at once (the cores, up to 4)")
    add("--max-body", type=_positive, default=10, metavar="MB", help="(%(default)s)")
    add("--max-tasks", type=_whole(1), default=1000, metavar="N", help="in a request (%(default)s)")
    add("--max-vehicles", type=_whole(1), default=200, metavar="N", help="(%(default)s)")
    add("--max-time", type=_positive, default=300, metavar="S", help="of a search (%(default)s)")
    add("--max-queue", type=_whole(0), default=32, metavar="N", help="that wait (%(default)s)")


def _host(text: str) -> str:
    if not re.fullmatch(r"([\w.-]+|\[[\da-fA-F:.]+])(:\d+)?", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"must be a name such as plan.example.org, not {text!r}")
    return text.lower()


def _prefix(text: str) -> str:
    path = f"/{text.strip('/')}".rstrip("/")
    if not re.fullmatch(r"(/[\w~-][\w.~-]*)*", path, re.ASCII):
        raise argparse.ArgumentTypeError(f"must be a path such as /vroom, not {text!r}")
    return path


def _add_tiles(add: Callable[..., object]) -> None:
    def checked(url: str) -> str:
        try:
            return tiles_at(url).url
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error).removeprefix("--tiles ")) from None

    add("--tiles", type=checked, metavar="URL", help="for the map: https://HOST/{z}/{x}/{y}.png")


def _add_compile(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fleets", action="store_true", help="also that for problems with more rules"
    )


_ADDERS = {
    "solve": _add_solve,
    "serve": _add_serve,
    "check": _add_check,
    "report": _add_report,
    "compile": _add_compile,
}


def _whole(least: int) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or len(text) > 20 or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return int(text)

    return convert


def _port(text: str) -> int:
    if (port := _whole(0)(text)) > 65_535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port, from 0 to 65535")
    return port


def _positive(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0")
    return number


def _part(text: str) -> tuple[int, int]:
    part, _, parts = text.partition("/")
    if not (part.isdecimal() and parts.isdecimal() and 1 <= int(part) <= int(parts)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a part such as 2/8")
    return int(part), int(parts)
