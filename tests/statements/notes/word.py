"""Writes paragraphs and tables as a DOCX, with the litter that Word leaves in one."""

from html import escape

from tests.readers.saving import zipped

_START = '<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body>'


class Numbered(str):
    """A title whose number Word supplies."""


class Markup(str):
    """A paragraph's runs, as XML."""


def _paragraph(text, luck):
    if isinstance(text, Markup):
        return f"<w:p>{text}</w:p>"
    cut = luck.randint(0, len(text))
    runs = "".join(f"<w:r><w:t>{escape(part)}</w:t></w:r>" for part in (text[:cut], text[cut:]) if part)
    return f"<w:p>{'<w:pPr><w:numPr/></w:pPr>' * isinstance(text, Numbered)}{runs}</w:p>"


def _table(rows, luck):
    """A cell is its text, or that and its span. Some tables have an empty column after each of amounts."""
    rows = [[cell if isinstance(cell, tuple) else (cell, 1) for cell in row] for row in rows]
    width, spaced = max(sum(span for _, span in row) for row in rows), luck.random() < 0.5

    def written(at, text, span):
        is_spaced = spaced and at > 0
        merged = f'<w:tcPr><w:gridSpan w:val="{2 * span - 1 if is_spaced else span}"/></w:tcPr>'
        return f"<w:tc>{merged}{_paragraph(text, luck)}</w:tc>" + "<w:tc><w:p/></w:tc>" * is_spaced

    grid = '<w:gridCol w:w="4000"/>' + ('<w:gridCol w:w="1200"/>' + '<w:gridCol w:w="90"/>' * spaced) * (width - 1)
    body = "".join(f"<w:tr>{''.join(written(at, *cell) for at, cell in enumerate(row))}</w:tr>" for row in rows)
    return f"<w:tbl><w:tblGrid>{grid}</w:tblGrid>{body}</w:tbl>"


def docx(blocks, luck):
    """A block is a paragraph's text, or a table's list of rows."""
    body = "".join((_paragraph if isinstance(block, str) else _table)(block, luck) for block in blocks)
    return zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": f"{_START}{body}</w:body></w:document>"})
