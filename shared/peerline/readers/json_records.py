"""JSON and NDJSON, as one draft for each object."""

import json
import re
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import orjson

from peerline.filings.drafts import Draft
from peerline.readers.base import MAX_JSON_NESTING, MAX_JSON_VALUES, MAX_ROWS, TooLargeError, UnreadableError
from peerline.readers.formats import unsupported
from peerline.readers.text import decode

_BACKUP = re.compile(rb'\s*\{[^\n]{0,1000}?"peerline_backup"\s*:')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_KINDS = {list: "an array", str: "text", bool: "true or false", type(None): "null"}
_SEND_XBRL = "which is not read: the report's inline XBRL or XML instance is"
# Others' JSON, by the keys at its top.
_FOREIGN = {
    "documentInfo tables": f"the metadata of xBRL-CSV, {_SEND_XBRL}",
    "documentInfo facts": f"xBRL-JSON, {_SEND_XBRL}",
    "documentType facts": f"xBRL-JSON, {_SEND_XBRL}",
    "cik facts": f"the US SEC's company facts, {_SEND_XBRL}",
    "cik taxonomy units": f"one concept of the US SEC's company facts, {_SEND_XBRL}",
    "taxonomy tag ccp": f"a frame of the US SEC's company facts, {_SEND_XBRL}",
    "cik filings": f"the US SEC's list of a company's submissions, {_SEND_XBRL}",
    "symbol annualReports": "a reply of Alpha Vantage, which is not read",
    "quoteSummary": "a reply of Yahoo Finance, which is not read",
    "timeseries": "a reply of Yahoo Finance, which is not read",
}


def read_records(data: bytes) -> list[Draft]:
    """The objects of a JSON object, a JSON array or NDJSON. One that is broken has errors."""
    if not data.isascii() or b"\0" in data[:4]:
        data = decode(data).encode()
    if _BACKUP.match(data):
        raise UnreadableError("the file is a Peerline backup, not filings; load it with `peerline restore`")
    # Counted before parsing, which would take gigabytes for a body of nothing but `[],`.
    if len(data) > MAX_JSON_VALUES and sum(map(data.count, (b",", b"[", b"{"))) > MAX_JSON_VALUES:
        raise TooLargeError(f"the JSON holds more than {MAX_JSON_VALUES:,} values; split it")
    if lines := _ndjson_lines(data):
        return _read_lines(lines)
    _check_nesting(data)
    records = _read_document(data)
    if len(records) == 1 and (what := _foreign_kind(records[0].fields)):
        raise unsupported(what)
    return records


def _foreign_kind(record: dict[str, Any]) -> str | None:
    return next((what for keys, what in _FOREIGN.items() if record.keys() >= set(keys.split())), None)


def check_row_count(rows: int) -> None:
    if rows > MAX_ROWS:
        raise TooLargeError(f"the file has more than {MAX_ROWS:,} rows; split it")


def _ndjson_lines(data: bytes) -> list[bytes] | None:
    if data[:4096].lstrip().startswith(b"["):
        return None
    data = data.rstrip()
    check_row_count(max(data.count(b"\n{"), data.count(b"\r{")))
    lines = data.splitlines()
    filled = [line for line in lines if line.strip()]
    if len(filled) < 2:
        return None
    # One object spread over lines has no whole object on its first line, and few lines that open one in the margin.
    first = filled[0].strip()
    whole_first = first.endswith(b"}") and first.count(b"{") == first.count(b"}")
    opening = sum(line.startswith(b"{") for line in filled[1:])
    if whole_first or (opening * 2 >= len(filled) and filled[-1].lstrip().startswith(b"{")):
        check_row_count(len(filled))
        return lines
    return None


def _check_nesting(data: bytes) -> None:
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    outside_strings = data.translate(None, _NOT_STRUCTURE).replace(b'""', b"").split(b'"')[::2]
    depths = accumulate(map(_STEP.__getitem__, b"".join(outside_strings)))
    if any(map(MAX_JSON_NESTING.__lt__, depths)):
        raise TooLargeError(f"the JSON is nested more than {MAX_JSON_NESTING} levels deep")


def _parse_quickly(data: bytes) -> Any:
    """Raises ValueError for whatever needs the careful parser: bad syntax, NaN, or a key stated twice."""
    value = orjson.loads(data)
    # orjson keeps only the last of two equal keys. Each key has a colon, so a lost key shows as a lost colon.
    if orjson.dumps(value).count(b":") != data.count(b":") or (b"\\" in data and b"\\u003a" in data.lower()):
        raise ValueError("a key may be stated twice")
    return value


def _read_document(data: bytes) -> list[Draft]:
    try:
        value, to_draft = _parse_quickly(data), _draft
    except ValueError:
        try:
            value, to_draft = _parse_carefully(data), _checked_draft
        except json.JSONDecodeError as error:
            raise UnreadableError(f"line {error.lineno}, {_syntax_error(error)}") from None
    records = value if isinstance(value, list) else [value]
    check_row_count(len(records))
    return [to_draft(record, f"row {row}") for row, record in enumerate(records, 1)]


def _read_lines(lines: list[bytes]) -> list[Draft]:
    return [_read_line(line, f"row {row}") for row, line in enumerate(lines, 1) if line.strip()]


def _read_line(line: bytes, place: str) -> Draft:
    if line.count(b"{") + line.count(b"[") > MAX_JSON_NESTING:
        _check_nesting(line)
    try:
        return _draft(_parse_quickly(line), place)
    except ValueError:
        try:
            return _checked_draft(_parse_carefully(line), place)
        except json.JSONDecodeError as error:
            return Draft({}, place, errors=[_syntax_error(error)])


def _syntax_error(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 20].strip()
    where = f"near {rest!r}" if rest else "where the text ends; it may be cut short"
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    if cause == "Extra data":
        cause = "more follows the first value (put filings in one array, or each on one line)"
    return f"column {error.colno}: not valid JSON: {cause[0].lower()}{cause[1:]} {where}"


def _draft(record: Any, place: str) -> Draft:
    if isinstance(record, dict):
        return Draft(record, place)
    return Draft({}, place, errors=[f"expected a JSON object, found {_KINDS.get(type(record), 'a number')}"])


@dataclass(frozen=True, slots=True)
class _Twins:
    """Two different values under one key."""

    first: Any
    second: Any


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        first = result.setdefault(key, value)
        same = first is value or (first == value and isinstance(first, bool) == isinstance(value, bool))
        if not same and not isinstance(first, _Twins):
            result[key] = _Twins(first, value)
    return result


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 19 else float(digits)


def _parse_carefully(data: bytes) -> Any:
    """Lets NaN and Infinity through, so that the model refuses only the filing that holds them."""
    return json.loads(data.decode(), object_pairs_hook=_object, parse_int=_integer, strict=False)


def _checked_draft(record: Any, place: str) -> Draft:
    draft = _draft(record, place)
    draft.fields = _checked(draft.fields, "", draft.errors)
    return draft


def _checked(value: Any, path: str, errors: list[str]) -> Any:
    """Plain data, with an error for each pair of twins and each text that cannot be stored."""
    if isinstance(value, _Twins):
        first, second = _checked(value.first, path, errors), _checked(value.second, path, errors)
        errors.append(f"{path}: stated twice, as {json.dumps(first)[:80]} and as {json.dumps(second)[:80]}")
        return first
    if isinstance(value, dict):
        keys = (_checked(key, path or "a key", errors) for key in value)
        return {
            key: _checked(item, f"{path}.{key[:80]}" if path else key[:80], errors)
            for key, item in zip(keys, value.values(), strict=True)
        }
    if isinstance(value, list):
        return [_checked(item, f"{path}[{index}]", errors) for index, item in enumerate(value)]
    if isinstance(value, str) and not value.isascii() and (whole := value.encode(errors="replace").decode()) != value:
        errors.append(f"{path}: holds half of a Unicode surrogate pair")
        return whole
    return value
