"""The columns that give addresses, and placing the rows that have no coordinates by them."""

from collections import Counter, defaultdict

from solver.addresses.finder import Finder, Names
from solver.addresses.placement import CREDIT, Miss, Placement
from solver.addresses.regions import codes_of, is_state
from solver.errors import InputError
from solver.formats.cells.kinds import Kind
from solver.formats.lists.columns import Column
from solver.formats.lists.headings import read_heading
from solver.formats.lists.patterns import PLACING
from solver.formats.lists.table import Table
from solver.notices import listing, warn
from solver.questions import require_answers
from solver.text import ParseError, shown

_MOST_NAMED = 50
# With one of these words, a column holds no part of an address, and may name a person.
_OTHERS = {"id", "contact", "manager", "rep", "phone", "attn", "attention"}
_FEDERAL = "US", "CA", "AU"  # whose addresses name a state
STREET, HOUSE, AREA = range(3)


def is_address(title: str) -> bool:
    """Or a part of one."""
    heading = read_heading(title)
    is_other = heading.says("billing") or any(word.text in _OTHERS for word in heading.words)
    return heading.says("address", "street", "house", "area") and not is_other


def is_street(title: str) -> bool:
    """Or a whole address, as against a town or a postcode."""
    return is_address(title) and _part(title) == STREET


def addresses_to_place(table: Table) -> dict[int, str]:
    """By row, of those that have no coordinates. Takes the column of the streets."""
    axes = table.all(*PLACING)
    blank = [at for at in range(len(table.rows)) if not any(axis.texts[at] for axis in axes)]
    is_possible = blank and table.options.can_place and not table.keys("x", "y")
    if not (is_possible and (texts := _address_texts(table))):
        return {}
    for at in (at for at in blank if not texts[at]):
        raise ParseError(table.rows[at].place, "it has neither an address nor coordinates")
    return {at: texts[at] for at in blank}


def names_at(table: Table, addresses: dict[int, str]) -> dict[str, list[str]]:
    """By address, what its rows call the stop and its people."""
    columns = [c for c in table.columns if not is_address(c.title) and c.kind is Kind.TEXT]
    found = defaultdict[str, list[str]](list)
    for at, address in addresses.items():
        found[address] += [column.texts[at] for column in columns]
    return found


def placed(asked: list[tuple[str, str]], finder: Finder, names: Names) -> list[Placement]:
    """`asked` has places in the file, and addresses. All that are not certain are named at once."""
    require_answers()
    found, misses, placements = finder.find([text for _, text in asked], names), [], []
    for place, text in asked:
        if isinstance(own := found[text], Miss):
            misses.append(f"{place}: {own.about(text)}")
            continue
        placements.append(own)
        if own.caution:
            warn(f"{place}: {shown(text)}: {own.caution}")
    if misses := list(dict.fromkeys(misses)):
        raise InputError(_refusal(misses))
    return placements


def placed_text(placements: list[Placement]) -> str:
    counts = Counter(each.source for each in placements)
    sources = listing([f"{count} from {source}" for source, count in counts.items()])
    return sources and f"by address, {sources} ({CREDIT})"


def _address_texts(table: Table) -> list[str]:
    """By row, joined from its parts: the street, the number, and then the others as they stand."""
    ignored = table.ignored()
    parts = [each for each in table.columns if is_address(each.title) and each not in ignored]
    streets = table.all("address") or [c for c in parts if is_street(c.title) and any(c.texts)]
    if not streets:
        return []
    first, *lines = streets
    table.fields["address"] = first
    for other in (column for column in lines if not column.heading.says("nth")):  # "Address 2"
        choices = {table.as_field(column, "address"): "" for column in (first, other)}
        table.ask(f"columns {first} and {other} both give addresses", choices)
    numbers = [column for column in table.columns if _is_house_number(column, first)][:1]
    areas = [c for c in parts if _part(c.title) == AREA and c not in (first, *numbers)]
    areas += [c for c in table.columns if c not in (*ignored, *parts) and _holds_states(c)]
    houses = zip(*(column.texts for column in (first, *numbers)), strict=True)
    return [
        ", ".join(filter(None, [" ".join(house).strip(), *rest])) if house[0] else ""
        for house, *rest in zip(houses, *(c.texts for c in (*lines, *areas)), strict=True)
    ]


def _part(title: str) -> int:
    heading = read_heading(title)
    is_number = heading.says("number", "house")
    is_joined = any(word.text in ("and", "und", "with") for word in heading.words)
    if heading.says("street") and (is_joined or not is_number):
        return STREET
    return AREA if heading.says("area") else HOUSE if is_number else STREET


def _holds_states(column: Column) -> bool:
    """A column "Region" more often has a firm's own, such as North and NE."""
    title, least = column.heading.squashed, 3 if column.heading.squashed == "region" else 2
    if title not in ("region", "st", "prov", "ctry") or not column.values:
        return False
    return all(
        len(name) >= least and any(c[:2] in _FEDERAL or not is_state(c) for c in codes_of(name))
        for name in column.values
    )


def _is_house_number(column: Column, street: Column) -> bool:
    """A bare "No" is one only right beside a street that has none."""
    if is_address(column.title):
        return _part(column.title) == HOUSE and column is not street
    if not column.heading.says_only("number") or any(t[-1:].isdigit() for t in street.texts):
        return False
    has_none = not any(text[:1].isdigit() for text in street.texts)
    is_before = column.index == street.index - 1 > 0 and has_none  # The first counts the rows.
    return is_before or column.index == street.index + 1


def _refusal(misses: list[str]) -> str:
    advice = "correct it, or give its row a latitude and a longitude"
    if not misses[1:]:
        return f"{misses[0]}; {advice}"
    more = [f"and {len(misses) - _MOST_NAMED} more"] * (len(misses) > _MOST_NAMED)
    first = f"{len(misses)} addresses can't be placed; for each, {advice}"
    return "\n  ".join([first, *misses[:_MOST_NAMED], *more])
