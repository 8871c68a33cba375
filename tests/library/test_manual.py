"""The manual's pages on filings, ratios and the library stay true."""

import doctest
import json
import re
import runpy
from pathlib import Path
from typing import get_args

import pytest

import peerline
from peerline.catalogue.items import ITEMS
from peerline.filings import adjustments
from peerline.filings.fields import Model
from peerline.filings.filing import Comparative, Covenant

DOCS = Path(__file__).parents[2] / "docs"


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def test_the_ratio_reference_is_not_stale():
    generated = runpy.run_path(str(DOCS / "generate_ratios.py"))["page"]()
    assert text("ratios.md") == generated, "run: python docs/generate_ratios.py"


def test_the_library_example_gives_what_it_shows():
    failed, attempted = doctest.testfile(str(DOCS / "library.md"), module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


def test_the_library_page_names_the_whole_interface():
    public = [*peerline.__all__, *(name for name in vars(peerline.Results) if not name.startswith("_"))]
    assert [name for name in public if not re.search(rf"`{name}[`(]", text("library.md"))] == []


def test_the_example_filing_is_accepted_without_a_warning():
    results = peerline.calculate([json.loads(re.search(r"```json(.*?)```", text("filings.md"), re.DOTALL)[1])])
    assert results.warnings("ACME") == {"SET-2025-0042": []}
    roa = results.ratios("ACME", "2025Q3")["ratios"]["sec.roa"]
    assert (roa["value"], roa["status"]) == (pytest.approx((150 + 170 - 130) / 1900 * 100), "ok")


def test_the_filing_page_names_every_field():
    models = [model for model in vars(adjustments).values() if isinstance(model, type) and issubclass(model, Model)]
    names = {name for model in (peerline.Filing, Comparative, Covenant, *models) for name in model.model_fields}
    assert {
        name for name in (*names, *get_args(adjustments.Overridable)) if f"`{name}`" not in text("filings.md")
    } == set()


def test_the_filing_page_marks_every_item_as_it_is_treated():
    section = text("filings.md").partition("## Items")[2].partition("## Comparatives")[0]
    first_cells = " ".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    marks = {name: "°" * item.zero_when_absent + "±" * (item.negative == "size") for name, item in ITEMS.items()}
    assert dict(re.findall(r"`(\w+)`([°±]*)", first_cells)) == marks
