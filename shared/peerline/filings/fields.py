"""Field types that filings and their adjustments share."""

import re
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

LARGEST = 1e18

# Not all that Python calls unprintable: Thai text rightly holds zero-width and no-break spaces.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def harmless(text: str, *, keep_lines: bool = False) -> str:
    """On one line, and with control characters written out, so that it cannot steer a terminal or forge a row.

    A name in a result keeps its lines and tabs: each format has its own way to show those.
    """

    def written_out(control: re.Match[str]) -> str:
        if control[0] in "\t\n\r":
            return control[0] if keep_lines and control[0] != "\r" else " "
        return control[0].encode("unicode_escape").decode()

    return text if text.isprintable() else _CONTROLS.sub(written_out, text)


Signed = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=LARGEST)]
Share = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500)]
# False is held as absent, so that it stays out of stored documents and default ids.
RareFlag = Annotated[Flag | None, AfterValidator(lambda flag: flag or None)]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)
