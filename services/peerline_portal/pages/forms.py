"""A form's boxes, drawn from the filing's own models, and what was typed into them as part of a filing. No I/O."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from peerline.catalogue.wording import BUDDHIST_ERA
from peerline.filings.adjustments import Adjustments

Kind = Literal["number", "percent", "numbers", "text", "day", "flag", "formula"]
Path = tuple[str | int, ...]
Schema = Mapping[str, Any]

_ADJUSTMENTS = Adjustments.model_json_schema()
ADJUSTMENTS: dict[str, Schema] = _ADJUSTMENTS["properties"]
_MODELS: dict[str, Schema] = _ADJUSTMENTS["$defs"]

# A filing states these as fractions, and people think of them in per cent.
IN_PERCENT = ("share", "tax_rate", "investment_haircut")
_KINDS: dict[str, Kind] = {"number": "number", "array": "numbers", "boolean": "flag", "string": "text"}
_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d+)?")


def typed_number(text: str) -> float:
    """As a statement prints it: `1,234.5`, or `(20)` for a negative one. `1,5` is refused, since it may mean 1.5."""
    plain = re.sub(r"^\((.*)\)$", r"-\1", text.strip().replace("−", "-"))
    if not _NUMBER.fullmatch(plain) or not math.isfinite(value := float(plain.replace(",", ""))):
        raise ValueError(f"{text[:40]!r} is not a number")
    return value


def plain(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")


@dataclass(frozen=True, slots=True)
class Box:
    """One thing to fill in. `path` is its place in a filing, and `held` what stands there now."""

    path: Path
    kind: Kind = "number"
    choices: tuple[str, ...] = ()
    required: bool = False
    held: Any = None

    @property
    def name(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def held_text(self) -> str:
        if self.held is None:
            return ""
        if self.kind == "flag":
            return "yes" if self.held else "no"
        if self.kind == "numbers":
            return "; ".join(map(plain, self.held))
        if self.kind in ("number", "percent"):
            return plain(self.held * (100 if self.kind == "percent" else 1))
        return str(self.held)

    def read(self, text: str) -> Any:
        match self.kind:
            case "number":
                return typed_number(text)
            case "percent":
                return typed_number(text.removesuffix("%")) / 100
            case "numbers":
                return [typed_number(each) for each in re.split(r"[;\s]+|,\s", text) if each]
            case "flag":
                return text == "yes"
            case "day" if (year := text[:4]).isdecimal() and int(year) > 2400:
                return f"{int(year) - BUDDHIST_ERA}{text[4:]}"
        return text


def _opened(schema: Schema) -> Schema:
    """Without its `or null`, and with the model that it refers to in its place."""
    schema = schema.get("anyOf", [schema])[0]
    return _MODELS[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _box(path: Path, schema: Schema, required: bool, held: Any) -> Box:
    kind = _KINDS[schema["type"]]
    if path[-1] in IN_PERCENT:
        kind = "percent"
    elif path[-1] == "formula":
        kind = "formula"
    elif schema.get("format") == "date":
        kind = "day"
    choices = ("yes", "no") if kind == "flag" else tuple(schema.get("enum", ()))
    return Box(path, kind, choices, required, held)


def rows_of(path: Path, schema: Schema, held: Any) -> list[list[Box]]:
    """One row for a value or a model. A list of models has a row for each entry that it holds, and an empty one."""
    schema = _opened(schema)
    if "$ref" in schema.get("items", ()):
        entries = enumerate([*(held or ()), None])
        return [rows_of((*path, index), schema["items"], entry)[0] for index, entry in entries]
    if "properties" not in schema:
        return [[_box(path, schema, True, held)]]
    return [
        [
            _box((*path, name), _opened(field), name in schema.get("required", ()), (held or {}).get(name))
            for name, field in schema["properties"].items()
        ]
    ]


def _nested(values: Mapping[Path, Any]) -> Any:
    if () in values:
        return values[()]
    heads = dict.fromkeys(path[0] for path in values)
    inner = {head: _nested({path[1:]: v for path, v in values.items() if path[0] == head}) for head in heads}
    return list(inner.values()) if any(isinstance(head, int) for head in heads) else inner


class Filled:
    """What was typed, as `fields` of a filing. `faults` has the key of a few words for each box that is wrong."""

    def __init__(self, rows: Sequence[Sequence[Box]], typed: Mapping[str, str]) -> None:
        self.faults: dict[str, str] = {}
        self._typed = typed
        self._rows = [row for row in rows if any(map(self._text, row))]
        self.fields: dict[str, Any] = _nested(dict(self._values(box for row in self._rows for box in row)))

    def _text(self, box: Box) -> str:
        return self._typed.get(f"{box.name}.own", "").strip() or self._typed.get(box.name, "").strip()

    def _values(self, boxes: Iterable[Box]) -> Iterator[tuple[Path, Any]]:
        for box in boxes:
            if text := self._text(box):
                try:
                    yield box.path, box.read(text)
                except ValueError:
                    self.faults[box.name] = "fault_not_a_number"
            elif box.required:
                self.faults[box.name] = "fault_missing"

    def box_at(self, place: Path) -> Box | None:
        """The box behind a place in `fields`, whose lists lack the rows that were left empty."""
        for index, row in enumerate(self._rows):
            for box in row:
                if tuple(index if isinstance(step, int) else step for step in box.path) == place[: len(box.path)]:
                    return box
        return None
