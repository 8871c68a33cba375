"""Names the workbooks of other exchanges, whose layouts and languages are not read."""

import re

from peerline.readers.base import Sheet

# These exchanges render XBRL with a sheet for each statement, headed by its number in the taxonomy.
_NUMBERED = re.compile(r"^\[[0-9]{6,7}\] \w", re.MULTILINE)
_EXCHANGES = {
    "the Indonesia Stock Exchange (IDX)": re.compile("laporan posisi keuangan|informasi umum|nama entitas"),
    "a Spanish-speaking exchange, such as Mexico's": re.compile("estado de situaci[oó]n financiera"),
}
_BALANCE_SHEETS = {
    "Indonesian or Malay": "(laporan posisi|penyata kedudukan) ke[uw]angan",
    "Vietnamese": "bảng cân đối kế toán",
    "Chinese": "[资資][产產][负負][债債]表",
    "Japanese": "貸借対照表|財政状態計算書",
    "Korean": "재무상태표|대차대조표",
    "Spanish": "estados? (consolidados? )?de situaci[oó]n financiera|balance general",
    "Portuguese": "balanço patrimonial",
}


def _headings(sheets: list[Sheet]) -> str:
    cells = (cell for sheet in sheets[:20] for row in ([sheet.name], *sheet.rows[:10]) for cell in row[:10])
    return "\n".join(cell[:200] for cell in cells if isinstance(cell, str)).lower()


def rendered_report(sheets: list[Sheet]) -> str | None:
    """Its English labels could pass for a statement workbook's, but its unit and dates stand elsewhere."""
    headings = _headings(sheets)
    if len(_NUMBERED.findall(headings)) < 2:
        return None
    exchange = next((name for name, words in _EXCHANGES.items() if words.search(headings)), "another exchange")
    return f"a workbook of {exchange}, which is not read"


def foreign_statements(sheets: list[Sheet]) -> str | None:
    headings = _headings(sheets)
    language = next((name for name, title in _BALANCE_SHEETS.items() if re.search(title, headings)), None)
    return language and f"a workbook of statements in {language}, and only Thai and English ones are read"
