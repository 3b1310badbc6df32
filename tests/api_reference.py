"""Makes docs/api.md from the docstrings of the API: python -m tests.api_reference"""

import inspect
import re
from functools import cached_property

import islands
from tests.processes import ROOT

PAGE = ROOT / "docs" / "api.md"
INTRODUCTION = """# API reference

```python
import islands

result = islands.solve(islands.read("stops.csv", capacity=800, speed=30), time_limit=10)
print(result.to_frame())
```

This page is made from the docstrings. [Usage](usage.md#python) introduces the API."""
# The other members of these serve the solver itself.
MEMBERS = {
    "Problem": "replace with_news as_read warnings",
    "Result": """routes vehicles vehicle_names distance cost solution feasible unserved changes
        failed seconds fleet_is_minimal schedule_records to_frame write_report write_sheets
        write_workbook""",
    "Verdict": "feasible schedule_records to_frame",
}


def page():
    names = sorted(islands.__all__, key=lambda name: (name[0].isupper(), name))
    parts = [INTRODUCTION]
    for name in names:
        own = getattr(islands, name)
        parts += [f"## {name}", *_described(name, own)]
        for member in MEMBERS.get(name, "").split():
            parts += [f"### {name}.{member}", *_described(member, getattr(own, member))]
    return "\n\n".join(parts) + "\n"


def _described(name, thing):
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    is_called = callable(thing) and not (is_error or isinstance(thing, property | cached_property))
    signature = [f"```text\n{name}{_parameters(thing)}\n```"] if is_called else []
    return [*signature, *map(_as_markdown, inspect.cleandoc(thing.__doc__).split("\n\n"))]


def _parameters(function):
    own = (p for p in inspect.signature(function).parameters.values() if p.name != "self")
    bare = [p.replace(annotation=p.empty) for p in own if not p.name.startswith("_")]
    return str(inspect.Signature(bare)).replace("=<factory>", "=...")


def _as_markdown(paragraph):
    title, _, rest = paragraph.partition("\n")
    if not re.fullmatch(r"\w+:", title):
        return " ".join(paragraph.split())
    entries = (" ".join(entry.split()).partition(": ") for entry in re.split(r"\n    (?! )", rest))
    return "\n".join([title, "", *(f"- `{key}`: {text}" for key, _, text in entries)])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
