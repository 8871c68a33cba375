"""Word documents, in an archive or alone. Issuers name a DOCX `NOTES.DOC` as often as not, so the content decides."""

from peerline.catalogue.wording import Said
from peerline.filings.drafts import Draft
from peerline.readers.archives import Member, Unpacker, package_kind
from peerline.readers.base import TooLargeError, UnreadableError
from peerline.readers.formats import NoFilingsError, is_old_word, sniff, unsupported


def is_docx(data: bytes) -> bool:
    try:
        return sniff(data) == "zip" and package_kind(data) == "word"
    except TooLargeError:
        raise
    except UnreadableError:
        return False


def is_word(member: Member) -> bool:
    """Also true for what is only named so: a damaged document, RTF, or a page that Word saved."""
    is_named_so = member.name.lower().endswith((".doc", ".docx", ".rtf"))
    return is_named_so or is_docx(member.data) or is_old_word(member.data)


def refusal_of_docx(data: bytes, unpacker: Unpacker) -> NoFilingsError:
    from peerline.readers.statements.notes import describe_notes

    if notes := describe_notes(unpacker.word_text(data)):
        what = (
            f"a Word document: {notes}. Notes are read only where they tie to their statements, "
            "so send the ZIP as it was filed, with the workbook in it"
        )
        return NoFilingsError(f"the file is {what}", what)
    return unsupported("a Word or other office document")


def add_word_file(member: Member, read_from: list[tuple[str, list[Draft]]], unpacker: Unpacker) -> bool:
    """Gives a document to the statements in its folder, or else to all. False if it had nothing to say to them."""
    printed = [(name, draft) for name, drafts in read_from for draft in drafts if draft.statements and not draft.errors]
    beside = [draft for name, draft in printed if name.rpartition("/")[0] == member.name.rpartition("/")[0]]
    drafts, name = beside or [draft for _, draft in printed], member.name[-200:]
    if not drafts:
        return False
    if is_docx(member.data):
        from peerline.readers.statements.notes import add_notes

        return add_notes(drafts, name, unpacker.word_text(member.data))
    what = "an old binary DOC" if is_old_word(member.data) else "not a sound DOCX"
    for draft in drafts:
        draft.warnings.append(
            Said(
                f"{name!r} was passed over: it is {what}. If it is the notes, save it as DOCX and ZIP it again, "
                "for current tax, capitalized interest, lenders, loan quality and capital ratios",
                f"ไม่ได้อ่าน {name!r} เพราะเป็นไฟล์ DOC รุ่นเก่าหรือไฟล์เสียหาย หากเป็นหมายเหตุประกอบงบการเงิน โปรดบันทึกเป็น DOCX "
                "แล้วรวมใน ZIP อีกครั้ง เพื่อให้ได้ภาษีเงินได้ปัจจุบัน ดอกเบี้ยที่บันทึกเป็นต้นทุน ผู้ให้กู้ คุณภาพสินเชื่อ และอัตราส่วนเงินกองทุน",
            )
        )
    return True
