"""The small commands. `solve`, `check` and `serve` have files of their own."""

from argparse import Namespace
from dataclasses import fields
from pathlib import Path

from islands import catalog
from islands.cli import status
from islands.output import tables
from islands.output.file_names import ADDRESSES
from islands.output.terminal import announce, console, say, table
from islands.parallel.mpi import MpiTransport
from islands.signals import Signals
from islands.storage.files import write_for_user
from islands.storage.plans import folder_of
from solver.errors import InputError
from solver.formats.options import ReadOptions
from solver.model.definition.problem import Family


def run_command(
    options: Namespace, signals: Signals, started: float, world: MpiTransport | None
) -> int:
    if options.command == "solve":
        from islands.cli.solve import solve_command

        return solve_command(options, read_options(options), signals, started, world)
    if options.command == "check":
        from islands.cli.check import check_command

        return signals.interruptibly(lambda: check_command(options, read_options(options)))
    if options.command == "serve":
        from islands.cli.serve import serve_command

        if world:
            raise InputError("serve has workers of its own, so start it without a launcher")
        return serve_command(options, signals)
    command = {"list": _list, "report": _report, "compile": _compile}
    return signals.interruptibly(lambda: command[options.command](options))


def read_options(options: Namespace) -> ReadOptions:
    given = {key.name: getattr(options, key.name, None) for key in fields(ReadOptions)}
    given["during_day"] = options.now is not None
    if options.command == "check":
        folders = list(filter(None, [options.out, folder_of(options.solution)]))
        given["results"] = None if options.roads else folders[-1]
    else:
        given["results"] = options.out if options.resume else None
        folders = list(filter(None, [given["results"], options.start and folder_of(options.start)]))
    folders += (Path(source) for source in options.roads or () if Path(source).is_dir())
    saved = (path for folder in folders for path in sorted(folder.glob(f"*{ADDRESSES}")))
    given["addresses"] = [*(options.addresses or ()), *saved]
    return ReadOptions.of(given)


def _list(_options: Namespace) -> int:
    def known(name: str, objective: str, rounding: str) -> str:
        best = catalog.published(name, objective, rounding)
        return f"{best.vehicles} / {best.distance:.2f}" if best else "-"

    rows = []
    for name in catalog.instance_files():
        results = known(name, "fleet", "exact"), known(name, "distance", "dimacs")
        rows.append([name, catalog.class_of(name), str(catalog.customers_of(name)), *results])
    out = console()
    headings = ("Instance", "Class", "Customers", "Fleet first, exact", "Distance, dimacs")
    out.print(table(headings, rows, left=2))
    announce(out, "Best known vehicles / distance: SINTEF (fleet first), CVRPLIB (distance).", "")
    say(out, "Solve an instance, a class, or a set: solomon or gh200.")
    return status.DONE


def _report(options: Namespace) -> int:
    from islands.report.page import missing_from, page_text, read_folders, with_edits

    folders: list[Path] = options.folders
    found = list(map(with_edits, read_folders(folders)))
    page = options.out or (folders[0] if len(folders) == 1 else Path()) / "report.html"
    missing = missing_from(found, folders)
    write_for_user(page, page_text(found, missing, page.parent, options.tiles))
    out, entries = console(), [instance.entry for instance in found if not instance.plan]
    for plan in (instance.plan for instance in found if instance.plan):
        tables.print_totals(out, plan["name"], plan["totals"])
    rows = tables.InstanceTable(out)
    for entry in entries:
        rows.add(entry, under_heading=False)
    tables.print_closing(out, entries)
    for notice in (text for instance in found for text in instance.edits):
        say(out, notice, "yellow")
    if missing:
        say(out, f"Missing, with no result in these folders: {', '.join(missing)}", "yellow")
    say(out, f"Wrote {page}")
    return status.DONE


def _compile(options: Namespace) -> int:
    from islands.cli.solve import announce_compiling
    from solver.compiler.kernels import cache_folder
    from solver.search.warm_up import warm_up

    families: list[Family] = ["plain", "general"] if options.fleets else ["plain"]
    for family in families:
        announce_compiling(family)
        warm_up(family)
    say(console(), f"The compiled search is in {cache_folder()}")
    return status.DONE
