"""From a stop list and its vehicle list to the arguments of a `Problem`.

All columns of both are settled before any cell is read, so that all doubts are asked at once.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from solver.addresses.finder import Finder
from solver.errors import InputError
from solver.fields.records import STOPS
from solver.formats.days.timetable import Timetable
from solver.formats.lists import finding
from solver.formats.lists.leftovers import question_leftovers
from solver.formats.lists.loads import match_loads, read_capacities, take_own_dimensions
from solver.formats.lists.needs import match_needs
from solver.formats.lists.table import Table
from solver.formats.lists.unheaded import question_stop_cells, question_vehicle_cells, read_evident
from solver.formats.option_fields import with_options
from solver.formats.options import ReadOptions
from solver.formats.parsed import Fields, Parsed
from solver.formats.stops.depot import Depots
from solver.formats.stops.ids import identity_of, reference_of
from solver.formats.stops.order_status import read_news, warn_of_other_statuses
from solver.formats.stops.shipment_rows import question_types
from solver.formats.stops.stop_list import StopList
from solver.formats.stops.windows import rough_hours
from solver.formats.tables.sheet import Sheet
from solver.formats.vehicles import sizes, travel
from solver.formats.vehicles.vehicle_list import VehicleList
from solver.model.definition.news import News
from solver.model.definition.problem import Problem
from solver.model.definition.source import Source
from solver.model.definition.vehicle import Vehicle
from solver.model.diagnosis.ease import fits_with_ease
from solver.model.measures.units import Units
from solver.notices import warn
from solver.roads.sources import Sources
from solver.text import STANDARD_INPUT, naming


def read_lists(
    path: Path, content: list[Sheet] | str, options: ReadOptions, finder: Finder
) -> Parsed:
    """`content` is that of the stops' file."""
    with naming(source := "standard input" if path == STANDARD_INPUT else str(path)):
        sheets = [finding.list_sheet(content)] if isinstance(content, str) else content
    fleet, sheets = finding.fleet_table(path, sheets, options)
    if options.fleet_column and not fleet:
        raise InputError("--fleet-column is for a vehicle list, so give one with --fleet")
    with naming(source):
        sheet, at = finding.stop_sheet(sheets, source, options)
        table = finding.read_table(STOPS, source, sheet, at, options)
    if fleet:
        table.other, fleet.other = fleet, table
    return _Lists(table, fleet, finder.roads).parsed(finder)


class _Lists:
    def __init__(self, table: Table, fleet: Table | None, roads: Sources | None) -> None:
        self._table, self._vehicles = table, None
        self._roads = roads if roads and roads.minds_sizes else None
        if fleet:
            with naming(fleet.source):
                self._vehicles = VehicleList(fleet, has_sizes=bool(self._roads))
        places = self._vehicles.places if self._vehicles else None
        with naming(table.source):
            self._stops = StopList(table)
            all_have_one = bool(places and places.all_have_one)
            self._stops.bind(
                Depots(table, places.depots if places else (), all_have_one=all_have_one)
            )
            take_own_dimensions(table, fleet)
            self._needs = match_needs(table, fleet)
            question_types(table)
            question_leftovers(table)
            read_evident(table)
            question_stop_cells(table)
            warn_of_other_statuses(table)
            self._stops.locate()
        if fleet:
            with naming(fleet.source):
                question_leftovers(fleet)
                question_vehicle_cells(fleet)
        with naming(table.source):
            self._loads = match_loads(table, fleet)
        if self._vehicles:
            with naming(self._vehicles.table.source):
                self._vehicles.question_notes()
                if self._roads:
                    sizes.question_sizes(self._vehicles.table)
                    sizes.settle_units(self._vehicles.table)

    def parsed(self, finder: Finder) -> Parsed:
        table, stops, vehicles = self._table, self._stops, self._vehicles
        options, speed = table.options, table.options.speed
        with naming(table.source):
            self._question_capacity()
            timetable = Timetable(stops, vehicles)
            scale, self._plane_factor = timetable.scale, timetable.plane_factor
            fields = stops.read(self._loads, rough_hours(timetable.spans), scale, finder)
            if "coordinates" in fields:
                fields["coordinates"] *= timetable.plane_factor
            stops.question_places(fields, clock=timetable.has_clock)
            fields |= timetable.stop_fields()
        if vehicles:
            with naming(table.source):
                self._add_needs(fields["allowed"], vehicles)
            with naming(vehicles.table.source):
                speed = self._add_fleet(fields, vehicles, timetable)
            options = replace(options, open_routes=False)  # which the list has applied itself
        with naming(table.source):
            fields = with_options(fields, scale, options, has_clock=timetable.has_clock)
            fleet_as_read = vehicles.as_read(fields["fleet"], scale) if vehicles else []
            fields, self._kinds = timetable.finish(fields)
        if vehicles and self._roads:
            with naming(vehicles.table.source):
                self._add_sizes(self._roads, vehicles.table, fields["fleet"])
        file_order, left_out = stops.file_order()
        return Parsed(
            fields | {"notes": stops.notes()},
            self._source(fields),
            file_order,
            speed,
            left_out,
            self._units(timetable),
            fleet_as_read,
            vehicles.table.source if vehicles else "",
            tells_of_day=stops.tells_of_day or bool(vehicles and vehicles.tells_of_day),
            conclude=self._conclude,
        )

    def _question_capacity(self) -> None:
        table, loads = self._table, self._loads
        asked = [column for column in table.all("demand", "pickup") if column.values]
        has_capacity = loads[0].capacity or table.options.capacity
        if asked and not has_capacity:
            where = "give the vehicles a column of capacities, or " * bool(table.other)
            answers = {"--capacity inf": "for no limit", "--capacity LOAD": ""}
            table.ask(f"column {asked[0]} has loads, so {where}say what a vehicle carries", answers)
        for load in (each for each in loads if has_capacity and not any(each.columns.values())):
            if loads[1:]:
                name = str(load.dimension) or "one dimension"
                warn(f"no stop has a load in {name}, so that limits nothing")
            elif table.options.capacity != float("inf"):
                what = "--capacity" if table.options.capacity else "the vehicles' capacity"
                warn(f"{what} limits nothing, as no column gives a demand; name one with --column")

    def _add_needs(self, allowed: dict[int, set[str]], vehicles: VehicleList) -> None:
        names = vehicles.names
        for need in self._needs:
            by_row = need.vehicles_for(need, vehicles.table)
            for row, stop in self._stops.customers.items():
                if (rows := by_row[row]) is not None:
                    meeting = {names[at] for at in rows}
                    allowed[stop] = meeting & allowed.get(stop, meeting)

    def _add_fleet(
        self, fields: Fields, vehicles: VehicleList, timetable: Timetable
    ) -> float | None:
        """Returns the usual speed, for which the vehicles' own may stand in."""
        table, stops = vehicles.table, self._stops
        scale, clock = timetable.scale, timetable.has_clock
        given = timetable.shift_columns()
        vehicles.places.question_unknown(stops.depot_at, fields["ids"] or [])
        is_per_hour = stops.is_geographic or clock
        speed, given["speed_factor"] = travel.read_speeds(table, is_per_hour=is_per_hour)
        given["profile"] = travel.read_profiles(table, vehicles.names, speed)
        given["traffic"] = travel.read_traffic(table, scale, clock=clock)
        rooms = [read_capacities(table, load.capacity) for load in self._loads if load.capacity]
        if rooms:
            given["capacity"] = list(zip(*rooms, strict=True))
            fields["load_names"] = [str(load.dimension) or "load" for load in self._loads]
        for at, row in enumerate(vehicles.rows):
            # From a home without hours, a vehicle without any starts when the depot opens.
            home = stops.depot_at.get(vehicles.places.starts[row] or "")
            if given["ready"][at] is None and home is not None and not fields["ready"][home]:
                given["ready"][at] = float(fields["ready"][0])
        fleet = fields["fleet"] = vehicles.fleet(given, scale, fields, stops.depot_at)
        if own := table.options.kinds:
            fleet = fields["fleet"] = [
                replace(kind, name=listed.name, end=None if table.options.open_routes else kind.end)
                for kind, listed in zip(own, fleet, strict=True)
            ]
        fields["service"] = vehicles.with_loading(fleet, fields["service"])
        fields |= vehicles.asking_for(fields, fleet)
        used = {depot for kind in fleet for depot in (kind.start, kind.end, *kind.reloads)}
        for depot in (at for at in stops.depots if at not in used):
            place = f"{stops.places[depot]} of the stops"
            warn(f"no vehicle starts or ends at the depot on {place}, so it is not visited")
        return speed

    def _add_sizes(self, roads: Sources, table: Table, fleet: Sequence[Vehicle]) -> None:
        roads.sizes = sizes.read_sizes(table, list(zip(fleet, self._kinds, strict=True)))
        sizes.question_roads(table, roads, [each for need in self._needs for each in need.traits])

    def _source(self, fields: Fields) -> Source:
        stops, fleet = self._stops, self._table.other
        tables = {"stops": self._table, "vehicles": fleet}
        return Source(
            as_read=tuple(stops.as_read(fields["ids"])),
            identity=identity_of(self._table),
            reference=reference_of(self._table),
            cancelled=stops.cancelled,
            placements={stops.number_of[at]: found for at, found in stops.placements.items()},
            columns={
                name: {column.title: key for key, column in table.fields.items()} if table else {}
                for name, table in tables.items()
            },
            rows={
                "stops": stops.places,
                "vehicles": [fleet.rows[at].place for at in self._kinds] if fleet else [],
            },
        )

    def _units(self, timetable: Timetable) -> Units:
        table, scale, calendar = self._table, timetable.scale, timetable.calendar
        length = table.options.distance_unit or table.units.get("x", "").partition(";")[0]
        return Units(
            scale.kilometres,
            scale.minutes if scale.are_minutes else None,
            tuple(load.label for load in self._loads),
            in_miles=length == "mi" and scale.kilometres is not None,
            clock=calendar.clock,
            days=calendar.names if calendar.is_week else (),
        )

    def _conclude(self, problem: Problem) -> News:
        table, vehicles = self._table, self._vehicles
        is_a_guess = self._stops.is_priority_a_guess
        if is_a_guess and (table.options.during_day or not fits_with_ease(problem)):
            doubt = f"not all stops may fit, and column {table.fields['priority']} has bare numbers"
            answers = {"rank": "if 1 comes first", "score": "if the highest does"}
            table.ask(doubt, {f"--read-as priority={way}": when for way, when in answers.items()})
        with naming(table.source):
            news = read_news(table, self._stops.customers, problem)
        if not vehicles:
            return news
        with naming(vehicles.table.source):
            return vehicles.with_news(news, problem, self._kinds, self._plane_factor)
