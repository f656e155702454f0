"""Listening on a port."""

import errno
import gc
import socket
from collections.abc import Callable, Sequence

import uvicorn

from rulegen.errors import InputError
from rulegen.web.app import application
from rulegen.web.bounds import Bounds
from rulegen.web.site import Site

_MOST_CONNECTIONS = 500


def listen(host: str, port: int) -> socket.socket:
    """Before the input is read, so that a port in use costs no wait."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        is_taken = getattr(error, "errno", None) == errno.EADDRINUSE
        cause = "it is in use" if is_taken else str(error).partition(" (while")[0]
        hint = "choose another with --port N, or any free one with --port 0" if is_taken else None
        raise InputError(f"cannot listen on {host}, port {port}: {cause}", hint=hint) from None
    # Connections inherit this. Without it, a response's body waits for its headers' receipt.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(
    site: Site,
    listener: socket.socket,
    bounds: Bounds,
    hosts: Sequence[str],
    tell: Callable[[str], None],
) -> None:
    """Until the process is told to stop."""
    address, port = listener.getsockname()[:2]
    config = uvicorn.Config(
        application(site, bounds, [address, *hosts]),
        loop="asyncio",
        http="h11",
        ws="none",
        log_level="error",
        server_header=False,
        proxy_headers=False,
        limit_concurrency=_MOST_CONNECTIONS,
        h11_max_incomplete_event_size=bounds.request_bytes,
        timeout_graceful_shutdown=1,
    )
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    url = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    tell(f"explorer at {url}\nSPARQL endpoint at {url}sparql\nCtrl-C stops them")
    # The command line collects garbage rarely, to start faster. A server would swell with it.
    gc.set_threshold(700, 10, 10)
    uvicorn.Server(config).run([listener])
