"""The screen's one page, and the modules of its script."""

import secrets
from pathlib import Path

from islands.report.rendering import render
from islands.service.terms import Terms
from solver.fields.records import STOPS, VEHICLES

MODULES = {f"/screen/{path.name}": path for path in Path(__file__).parent.glob("modules/*.js")}


def page(terms: Terms, prefix: str) -> tuple[str, str]:
    """And its content security policy."""
    nonce, reading = secrets.token_urlsafe(16), terms.reading
    travel = "roads" if reading.roads else f"{reading.speed:g}" if reading.speed else ""
    fields = {owner.name: [field.name for field in owner.columns] for owner in (STOPS, VEHICLES)}
    policy = (
        f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; "
        "img-src data:; connect-src 'self'; base-uri 'self'; form-action 'none'; "
        "frame-ancestors 'none'"
    )
    facts = {"nonce": nonce, "fields": fields, "travel": travel, "prefix": prefix}
    return render("screen.html", __package__, **facts), policy
