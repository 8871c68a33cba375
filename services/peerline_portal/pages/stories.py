"""Where each of the demo's stories begins. The front page shows them in a store that holds their issuers."""

from peerline.benchmarks.cohorts import Book
from peerline.catalogue.periods import LATEST
from peerline_portal.pages.view import View

_CAST = _FLATTERED, _BORROWER, _CURED, _FACE_ONLY = "DEMO:GAINS", "DEMO:BOND", "DEMO:CURED", "DEMO:NOTES"


def stories(view: View, latest: Book) -> dict[str, str]:
    if not all(map(latest.get, _CAST)):
        return {}
    return {
        "sound": view.link("issuers", _FLATTERED),
        "risk": view.link(
            "screen",
            where="tris.debt_to_ebitda > 5 and tris.ebitda_interest_coverage < 4",
            column=["tris.debt_to_ebitda", "tris.ebitda_interest_coverage", "sec.debt_to_equity", "cash / debt_due"],
            sort="-tris.debt_to_ebitda",
        ),
        "bond": view.link("issuers", _BORROWER, LATEST, "what-if", borrow=3_000_000_000, rate=5),
        "watch": view.link("watch", issuer=f"{_CURED},{_FLATTERED}"),
        "notes": view.link("issuers", _FACE_ONLY, LATEST, "supplement", item="current_tax"),
        "book": view.link("sectors", "general", "TRANS", LATEST),
    }
