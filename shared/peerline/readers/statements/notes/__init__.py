"""Reads the notes that a Thai issuer files in Word beside its statements, for what the statements do not show."""

from collections.abc import Iterable

from peerline.catalogue.wording import Said, amount
from peerline.filings.drafts import Draft
from peerline.readers.base import TooLargeError, UnreadableError
from peerline.readers.statements.notes import capital, interest, lenders, loans, tax
from peerline.readers.statements.notes.columns import Column, Note, read_notes
from peerline.readers.statements.notes.document import Paragraph, parse_document
from peerline.readers.statements.notes.face import Face, Figure
from peerline.readers.statements.notes.headings import squeezed, words

__all__ = ["add_notes", "describe_notes"]

_TOPICS = (tax, interest, lenders, loans, capital)
_NOTES = words("^หมายเหตุประกอบ", "^(condensed )?notes to")
_UNITS = {1: " baht", 1e3: " thousand baht", 1e6: " million baht", 1e9: " billion baht"}
# Amounts that notes must share with a balance sheet to be known as its own.
_SHARED_AMOUNTS = 3


def _columns(notes: list[Note]) -> list[Column]:
    return [column for note in notes for column in note.columns]


def add_notes(drafts: list[Draft], file: str, pieces: Iterable[bytes]) -> bool:
    """Adds what a DOCX's tables prove to the drafts of the statements beside it. False if it has no such tables."""
    try:
        document = parse_document(pieces)
    except TooLargeError:
        raise
    except UnreadableError as error:
        _warn(drafts, f"{file!r} was not read: {error}", f"อ่าน {file!r} ไม่ได้: {error}")
        return True
    if document.objects:
        _warn(
            drafts,
            f"{file!r} has {document.objects} embedded objects, such as worksheets, whose figures were not read",
            f"{file!r} มีวัตถุฝังตัว {document.objects} รายการ เช่น แผ่นงาน ซึ่งระบบไม่ได้อ่านตัวเลข",
        )
    notes = read_notes(document)
    columns = _columns(notes)
    # One company's statements have one balance sheet for each basis, in however many languages.
    sheets = {(draft.fields.get("basis"), draft.fields["items"].get("total_assets")) for draft in drafts}
    are_of_several = len(sheets) > len(dict(sheets))
    for draft in drafts:
        faces = [Face(draft, body, file) for body in (draft.fields, *draft.fields.get("comparatives", ()))]
        if are_of_several and not _share_amounts(faces[0], columns):
            continue
        for face in faces:
            for topic in _TOPICS:
                topic.add(face, columns)
        faces[0].doubt_untied(figure for topic in (tax, interest, capital) for figure in topic.figures(columns))
        interest.doubt_prose(faces[0], notes)
    return bool(columns)


def _warn(drafts: list[Draft], en: str, th: str) -> None:
    for draft in drafts:
        draft.warnings.append(Said(en, th))


def _share_amounts(face: Face, columns: list[Column]) -> bool:
    printed = [(line, column) for column in face.own(columns) for line in column.totals()]
    shared = (
        any(face.ties(line.amount, line, column, one.amount) for line, column in printed) for one in face.balances
    )
    return sum(shared) >= _SHARED_AMOUNTS


def describe_notes(pieces: Iterable[bytes]) -> str | None:
    """What notes that came without their statements hold. None if the document is not notes."""
    document = parse_document(pieces)
    columns = _columns(read_notes(document))
    figures: dict[tuple[str, str | None], Figure] = {}
    for figure in (figure for topic in _TOPICS for figure in topic.figures(columns)):
        figures.setdefault((figure.name, figure.column.heading.basis), figure)
    opening = [block.text for block in document.blocks[:30] if isinstance(block, Paragraph)]
    if not figures and not any(_NOTES.search(squeezed(text)) for text in opening):
        return None
    held = "; ".join(map(_described, figures.values())) or "none of the figures that are read from notes"
    return f"the notes to financial statements, which hold {held}"


def _described(figure: Figure) -> str:
    heading, name = figure.column.heading, figure.names()[0]
    unit = "%" if "." in figure.name else _UNITS.get(heading.scale or 0, "")
    least = "at least " if figure.name == "financial_institution_loans" else ""
    place = ", ".join(filter(None, (f"note {figure.column.note.name}", heading.basis)))
    return f"{name[0].lower()}{name[1:]} of {least}{amount(figure.amount)}{unit} ({place})"
