"""Puts together labels that run over several rows, or that share the row above them."""

from dataclasses import dataclass, field

from peerline.readers.statements.vocabulary import Vocabulary

_BULLETS = ("-", "•", "·")
_TABLES = ("position", "assets", "liabilities", "equity", "income", "cash_flow")
_PROFITS = ("subtotal", "operating_profit", "ebit", "profit_before_tax", "continuing_profit", "net_profit")
_MAX_WRAP = 3


@dataclass(slots=True)
class Row:
    index: int
    own: str  # the text on this row
    indent: int
    amounts: dict[int, float]  # by column; a blank cell is absent and a dash is 0
    caption: str | None = None  # a meaning in the `caption` table, for a row with no amounts
    lead: str = ""  # the text above that the label goes on from
    heading: str = ""  # the nearest row above that has no amounts
    wordings: list[str] = field(default_factory=list)  # the ways to read it, the likeliest first

    @property
    def label(self) -> str:
        return f"{self.lead} {self.own}".strip()


def _goes_on(above: Row, row: Row, vocabulary: Vocabulary) -> bool:
    """Whether the words show that two rows hold one label."""
    return (
        row.own.startswith(_BULLETS)
        or (row.own[:1].islower() and not above.own[:1].islower())
        or above.own.lower().endswith((",", "-", " and", " to", " in", " on", " for", " the"))
        or vocabulary.says("runs_on", above.own)
        or vocabulary.says("follows_on", row.own)
        or vocabulary.says("counterparty", row.own)
        or _is_profit(above.own, vocabulary)  # which is never left blank
    )


def _is_profit(label: str, vocabulary: Vocabulary) -> bool:
    return vocabulary.meaning("income", label) in _PROFITS


def _lead(waiting: list[Row], row: Row, vocabulary: Vocabulary) -> list[Row]:
    """The rows just above that belong to a label. One that does not is a line whose amounts were left blank."""
    lead: list[Row] = []
    below = row
    for above in reversed(waiting[-_MAX_WRAP:]):
        alone = below is row and not any(vocabulary.meaning(table, row.own) for table in _TABLES)
        hanging = lead and below.indent == row.indent > waiting[0].indent
        if not (above.indent < below.indent or alone or _goes_on(above, below, vocabulary) or hanging):
            if not lead and above.indent == row.indent > waiting[0].indent:  # a blank row of the same list
                continue
            break
        lead.insert(0, below := above)
    return lead


def _shares_lead(row: Row, before: Row, head: Row | None, vocabulary: Vocabulary) -> str:
    """The lead of a row that is the next in a list, such as `- related parties`."""
    if _is_profit(before.label, vocabulary) or vocabulary.says("total", before.label):
        return ""
    if head and before.lead and row.indent >= before.indent > head.indent:
        return before.lead
    if not (row.own.startswith(_BULLETS) or vocabulary.says("counterparty", row.own)):
        return ""
    if before.lead and (before.own.startswith(_BULLETS) or vocabulary.says("counterparty", before.own)):
        return before.lead
    return before.label.rpartition(" - ")[0]


def join_labels(rows: list[Row], vocabulary: Vocabulary) -> list[Row]:
    """Captions and rows with amounts, each with its whole label."""
    joined: list[Row] = []
    waiting: list[Row] = []
    head: Row | None = None
    heading = ""
    for row in rows:
        row.heading = heading = heading if row.amounts else row.own
        if not row.amounts:
            whole = " ".join(part.own for part in (*waiting[-1:], row))
            is_half = waiting and vocabulary.says("runs_on", waiting[-1].own)
            row.caption = vocabulary.meaning("caption", whole if is_half else row.own)
            if row.caption:
                joined.append(row)
                waiting, head = [], None
            elif joined and joined[-1].caption == "other" and not waiting and _goes_on(joined[-1], row, vocabulary):
                joined[-1].own += f" {row.own}"
            else:
                waiting.append(row)
            continue
        before = joined[-1] if joined else None
        is_listed = False
        if lead := _lead(waiting, row, vocabulary) if row.own else []:
            head, row.lead = lead[0], " ".join(part.own for part in lead)
        elif before and before.amounts and row.own:
            row.lead = _shares_lead(row, before, head, vocabulary)
            is_listed = bool(row.lead) and not row.own.startswith(_BULLETS)
            if is_listed and not before.own.startswith(_BULLETS) and not vocabulary.says("counterparty", before.own):
                before.wordings = [before.own, before.label]
        # Under a heading with several rows, each row's own words say most; a wrapped label is read whole.
        is_listed = is_listed and not vocabulary.says("counterparty", row.own)
        row.wordings = [row.own, row.label] if is_listed else [row.label, row.own]
        joined.append(row)
        waiting = []
    return joined
