"""Who may read and write."""

import base64
from urllib.parse import urlsplit

from fastapi import Request
from starlette.exceptions import HTTPException

from peerline.service.settings import is_loopback
from peerline.store.client import Store
from peerline.store.senders import Key, find_key, uses_keys


def _secret(request: Request, *, basic: bool) -> str | None:
    scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return credentials.strip()
    if basic and scheme.lower() == "basic":
        try:
            return base64.b64decode(credentials).partition(b":")[2].decode()
        except ValueError:
            return None
    return request.headers.get("x-api-key")


def _hostname(authority: str) -> str:
    try:
        return urlsplit(f"//{authority}").hostname or ""
    except ValueError:
        return ""


def _refuse_outsiders(request: Request) -> None:
    """Without keys, all that protects the store is that the caller is a program on this machine."""
    headers, host = request.headers, request.headers.get("host", "")
    callers = [address.strip() for header in headers.getlist("x-forwarded-for") for address in header.split(",")]
    if request.client:
        callers.append(request.client.host)
    if not all(map(is_loopback, callers)):
        raise HTTPException(403, "Without API keys, only this machine may write. Add one with `peerline keys add`.")
    if not is_loopback(_hostname(host)):
        raise HTTPException(403, "Without API keys, the Host header must be localhost or a loopback address.")
    foreign_origin = "origin" in headers and headers["origin"].partition("://")[2] != host
    if foreign_origin or headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
        raise HTTPException(403, "Without API keys, pages of other sites may not write.")


async def authorise_sender(store: Store, request: Request) -> Key | None:
    """The caller's key; None where the store has never had one."""
    # Not by Basic credentials, which a browser would attach to another site's request by itself.
    secret = _secret(request, basic=False)
    if secret and (key := await find_key(store, secret)):
        return key
    if await uses_keys(store):
        detail = "This API key is unknown or revoked." if secret else "Send an API key as `Authorization: Bearer KEY`."
        raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
    _refuse_outsiders(request)
    return None


async def authorise_writer(store: Store, request: Request) -> Key | None:
    key = await authorise_sender(store, request)
    if key and key.issuers == []:
        raise HTTPException(403, "This key is for reading only.")
    return key


async def authorise_reader(store: Store, request: Request) -> str:
    """The caller's key, as it was sent."""
    secret = _secret(request, basic=True)
    if not secret or not await find_key(store, secret):
        detail = "Reads need an API key: as a bearer token or, in a browser, as the password."
        raise HTTPException(401, detail, {"WWW-Authenticate": 'Basic realm="Peerline"'})
    return secret
