"""The JSON of an issuer's ratios as a form. Filling one in is far quicker than making a hundred dicts to dump them."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import chain, product
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from peerline.benchmarks.standing import WORDS as STANDING_WORDS
from peerline.catalogue import RATIO_INDEX, RATIOS
from peerline.engine.previous import CHANGES

# The fields in which the results of like statements differ.
_NUMBERS = ("value", "percentile", "z", "previous")
_WORDS = {**STANDING_WORDS, "change": CHANGES}

_BLANK = b"\0"  # which JSON itself never holds


def _blanked(part: Mapping[str, Any], row: int, kept: str | None, blanks: list[tuple[str, int]]) -> dict[str, Any]:
    copy = dict(part)
    for name, value in part.items():
        if isinstance(value, dict):
            copy[name] = _blanked(value, row, kept, blanks)
        elif (name in _NUMBERS or name in _WORDS) and name != kept:
            copy[name] = orjson.Fragment(_BLANK)
            blanks.append((name, row))
    return copy


@lru_cache(maxsize=4096)
def _wordings(texts: tuple[bytes, ...], fields: tuple[str, ...]) -> list[bytes]:
    """These texts with every choice of words between them, the first field's changing slowest."""
    choices = product(*([orjson.dumps(word) for word in _WORDS[name]] for name in fields))
    return [b"".join(chain(*zip(texts, (*words, b""), strict=True))) for words in choices]


class Form:
    """Numbers, with a stretch of text before and after each. A stretch is looked up by the codes of its words."""

    def __init__(self, ratios: Mapping[str, Any]) -> None:
        blanks: list[tuple[str, int]] = []
        blanked = {
            ratio: _blanked(
                result, RATIO_INDEX[ratio], "reading" if "negative_denominator" in result["notes"] else None, blanks
            )
            for ratio, result in ratios.items()
        }
        texts = orjson.dumps(blanked).split(_BLANK)
        numbers = [at for at, (name, _) in enumerate(blanks) if name in _NUMBERS]
        self._numbers = np.array([_NUMBERS.index(blanks[at][0]) * len(RATIOS) + blanks[at][1] for at in numbers])

        wordings: list[bytes] = []
        self._firsts = np.empty(len(numbers) + 1, np.intp)
        self._words, self._steps = np.zeros((2, len(_WORDS), len(numbers) + 1), np.int16)
        for stretch, (before, after) in enumerate(zip([-1, *numbers], [*numbers, len(blanks)], strict=True)):
            words, step = blanks[before + 1 : after], 1
            for place, (name, row) in enumerate(reversed(words)):
                self._words[place, stretch] = list(_WORDS).index(name) * len(RATIOS) + row
                self._steps[place, stretch], step = step, step * len(_WORDS[name])
            self._firsts[stretch] = len(wordings)
            wordings += _wordings(tuple(texts[before + 1 : after + 1]), tuple(name for name, _ in words))
        self._wordings = np.array(wordings, object)

    def filled(self, fields: Mapping[str, NDArray[Any]]) -> orjson.Fragment:
        """Each field is for the whole catalogue: numbers with NaN for null, and words by their codes."""
        numbers = np.concatenate([fields[name] for name in _NUMBERS]).take(self._numbers)
        codes = np.concatenate([fields[name] for name in _WORDS]).take(self._words)
        parts = [b""] * (2 * len(numbers) + 1)
        parts[::2] = self._wordings.take(self._firsts + (codes * self._steps).sum(axis=0)).tolist()
        parts[1::2] = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",")
        return orjson.Fragment(b"".join(parts))
