"""The only code that touches the network."""

import re
from io import BytesIO
from time import monotonic

from rulegen.errors import InputError, Span
from rulegen.files import CHUNK_BYTES, unpacked

MAX_BYTES = 2 << 30
SILENT_SECONDS = 30
MAX_SECONDS = 900

_IN_PATH = "%/:=&?~+!$,;'@()*"

RDF_TYPES = (
    "text/turtle, application/rdf+xml, application/n-triples;q=0.9, application/owl+xml;q=0.8, "
    "application/ld+json;q=0.7, */*;q=0.1"
)


def is_remote(iri: str) -> bool:
    return iri.lower().startswith(("http://", "https://"))


def fetch(url: str, accept: str) -> tuple[bytes, str]:
    """The content at an HTTP address, and the address that it came from after redirects."""
    from http.client import HTTPException
    from urllib.parse import quote
    from urllib.request import Request, urlopen

    if not is_remote(url):
        raise InputError("only http and https addresses are fetched", Span(url))
    deadline = monotonic() + MAX_SECONDS
    body = BytesIO()
    try:
        address = quote(url.partition("#")[0], safe=f"{_IN_PATH}[]")
        request = Request(address, headers={"Accept": accept, "User-Agent": "rulegen"})
        with urlopen(request, timeout=SILENT_SECONDS) as response:
            while chunk := response.read1(CHUNK_BYTES):
                body.write(chunk)
                if body.tell() > MAX_BYTES or monotonic() > deadline:
                    limits = f"{MAX_BYTES >> 30} GiB or {MAX_SECONDS} seconds"
                    raise InputError(f"the download is past the limit of {limits}", Span(url))
            if response.length:
                raise InputError("the download broke off", Span(url))
            host, path = re.split(r"(?<=[^/:])(?=[/?]|$)", response.url, maxsplit=1)
            source = host + quote(re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", path), safe=_IN_PATH)
    except (OSError, ValueError, HTTPException) as error:
        raise InputError(f"the download failed ({error})", Span(url)) from None
    body.seek(0)
    return b"".join(unpacked(body, url)), source
