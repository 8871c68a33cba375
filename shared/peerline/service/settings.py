"""Settings, from `PEERLINE_*` environment variables."""

from ipaddress import ip_address
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from peerline.store.client import Store

Names = Annotated[list[str], NoDecode]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PEERLINE_", env_ignore_empty=True, hide_input_in_errors=True)

    redis_url: SecretStr = SecretStr("redis://127.0.0.1:6379")
    host: str = "127.0.0.1"
    port: int | None = Field(None, ge=1, le=65535)
    partitions: int | None = Field(None, ge=1, le=256)
    redis_folder: Path | None = None
    allow_unsafe_redis: bool = False
    allow_no_aof: bool = False
    wait_for_replicas: int = Field(0, ge=0)
    reclaim_after: float = Field(5.0, gt=0)
    max_backlog: int = Field(100_000, ge=1)
    max_redis_memory: int = Field(0, ge=0)
    private_reads: bool = False
    cors_origins: Names = []
    ingestion_url: str | None = None
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    # Between `peerline up` and its children: where this one listens, and whose metrics the portal adds to its own.
    up_socket: str | None = None
    up_siblings: Names = []

    @field_validator("cors_origins", "up_siblings", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value

    @field_validator("port", mode="before")
    @classmethod
    def _not_a_link(cls, value: object) -> object:
        """Beside a Service named peerline, Kubernetes sets this to `tcp://HOST:PORT`."""
        return None if isinstance(value, str) and "://" in value else value

    @field_validator("log_level", mode="before")
    @classmethod
    def _upper(cls, value: object) -> object:
        return value.upper() if isinstance(value, str) else value


def store_for(settings: Settings) -> Store:
    return Store(
        settings.redis_url.get_secret_value(),
        partitions=settings.partitions,
        replicas=settings.wait_for_replicas,
        allow_unsafe=settings.allow_unsafe_redis,
        allow_no_aof=settings.allow_no_aof,
    )


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.removeprefix("::ffff:")).is_loopback
    except ValueError:
        return host.lower() == "localhost"
