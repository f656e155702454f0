"""Worker processes. The engine is not thread-safe, and only a process can be stopped in mid-join.

Workers are forked from the loaded server, and share its memory until they write to it. The server
starts no threads, so forking it is safe. Where there is no fork, each worker loads the input again.
"""

import asyncio
import gc
import multiprocessing
import os
import pickle
import signal
import socket
import stat
import struct
import traceback
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any

import psutil

from rulegen.errors import InputError
from rulegen.memory import in_units
from rulegen.reasoner.queries import LimitExceeded
from rulegen.web.bounds import Bounds, Refusal

_LENGTH = struct.Struct("!Q")
_WATCH_SECONDS = 0.1
# A query that checks its own clock gets this long to say so, which saves its worker.
_GRACE_SECONDS = 0.5
# Workers intern terms and cache rows. A fresh one gives that memory back.
_JOBS_PER_WORKER = 2000
_KEPT_SHARE_OF_MEMORY = 0.25


def can_fork() -> bool:
    return "fork" in multiprocessing.get_all_start_methods()


class Pool:
    """Runs `job(state, *arguments)`. Jobs, arguments and results must pickle."""

    def __init__(self, state: object, bounds: Bounds) -> None:
        self._state = state
        self._bounds = bounds
        self._places = asyncio.Semaphore(bounds.workers)
        self._idle: list[_Worker] = []

    async def run(self, job: Callable[..., Any], *arguments: object) -> Any:
        try:
            async with asyncio.timeout(self._bounds.seconds + 2 * _GRACE_SECONDS):
                await self._places.acquire()
        except TimeoutError:
            raise Refusal(503, "the server is busy; try again later") from None
        try:
            result = await self._run_on(self._take(), (job, arguments))
        finally:
            self._places.release()
        if isinstance(result, Exception):
            raise result
        return result

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    def _take(self) -> "_Worker":
        while self._idle:
            worker = self._idle.pop()
            if worker.is_alive():
                return worker
            worker.stop()
        return _Worker(self._state, self._bounds)

    async def _run_on(self, worker: "_Worker", message: object) -> Any:
        try:
            result = await worker.ask(message)
        except BaseException:
            worker.stop()
            raise
        if worker.is_worn():
            worker.stop()
        else:
            self._idle.append(worker)
        return result


class _Worker:
    def __init__(self, state: object, bounds: Bounds) -> None:
        self._bounds = bounds
        self._socket, theirs = socket.socketpair()
        self._socket.setblocking(False)
        context: Any = multiprocessing.get_context("fork" if can_fork() else "spawn")
        self._process = context.Process(
            target=_work, args=(state, theirs, bounds.seconds), daemon=True
        )
        with theirs:
            self._process.start()
        self._jobs = 0
        self._size_at_start = 0

    async def ask(self, message: object) -> Any:
        try:
            if not self._jobs:
                await self._receive()
                # Some systems count an inherited page only once the worker has touched it.
                self._size_at_start = max(self._size(), _size_of(os.getpid()))
            self._jobs += 1
            await asyncio.get_running_loop().sock_sendall(self._socket, _framed(message))
            return await self._watch(asyncio.ensure_future(self._receive()))
        except (EOFError, OSError):
            raise Refusal(500, "the process that worked on this request has ended") from None

    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def is_worn(self) -> bool:
        kept = _KEPT_SHARE_OF_MEMORY * self._bounds.memory_bytes
        return self._jobs >= _JOBS_PER_WORKER or self._size() - self._size_at_start > kept

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._process.close()
        self._socket.close()

    async def _watch(self, reply: "asyncio.Future[Any]") -> Any:
        bounds, start = self._bounds, monotonic()
        try:
            while not (await asyncio.wait([reply], timeout=_WATCH_SECONDS))[0]:
                if monotonic() - start > bounds.seconds + _GRACE_SECONDS:
                    raise LimitExceeded(f"the query took over {bounds.seconds:g} s")
                if self._size() - self._size_at_start > bounds.memory_bytes:
                    most = in_units(bounds.memory_bytes)
                    raise LimitExceeded(f"the query needs over {most} of memory")
            return reply.result()
        finally:
            # The loop must let go of the socket before it is closed, and its number used again.
            if reply.cancel():
                await asyncio.wait([reply])

    def _size(self) -> int:
        return _size_of(self._process.pid)

    async def _receive(self) -> Any:
        (length,) = _LENGTH.unpack(await self._read(_LENGTH.size))
        return pickle.loads(await self._read(length))

    async def _read(self, length: int) -> bytearray:
        data = bytearray(length)
        rest = memoryview(data)
        while rest:
            count = await asyncio.get_running_loop().sock_recv_into(self._socket, rest)
            if not count:
                raise EOFError
            rest = rest[count:]
        return data


def _size_of(process: int) -> int:
    """Resident bytes, without those of libraries and mapped files where the system tells them."""
    try:
        memory = psutil.Process(process).memory_info()
    except psutil.Error:
        return 0
    return int(memory.rss - getattr(memory, "shared", 0))


def _framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return _LENGTH.pack(len(data)) + data


def _work(state: object, channel: socket.socket, seconds: float) -> None:
    gc.freeze()  # Collecting what was inherited would copy its pages.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if can_fork():
        _drop_sockets(keep=channel.fileno())
    # If the server is killed, nobody is left to stop a runaway job. An alarm's default action does.
    alarm = getattr(signal, "alarm", lambda seconds: 0)
    with suppress(ConnectionError), channel.makefile("rb") as incoming:
        channel.sendall(_framed("ready"))
        while header := incoming.read(_LENGTH.size):
            job, arguments = pickle.loads(incoming.read(_LENGTH.unpack(header)[0]))
            alarm(int(seconds) + 10)
            channel.sendall(_framed(_outcome(job, state, arguments)))
            alarm(0)


def _outcome(job: Callable[..., Any], state: object, arguments: tuple[object, ...]) -> object:
    try:
        return job(state, *arguments)
    except (InputError, Refusal) as error:
        return error
    except MemoryError:
        return LimitExceeded("the query needs more memory than there is")
    except Exception:
        traceback.print_exc()
        return Refusal(500, "rulegen failed; the server's standard error has the details")


def _drop_sockets(keep: int) -> None:
    """A client sees its connection close only when every process has let go of it."""
    with open(os.devnull) as nothing:
        for number in map(int, os.listdir("/dev/fd")):
            with suppress(OSError):
                if number > 2 and number != keep and stat.S_ISSOCK(os.fstat(number).st_mode):
                    os.dup2(nothing.fileno(), number)
