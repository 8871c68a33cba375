"""Draws the lines and amounts of an invented company, and knows by their tags what the items must be."""

import tomllib
from collections import Counter
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

_TEMPLATES = tomllib.loads(Path(__file__).with_name("companies.toml").read_text(encoding="utf-8"))
_SHARED = _TEMPLATES.pop("shared")
GROUPS = ["general", "general", *_TEMPLATES]


@dataclass(frozen=True)
class Entry:
    sign: str
    tags: list
    label: str


def entries(random, group, language):
    """The lines of each statement."""
    own = _TEMPLATES[group]
    texts = {
        "position": own["position"] + _SHARED["equity"],
        "income": random.choice(own["income"]) + _SHARED["tax"],
        "cash_flow": _SHARED["cash_flow"],
    }
    return {kind: _shuffled(random, _drawn(random, text, language), kind) for kind, text in texts.items()}


def _shuffled(random, lines, kind):
    """Issuers order a section as they like. An income statement starts with revenue, and ends with tax."""
    runs = [list(run) for _, run in groupby(lines, lambda line: line.sign[0] in "+-±")]
    for run in runs:
        if run[0].sign[0] in "+-±" and random.random() < 0.5:
            movable = run[kind == "income" :]
            run[kind == "income" :] = random.sample(movable, len(movable))
    return [line for run in runs for line in run]


def _drawn(random, text, language):
    for line in text.splitlines():
        head, thai, english = [*line.split("|"), "", ""][:3]
        sign, *tags = head.split()
        if not sign.endswith("?") or random.random() < 0.6:
            yield Entry(sign, tags, random.choice((thai if language == "th" else english).split(";")).strip())


def amounts(random, lines):
    """One column, in whole units, with costs negative and None for a caption."""
    column, block, running, assets = [], 0, 0, 0
    for line in lines:
        sign = line.sign[0]
        if sign in "+-±~":
            is_nil = line.sign.endswith("?") and random.random() < 0.2
            size = 0 if is_nil else random.randrange(10_000, 9_000_000)
            value = size * {"+": 1, "-": -1, "~": 0, "±": random.choice((1, -1))}[sign]
            block, running = block + value, running + value
        else:
            value, block = {"=": block, ">": running}.get(sign), 0
            if sign == "!":
                assets, running = running, 0
        column.append(value)
    if plug := next((at for at, line in enumerate(lines) if line.sign == "~"), None):
        for at in (plug, -2, -1):
            column[at] += assets - running
    return column


def items(lines, column):
    sums = Counter()
    for line, value in zip(lines, column, strict=True):
        for tag in line.tags:
            sums[tag] += -value if line.sign[0] == "-" else value
    from_banks = sums.pop("bank", 0)
    if not sums.pop("unnamed", 0):
        sums["financial_institution_loans"] = from_banks
    return {item: value for item, value in sums.items() if value}
