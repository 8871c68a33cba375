"""Users' text in a CSV file, which may be opened in a spreadsheet or written to a terminal."""

from peerline.catalogue.wording import inert
from peerline.filings.fields import harmless


def csv_text(text: str) -> str:
    """It keeps its lines, since the cell is quoted."""
    return "\n".join(map(harmless, inert(text).split("\n")))
