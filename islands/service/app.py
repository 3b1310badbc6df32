"""The service's routes."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from islands.service.guard import ANSWERING, Guard, Log, Sharing, response_of
from islands.service.jobs import Jobs, state_of
from islands.service.limits import require_request
from islands.service.messages import INPUT, INTERNAL, Refusal, Reply, Task, json_reply
from islands.service.pool import Job, Pool
from islands.service.screen.page import MODULES, page
from islands.service.terms import Access, Terms
from islands.service.uploads import Uploads

_AT_THE_DESK = {
    **{f"/screen/open/{name}": f"open {name}" for name in ("stops", "vehicles")},
    **{f"/screen/{name}": name for name in ("read", "check", "openings")},
    **{f"/screen/{name}": name for name in ("sheets", "workbook", "folder")},
}
_CLIENT_HAS_GONE = 499  # only for the log
_FAULT = Refusal(500, INTERNAL, "Internal error")

Endpoint = Callable[[Request], Awaitable[Response]]


class Service:
    """The screen's quick tasks have a worker of their own, the desk, which no search delays."""

    def __init__(self, terms: Terms, workers: int) -> None:
        self._terms, self._jobs, self._uploads = terms, Jobs(), Uploads(terms.limits.body)
        self._solvers = Pool(workers, terms, searches=True)
        self._desk = Pool(1, terms, searches=False)
        self.pools = self._solvers, self._desk

    def app(self, access: Access) -> Starlette:
        at_the_desk = partial(self._wait_for, self._desk)
        posts: dict[str, Endpoint] = {
            **dict.fromkeys(ANSWERING, partial(self._wait_for, self._solvers, "answer")),
            **{path: partial(at_the_desk, kind) for path, kind in _AT_THE_DESK.items()},
            "/jobs": partial(self._submit, "job"),
            "/screen/plan": partial(self._submit, "plan"),
        }
        gets: dict[str, Endpoint] = {
            "/": self._page,
            **dict.fromkeys(MODULES, self._module),
            "/health": self._health,
            "/openapi.json": self._description,
            "/jobs/{id}": self._state,
            "/jobs/{id}/result": self._result,
        }
        routes = [
            *(Route(path, endpoint, methods=["POST"]) for path, endpoint in posts.items()),
            *(Route(path, endpoint, methods=["GET"]) for path, endpoint in gets.items()),
            Route("/jobs/{id}", self._cancel, methods=["DELETE"]),
        ]
        sharing = Middleware(
            Sharing,
            allow_origins=access.origins,
            allow_methods=["GET", "POST", "DELETE"],
            allow_headers=["*"],
            expose_headers=["Location", "Retry-After"],
        )
        middleware = [Middleware(Log), *[sharing] * bool(access.origins), Middleware(Guard, access)]
        handlers = dict.fromkeys((Refusal, HTTPException, ClientDisconnect, Exception), _refuse)
        return Starlette(routes=routes, middleware=middleware, exception_handlers=handlers)

    async def _wait_for(self, pool: Pool, kind: str, request: Request) -> Response:
        job = await self._job(pool, kind, request)
        over, gone = asyncio.create_task(job.over.wait()), asyncio.ensure_future(request.receive())
        try:
            await asyncio.wait([over, gone], return_when=asyncio.FIRST_COMPLETED)
            return response_of(job.reply or Reply(_CLIENT_HAS_GONE, b""))
        finally:
            over.cancel()
            gone.cancel()
            pool.cancel(job)

    async def _submit(self, kind: str, request: Request) -> Response:
        self._jobs.add(job := await self._job(self._solvers, kind, request))
        response = response_of(json_reply(state_of(job), 202))
        response.headers["Location"] = f"{request.state.prefix}/jobs/{job.id}"
        return response

    async def _job(self, pool: Pool, kind: str, request: Request) -> Job:
        pool.require_room()
        body = await self._uploads.body_of(request)
        if kind in ("answer", "job"):
            require_request(body, self._terms.limits)
        return pool.submit(Task(kind, body))

    async def _state(self, request: Request) -> Response:
        return response_of(json_reply(state_of(self._jobs.find(request.path_params["id"]))))

    async def _result(self, request: Request) -> Response:
        job = self._jobs.find(request.path_params["id"])
        if job.best:
            return response_of(Reply(200, job.best))
        return response_of(job.reply or json_reply(state_of(job), 202))

    async def _cancel(self, request: Request) -> Response:
        self._solvers.cancel(job := self._jobs.find(request.path_params["id"]))
        await job.over.wait()
        return response_of(json_reply(state_of(job)))

    async def _health(self, _request: Request) -> Response:
        """A worker that is being replaced is no fault, unless none can be started."""
        is_well = all(pool.ready or not pool.failures for pool in self.pools)
        return response_of(Reply(200 if is_well else 500, b""))

    async def _description(self, _request: Request) -> Response:
        return response_of(Reply(200, Path(__file__).with_name("openapi.json").read_bytes()))

    async def _module(self, request: Request) -> Response:
        module = MODULES[request.scope["path"]]
        return response_of(Reply(200, module.read_bytes(), "text/javascript"))

    async def _page(self, request: Request) -> Response:
        text, policy = page(self._terms, request.state.prefix)
        response = response_of(Reply(200, text.encode(), "text/html"))
        response.headers["Content-Security-Policy"] = policy
        return response


async def _refuse(_request: Request, error: Exception) -> Response:
    if isinstance(error, ClientDisconnect):
        return response_of(Reply(_CLIENT_HAS_GONE, b""))
    if isinstance(error, HTTPException):
        error = Refusal(error.status_code, INPUT, error.detail, error.headers)
    return response_of(error if isinstance(error, Refusal) else _FAULT)
