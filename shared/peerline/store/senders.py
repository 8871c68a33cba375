"""Senders' API keys. Only a hash of each is stored."""

import hmac
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256

import orjson

from peerline.store import keys
from peerline.store.client import Store

MIN_KEY_LENGTH = 24


@dataclass(frozen=True, slots=True)
class Key:
    """A sender may hold several keys at once, which is how one is rotated."""

    sender: str
    sha256: str
    created_at: str
    issuers: list[str] | None = None  # the only issuers that it may write for; None for all, and empty for none

    @property
    def id(self) -> str:
        return _id(self.sha256)

    def may_write(self, issuer: str) -> bool:
        return self.issuers is None or issuer in self.issuers


def _hash(secret: str) -> str:
    # Keys are long and random, so a slow password hash would add nothing.
    return sha256(secret.encode(errors="replace")).hexdigest()


def _id(hashed: str) -> str:
    return hashed[:12]


def new_secret() -> str:
    return f"pl_{secrets.token_urlsafe(32)}"


async def add_key(store: Store, sender: str, secret: str, issuers: list[str] | None) -> Key:
    key = Key(sender, _hash(secret), datetime.now(UTC).isoformat(timespec="seconds"), issuers)
    await put_key(store, key)
    return key


async def put_key(store: Store, key: Key) -> None:
    await store.redis.hset(keys.SENDERS, key.id, orjson.dumps(key))


async def revoke_key(store: Store, key_id: str) -> bool:
    """Leaves a mark, so that revoking the last key does not open the store to all."""
    if not await store.redis.hget(keys.SENDERS, key_id):
        return False
    await store.redis.hset(keys.SENDERS, key_id, "")
    return True


async def all_keys(store: Store) -> list[Key]:
    found = [Key(**orjson.loads(key)) for key in await store.redis.hvals(keys.SENDERS) if key]
    return sorted(found, key=lambda key: (key.sender, key.created_at))


async def uses_keys(store: Store) -> bool:
    return bool(await store.redis.exists(keys.SENDERS))


async def find_key(store: Store, secret: str) -> Key | None:
    hashed = _hash(secret)
    stored = await store.redis.hget(keys.SENDERS, _id(hashed))
    key = Key(**orjson.loads(stored)) if stored else None
    return key if key and hmac.compare_digest(key.sha256, hashed) else None
