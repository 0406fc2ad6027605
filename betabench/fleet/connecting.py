"""Opening a connection to a Dask scheduler, or saying why it cannot be opened."""

import asyncio
import contextlib
import ssl
import warnings
from collections.abc import Iterator
from typing import Any

from betabench.model.errors import InputError

CONNECT_SECONDS = 5.0
_ADDRESS = "give the address that `dask scheduler` prints"
_TLS = "see distributed.comm.tls in Dask's configuration"


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _cause(address: str, error: Exception) -> str:
    from distributed.comm import CommClosedError

    distrust = f"it closed the connection, so it may not trust this machine's TLS certificate; {_TLS}"
    for each in _chain(error):
        if isinstance(each, ssl.SSLCertVerificationError):
            return f"its TLS certificate is not trusted here ({each.verify_message}); {_TLS}"
        if isinstance(each, ssl.SSLError) and "UNKNOWN_CA" in str(each):
            return distrust
        if isinstance(each, ssl.SSLError):
            return f"TLS failed ({each.reason or each}); {_TLS}"
    if isinstance(error, TypeError) and "ssl_context" in str(error):
        return f"tls:// needs a certificate, and none is set; {_TLS}"
    if isinstance(error, FileNotFoundError | PermissionError):
        return f"a TLS certificate or key cannot be read ({error.strerror}); {_TLS}"
    if isinstance(error, CommClosedError) and address.startswith("tls://"):
        return distrust
    if isinstance(error, CommClosedError):
        return f"it closed the connection, so it may need tls://, or be another program; {_ADDRESS}"
    if isinstance(error, OSError):
        return f"nothing answers there; {_ADDRESS}"
    return f"{' '.join(str(error).split()) or type(error).__name__}; {_ADDRESS}"


async def open_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install it with pip install 'betabench[fleet]'") from None
    client = None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # hosts may well differ in their libraries, and each run records its own
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False, asynchronous=True)
            # Dask's own limit does not cover a scheduler that accepts the connection and then says nothing.
            return await asyncio.wait_for(client, 2 * CONNECT_SECONDS)
    except Exception as error:  # Dask raises many kinds for a bad address
        if client:
            await close_client(client)
        raise InputError(f"cannot reach a Dask scheduler at {address}: {_cause(address, error)}") from None


async def close_client(client: Any) -> None:
    with contextlib.suppress(Exception):  # the scheduler may have gone
        await asyncio.wait_for(client.close(), CONNECT_SECONDS)
    client.status = "closed"  # or Dask would try again at exit, on a loop that has ended
