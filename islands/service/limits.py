"""The limits on what is asked. A request is held to them before it may wait for a worker."""

import json
from typing import Any

from islands.service.messages import INPUT, Refusal, too_large
from islands.service.terms import Limits

_INVALID = "Invalid JSON object in request"  # clients may look for vroom-express's first words


def require_request(body: bytes, limits: Limits) -> None:
    """A worker finds its other faults."""
    document = _document(body)
    if "vehicles" not in document or not document.keys() & {"jobs", "shipments"}:
        raise Refusal(400, INPUT, f"{_INVALID}: it needs vehicles, and jobs or shipments")
    jobs, shipments, vehicles = (
        len(own) if isinstance(own := document.get(key), list) else 0
        for key in ("jobs", "shipments", "vehicles")
    )
    require_size(jobs + 2 * shipments, vehicles, limits)


def require_size(tasks: int, vehicles: int, limits: Limits) -> None:
    for what, count, most in (
        ("locations", tasks, limits.tasks),
        ("vehicles", vehicles, limits.vehicles),
    ):
        if count > most:
            raise too_large(f"Too many {what} ( {count} ) in query, maximum is set to {most}")


def _document(body: bytes) -> dict[str, Any]:
    try:
        document = json.loads(body)
    except RecursionError:
        raise Refusal(400, INPUT, f"{_INVALID}: it is too deeply nested") from None
    except ValueError as error:
        raise Refusal(400, INPUT, f"{_INVALID}: {error}") from None
    if not isinstance(document, dict):
        raise Refusal(400, INPUT, f"{_INVALID}: the body is no object")
    return document
