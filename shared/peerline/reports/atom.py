"""A watchlist's news as an Atom feed (RFC 4287)."""

from collections.abc import Sequence
from urllib.parse import quote, urlencode
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, tostring

from peerline.catalogue.wording import Language, Said, in_language
from peerline.filings.fields import harmless
from peerline.reports.watch import Watch

_TITLE = Said("Peerline watchlist", "รายการติดตามของ Peerline")
_UNKNOWN = Said("Nothing has been received of {}.", "ยังไม่ได้รับงบของ {}")
_DAMAGED = Said("Left out, since their log is damaged: {}.", "ไม่ได้แสดง เพราะบันทึกของรายเหล่านี้เสียหาย: {}")
_NEVER = "1970-01-01T00:00:00+00:00"


def _add(parent: Element, tag: str, text: str) -> None:
    # XML cannot hold control characters or these two, even escaped.
    SubElement(parent, tag).text = harmless(text).replace("\ufffe", "\ufffd").replace("\uffff", "\ufffd")


def _urn(name: str) -> str:
    return uuid5(NAMESPACE_URL, f"peerline:{name}").urn


def as_atom(
    found: Watch,
    issuers: Sequence[str],
    language: Language,
    damaged: Sequence[str] = (),
    site: str | None = None,
    query: Sequence[tuple[str, str]] = (),
) -> bytes:
    """`site` is the portal's address, without which there are no links, and `query` the feed's own, less any cursor."""
    feed = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": language})
    _add(feed, "id", _urn(",".join(sorted(issuers))))
    _add(feed, "title", f"{in_language(_TITLE, language)}: {', '.join(issuers)}")
    gaps = ((_UNKNOWN, found["unknown"]), (_DAMAGED, damaged))
    if said := [in_language(words, language).format(", ".join(ids)) for words, ids in gaps if ids]:
        _add(feed, "subtitle", " ".join(said))
    _add(feed, "updated", max((each["at"] for each in found["items"]), default=_NEVER))
    _add(SubElement(feed, "author"), "name", "Peerline")
    if site is not None:
        address, page = f"{site}/v1/watch?{urlencode(query)}", {"issuer": ",".join(issuers), "lang": language}
        SubElement(feed, "link", rel="self", href=address)
        SubElement(feed, "link", rel="alternate", href=f"{site}/watch?{urlencode(page)}")
        if found["next"]:
            SubElement(feed, "link", rel="next", href=f"{address}&cursor={quote(found['next'])}")
    for each in found["items"]:
        entry = SubElement(feed, "entry")
        _add(entry, "id", _urn(each["id"]))
        _add(entry, "title", f"{each['issuer']}: {each['text']}")
        _add(entry, "updated", each["at"])
        SubElement(entry, "category", term=each["kind"])
        _add(entry, "content", f"{each['name'] or each['issuer']}: {each['text']}")
        if site is not None:
            address = f"{site}/issuers/{quote(each['issuer'], safe='')}/{each['period']}?lang={language}"
            SubElement(entry, "link", rel="alternate", href=address)
    content: bytes = tostring(feed, "utf-8", xml_declaration=True)
    return content
