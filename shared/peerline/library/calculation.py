"""Takes filings, files and frames as a server would, and gives their results."""

import errno
import os
import warnings
from collections.abc import Iterable, Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from peerline.catalogue.wording import printable
from peerline.filings.directory import listings_of
from peerline.filings.drafts import Draft
from peerline.filings.entries import known_by
from peerline.filings.filing import Filing, Listing, zoned
from peerline.filings.intake import MemoryLog, draft_of
from peerline.filings.receipts import Receipt, apply_defaults
from peerline.library.alike import Alike
from peerline.library.grouping import in_columns
from peerline.library.logs import Logs
from peerline.library.results import Results
from peerline.library.sources import content, read_files
from peerline.readers.base import UnreadableError
from peerline.readers.directory import read_directory

Location = str | os.PathLike[str]
Directory = Location | Iterable[Mapping[str, Any]]

_WARNINGS_SHOWN = 20


class FilingWarning(UserWarning):
    """Something in a file or frame was accepted, but may not be what was meant."""


class _Intake:
    def __init__(self, issuer: str | None, group: str | None, sector: str | None, directory: Directory | None) -> None:
        self._defaults = issuer, group, sector
        self.log = MemoryLog(_listings(directory) if directory is not None else ())
        self.alike: list[Alike] = []
        self.warned: dict[tuple[str, str], list[str]] = {}
        self._to_show: dict[str, list[str]] = {}  # each warning with its places

    def take(self, given: Any, number: int, may_group: bool = False) -> None:
        """`may_group` says that nothing else will be given."""
        if isinstance(given, str | os.PathLike):
            self._take_path(Path(given).expanduser(), may_group)
        elif _is_frame(given):
            self._take_frame(given, f"frame {number}" if number > 1 else "frame", may_group)
        else:
            self._take("", self._prepared([draft_of(given, f"filing {number}")]))

    def _prepared(self, drafts: list[Draft]) -> list[Draft]:
        apply_defaults(drafts, *self._defaults)
        return drafts

    def _take_path(self, path: Path, may_group: bool) -> None:
        if not path.exists():
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
        if may_group and (grouped := in_columns(path, self._prepared)):
            self.alike, rest = grouped
            self._take(str(path), rest)
            return
        for found in read_files([path]):
            if found.error:
                raise ValueError(f"{found.path}: {found.error}")
            if not found.drafts:
                self._to_show.setdefault("passed over, since it holds no filings", []).append(str(found.path))
            self._take(str(found.path), self._prepared(found.drafts))

    def _take_frame(self, given: object, name: str, may_group: bool) -> None:
        from peerline.readers.data_frames import as_frame, header_rows, read_frame

        try:
            frame = as_frame(given)
            grouped = in_columns(frame, self._prepared) if may_group else None
            self.alike, drafts = grouped or ([], self._prepared(read_frame(frame)))
        except UnreadableError as error:
            raise ValueError(f"{name}, {error}") from None
        self._take(name, drafts, first_row=header_rows(frame) + 1)

    def _take(self, source: str, drafts: list[Draft], first_row: int | None = None) -> None:
        """`source` is empty for a filing that was given by itself. A frame's position 0 is its `first_row`."""
        for draft in drafts:
            receipt = self.log.take(draft).receipt
            if not receipt["errors"] and not receipt["warnings"]:
                continue
            place = _place(source, draft, receipt, first_row)
            if causes := [error.removeprefix(f"{receipt['place']}, ") for error in receipt["errors"]]:
                raise ValueError(f"{place}, {'; '.join(causes)}")
            self.warned.setdefault((receipt["issuer"] or "", receipt["filing_id"] or ""), receipt["warnings"])
            for warning in receipt["warnings"] if source else ():
                self._to_show.setdefault(warning, []).append(place)

    def warn(self) -> None:
        """On behalf of the caller's caller."""
        lines = [
            f"{first}{f' and {len(others):,} more' if others else ''}, {warning}"
            for warning, (first, *others) in self._to_show.items()
        ]
        if (unshown := len(lines) - _WARNINGS_SHOWN) > 0:
            lines[_WARNINGS_SHOWN:] = [f"{unshown:,} more warnings; Results.warnings(issuer) has each filing's"]
        for line in lines:
            warnings.warn(printable(line), FilingWarning, stacklevel=3)


def _place(source: str, draft: Draft, receipt: Receipt, first_row: int | None) -> str:
    if not source:
        return draft.place
    details = [f"issuer {receipt['issuer']}"] if receipt["issuer"] else []
    if first_row and (row := draft.place.removeprefix("row ")).isdigit():
        details.insert(0, f"position {int(row) - first_row}")
    return f"{source}, {receipt['place']}" + (f" ({', '.join(details)})" if details else "")


def _listings(directory: Directory) -> list[Listing]:
    is_file = isinstance(directory, str | os.PathLike)
    try:
        if isinstance(directory, str | os.PathLike):
            return listings_of(read_directory(content(Path(directory).expanduser())))
        return listings_of(directory)
    except (UnreadableError, ValueError) as error:
        raise ValueError(f"{directory if is_file else 'directory'}: {error}") from None


def _is_frame(given: object) -> bool:
    """Asking narwhals would load it for every list of dicts."""
    return hasattr(type(given), "columns")


def read(
    path: Location,
    *,
    issuer: str | None = None,
    group: str | None = None,
    sector: str | None = None,
    directory: Directory | None = None,
) -> list[Filing]:
    """The filings in a file of any readable format, or in a folder. The other arguments supply what it does not say.

    Raises `ValueError` at the first refusal, and gives each warning as a `FilingWarning`.
    """
    intake = _Intake(issuer, group, sector, directory)
    intake.take(Path(path), 1)
    intake.warn()
    return [Filing.model_validate(entry.filing) for entry in intake.log.entries]


def calculate(
    filings: Any,
    *,
    withdrawn: Iterable[tuple[str, str]] = (),
    as_of: datetime | None = None,
    issuer: str | None = None,
    group: str | None = None,
    sector: str | None = None,
    directory: Directory | None = None,
) -> Results:
    """Calculates what a Peerline server would show after receiving these filings in this order.

    `filings` is a dict, a `Filing`, a path, a pandas or Polars frame, or a list of any of those.
    `withdrawn` holds pairs of issuer and filing id. `as_of` keeps only what had been filed by then.
    Raises `ValueError` for an invalid filing, an id used for two different filings, or an unknown withdrawal.
    """
    intake, withdrawn = _Intake(issuer, group, sector, directory), list(withdrawn)
    if isinstance(filings, Filing | Mapping | str | os.PathLike) or _is_frame(filings):
        filings = [filings]
    is_alone = isinstance(filings, list | tuple) and len(filings) == 1
    for number, given in enumerate(filings, 1):
        intake.take(given, number, may_group=is_alone and not withdrawn and as_of is None and directory is None)
    log = intake.log
    filed = len(log.entries)
    for name, filing_id in withdrawn:
        try:
            log.withdraw(name, filing_id)
        except KeyError as error:
            raise ValueError(f"withdrawn: {error.args[0]}") from None
    intake.warn()
    entries = [*known_by(log.entries[:filed], as_of and zoned(as_of), None), *log.entries[filed:]]
    return Results(Logs(entries, intake.alike, intake.warned), log.directory)
