"""The pages' templates, in which all text is escaped unless it is marked as ours."""

from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

# Dark enough for white numbers, and unlike the greys of the streets.
COLOURS = (
    "#1f63b5", "#d1531a", "#1e8449", "#a52a8a", "#0f7f8c", "#b8232f", "#6a4fc4", "#8a6d00",
    "#7a4a2b", "#4d7a0c", "#c2356d", "#34495e", "#0b8457", "#7d3c98", "#b9770e", "#2471a3",
    "#922b21", "#5d6d1f", "#3b3b98",
)  # fmt: skip


def render(name: str, package: str = "islands.report", **values: Any) -> str:
    """The templates of another `package` may include ours."""
    return _environment(package).get_template(name).render(**values)


def leaflet(kind: str) -> Markup:
    """Its "js" or its "css". The package is never imported."""
    path = distribution("XStatic-Leaflet").locate_file(f"xstatic/pkg/leaflet/data/leaflet.{kind}")
    return Markup(Path(str(path)).read_text("utf-8").partition("//# sourceMappingURL")[0])


class _Environment(Environment):
    def getattr(self, owner: Any, name: str) -> Any:
        """Keys come before attributes. Failing to find each attribute first doubles the time."""
        if type(owner) is dict and name in owner:
            return owner[name]
        return super().getattr(owner, name)


@cache
def _environment(package: str) -> Environment:
    environment = _Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("islands.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals |= {"leaflet": leaflet, "colours": COLOURS}
    return environment
