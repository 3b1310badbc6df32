"""What the page's script needs to draw a plan's map."""

from typing import Any

from islands.output.plan import Plan
from islands.report.rendering import COLOURS


def drawing_of(plan: Plan) -> dict[str, Any] | None:
    """Positions are northward first. None if the stops have none."""
    if plan["depots"][0]["position"] is None:
        return None

    def point(place: Plan) -> list[float]:
        return place["position"] if plan["geographic"] else place["position"][::-1]

    def stops(vehicle: Plan) -> list[dict[str, Any]]:
        """Those at one place share a pin."""
        by_place: dict[tuple[float, ...], list[Plan]] = {}
        for row in (row for row in vehicle["rows"] if row["order"]):
            by_place.setdefault(tuple(point(row)), []).append(row)
        return [
            {
                "position": position,
                "number": ", ".join(str(row["order"]) for row in rows[:3]) + "…" * (len(rows) > 3),
                "label": "; ".join(f"{row['name']} at {row['arrival']}" for row in rows[:3]),
            }
            for position, rows in by_place.items()
        ]

    return {
        "vehicles": [
            {
                "name": vehicle["name"],
                "colour": COLOURS[at % len(COLOURS)],
                "line": vehicle["line"],
                "path": [point(row) for row in vehicle["rows"] if row["position"]],
                "stops": stops(vehicle),
            }
            for at, vehicle in enumerate(plan["vehicles"])
        ],
        "depots": [{"position": point(each), "label": each["name"]} for each in plan["depots"]],
        "left_out": [
            {"position": point(stop), "label": f"{stop['name']}: {stop['why']}"}
            for stop in plan["left_out"]
        ],
        "follows_roads": any(vehicle["line"] for vehicle in plan["vehicles"]),
        **{key: plan[key] for key in ("geographic", "on_roads", "streets")},
    }
