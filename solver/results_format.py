"""The version of the files in a results folder."""

from typing import Any

from solver.errors import InputError

RESULTS_FORMAT = 1


def require_known_format(document: dict[str, Any]) -> None:
    if document.get("format", RESULTS_FORMAT) != RESULTS_FORMAT:
        raise InputError(
            f"this file has format {document['format']!r}, but this version reads format "
            f"{RESULTS_FORMAT}; upgrade islands"
        )
