"""The disk that Redis writes to, where this machine can see it. Redis does not watch it, and stops when it fills."""

import shutil
from dataclasses import dataclass
from pathlib import Path

# Room for the largest single write. A small disk keeps a share of itself instead.
_RESERVE, _RESERVE_SHARE = 64 * 2**20, 0.05


@dataclass(frozen=True, slots=True)
class Disk:
    folder: Path
    used: int
    free: int

    @classmethod
    def of(cls, folder: Path | None) -> "Disk | None":
        try:
            usage = folder and shutil.disk_usage(folder)
        except OSError:
            return None
        return cls(folder, usage.used, usage.free) if folder and usage and usage.used + usage.free else None

    @property
    def ratio(self) -> float:
        return self.used / (self.used + self.free)


def disk_fault(folder: Path | None, *, redis_failed: bool = False) -> str | None:
    """Redis takes back a write that did not fit, so after it has failed, more room than usual still counts as none."""
    if not (disk := Disk.of(folder)):
        return None
    if disk.free >= (_RESERVE if redis_failed else min(_RESERVE, _RESERVE_SHARE * (disk.used + disk.free))):
        return None
    return f"the disk is full: {disk.folder} has {disk.free // 1024:,} kB left; free some space, or move the folder"
