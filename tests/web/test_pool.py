import asyncio
import os
import re
import time

import psutil
import pytest

from rulegen.reasoner.options import Options
from rulegen.reasoner.queries import LimitExceeded
from rulegen.web import pool
from rulegen.web.bounds import Bounds, Refusal
from rulegen.web.site import Site
from tests.web.serving import COUNTIES, EXAMPLES, TEXAS

KEPT = []


def process_id(state):
    return os.getpid()


def backtrack(state):
    return re.fullmatch("(a+)+b", "a" * 80)


def hoard(state, size, seconds):
    KEPT.append(b"x" * size)
    time.sleep(seconds)
    return os.getpid()


def within(bounds, use, state=None):
    async def main():
        workers = pool.Pool(state, bounds)
        try:
            return await use(workers)
        finally:
            workers.close()

    return asyncio.run(main())


def test_a_job_that_never_looks_at_the_clock_is_killed():
    async def use(workers):
        first = await workers.run(process_id)
        with pytest.raises(LimitExceeded, match="took over"):
            await workers.run(backtrack)
        assert not psutil.pid_exists(first)
        assert await workers.run(process_id) != first

    within(Bounds(seconds=0.5, workers=1), use)


def test_memory_is_limited_and_given_back():
    async def use(workers):
        first = await workers.run(process_id)
        assert await workers.run(hoard, 1000, 0) == first
        assert await workers.run(hoard, 150_000_000, 0) == first
        assert await workers.run(process_id) != first
        with pytest.raises(LimitExceeded, match="memory"):
            await workers.run(hoard, 400_000_000, 20)

    within(Bounds(workers=1, memory_bytes=200_000_000), use)


def test_a_queue_that_does_not_move_is_refused():
    async def use(workers):
        jobs = (workers.run(backtrack) for _ in range(5))
        return await asyncio.gather(*jobs, return_exceptions=True)

    last = within(Bounds(seconds=0.1, workers=1), use)[-1]
    assert isinstance(last, Refusal) and last.status == 503


def test_the_size_of_an_answer_is_limited():
    from rulegen.web.answers import formatted

    site = Site([str(EXAMPLES / "us-states.ttl")], Options())
    for query in (COUNTIES, "CONSTRUCT WHERE { ?s rdfs:label ?o }"):
        with pytest.raises(LimitExceeded, match="larger than"):
            formatted(site, query, False, "", Bounds(answer_bytes=1000))


def test_without_fork_workers_load_the_input(monkeypatch):
    from rulegen.web.answers import formatted

    monkeypatch.setattr(pool, "can_fork", lambda: False)
    site = Site([str(EXAMPLES / "us-states.ttl")], Options())
    _, body = within(
        Bounds(), lambda w: w.run(formatted, COUNTIES, False, "text/csv", Bounds()), site
    )
    assert set(body.decode().split()) == {"county", *TEXAS}
