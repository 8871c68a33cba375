"""Senders' API keys. Only a hash of each is stored."""

import hmac
import secrets
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from hashlib import sha256

import orjson
from pydantic import TypeAdapter

from peerline.store import keys
from peerline.store.client import Store

MIN_KEY_LENGTH = 24
INBOUND_SENDER = "inbound-stream"  # recorded for filings that came that way, so no key may have this name


@dataclass(frozen=True, slots=True)
class Key:
    """A sender may hold several keys at once, which is how one is rotated."""

    sender: str
    sha256: str
    created_at: str
    issuers: list[str] | None = None  # the only issuers that it may write for; None for all, and empty for none
    revoked_at: str | None = None

    @property
    def id(self) -> str:
        return _id(self.sha256)

    def may_write(self, issuer: str) -> bool:
        return self.issuers is None or issuer in self.issuers


_KEY = TypeAdapter(Key)


def decode_key(stored: bytes) -> Key:
    """Raises `ValueError` for a damaged record."""
    return _KEY.validate_json(stored)


def tombstone(key_id: str) -> bytes:
    """Stands for a key that is given up. Were it deleted, the loss of the last key would open the store to all."""
    return orjson.dumps(Key("unknown", key_id, _now(), [], _now()))


def _sound(stored: bytes | None) -> Key | None:
    try:
        return decode_key(stored) if stored else None
    except ValueError:
        return None  # it opens nothing, and `verify` names it


def _hash(secret: str) -> str:
    # Keys are long and random, so a slow password hash would add nothing.
    return sha256(secret.encode(errors="replace")).hexdigest()


def _id(hashed: str) -> str:
    return hashed[:12]


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def new_secret() -> str:
    return f"pl_{secrets.token_urlsafe(32)}"


async def add_key(store: Store, sender: str, secret: str, issuers: list[str] | None) -> Key:
    """The stored key, which is the earlier one, unchanged, if this secret has been added before."""
    return await put_key(store, Key(sender, _hash(secret), _now(), issuers))


async def put_key(store: Store, key: Key) -> Key:
    """Stores a new key or a revocation, and nothing else: a revoked key never comes back."""
    held = await store.redis.hget(keys.SENDERS, key.id)
    if held is not None and not _sound(held):
        await store.redis.hset(keys.SENDERS, key.id, orjson.dumps(key))
    stored = await store.run_replicated("key", [keys.SENDERS], (key.id, orjson.dumps(key), int(bool(key.revoked_at))))
    return Key(**orjson.loads(stored))


async def _key_of(store: Store, key_id: str) -> Key | None:
    return _sound(await store.redis.hget(keys.SENDERS, key_id))


async def revoke_key(store: Store, key_id: str) -> Key | None:
    """The record stays, so that revoking the last key does not open the store to all."""
    key = await _key_of(store, key_id)
    return key and await put_key(store, replace(key, revoked_at=key.revoked_at or _now()))


async def all_keys(store: Store) -> list[Key]:
    """The revoked ones too."""
    found = filter(None, map(_sound, await store.redis.hvals(keys.SENDERS)))
    return sorted(found, key=lambda key: (key.sender, key.created_at, key.id))


async def uses_keys(store: Store) -> bool:
    return bool(await store.redis.exists(keys.SENDERS))


async def find_key(store: Store, secret: str) -> Key | None:
    hashed = _hash(secret)
    key = await _key_of(store, _id(hashed))
    return key if key and hmac.compare_digest(key.sha256, hashed) and not key.revoked_at else None
