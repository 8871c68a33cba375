"""The upload page. Its script talks to ingestion's own route, so a file is judged just as any sender's is."""

from fastapi import APIRouter, Response

from peerline.catalogue import FIGURES, RATIOS
from peerline.catalogue.sectors import GROUPS, SECTORS
from peerline_portal.pages.rendering import Viewed, render
from peerline_portal.pages.view import WORDS


def add_upload(router: APIRouter, takes_filings: bool) -> None:
    @router.get("/upload")
    async def upload(view: Viewed) -> Response:
        words = {
            key: forms[view.lang == "th"]
            for key, forms in WORDS.items()
            if key.startswith(("upload_", "effect_", "meaning_"))
        }
        words |= {name: view.label(name) for name in (*FIGURES, *RATIOS)}
        words |= {basis: view.phrase(basis) for basis in ("consolidated", "equity_method", "separate")}
        words |= {group: view.group(group) for group in GROUPS}
        return render(view, "upload", takes_filings=takes_filings, words=words, groups=GROUPS, sectors=SECTORS)
