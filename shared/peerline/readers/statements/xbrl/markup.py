"""Bytes to an XML tree, without entities, DTDs or the network."""

import codecs
import re
from html.entities import name2codepoint

from lxml import etree

from peerline.readers.base import TooLargeError, UnreadableError
from peerline.readers.text import marked_encoding

# A tree takes a few hundred bytes a tag. The largest annual reports have about a million.
MAX_TAGS = 6_000_000

_HEAD_BYTES = 2**18
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_ROOT = re.compile(r"<(?!XBRL>)(?:[\w.-]+:)?(xbrl|html|HTML|schema|linkbase)[\s>]")
_INSTANCE = "http://www.xbrl.org/2003/instance"
_INLINE = re.compile(rb"<(?:[\w.-]{1,40}:)?(?:nonFraction|nonNumeric|references|resources)[\s>]", re.IGNORECASE)
_INLINE_NAMESPACE = re.compile(rb"""=\s{0,9}["']http://www\.xbrl\.org/20(?:08|13)/inlineXBRL["']""")
_LINKS = re.compile(rb"(?:presentation|calculation|label)Link[\s>]")
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]{0,100}?encoding\s*=\s*["']([\w.-]+)["']""")
_NAMED_ENTITY = re.compile(rb"&(?!amp;|lt;|gt;|quot;|apos;)([A-Za-z][A-Za-z0-9]{1,8});")
# EDGAR serves a document of a submission inside a few SGML lines.
_EDGAR_WRAPPER = re.compile(rb"\s*(?:<DOCUMENT>.{0,2000}?)?<XBRL>", re.DOTALL)
_CODE_PAGES = {"windows-874": "cp874", "tis-620": "cp874"}


def is_xbrl(data: bytes) -> bool:
    """True for an instance or an inline report; false for a schema, a linkbase or ordinary HTML."""
    encoding = marked_encoding(data)
    head = _COMMENT.sub("", data[:_HEAD_BYTES].decode(encoding, "replace"))
    root = _ROOT.search(head)
    if not root or root[1] in ("schema", "linkbase"):
        return False
    if root[1] == "xbrl":
        return _INSTANCE in head
    if not encoding.startswith("utf-8"):
        data = data.decode(encoding, "replace").encode()
    return bool(_INLINE_NAMESPACE.search(data) and _INLINE.search(data))


def is_linkbase(data: bytes) -> bool:
    """True for a linkbase of presentation, calculation or labels, or a schema that holds one."""
    root = _ROOT.search(_COMMENT.sub("", data[:_HEAD_BYTES].decode(marked_encoding(data), "replace")))
    return bool(root and root[1] in ("schema", "linkbase") and _LINKS.search(data))


def _as_utf8(data: bytes) -> bytes:
    """Editors save a file in another encoding and leave its declaration alone, so the bytes decide where they can."""
    encoding = marked_encoding(data)
    if encoding == "utf-8" and data.isascii():
        return data
    try:
        return data.decode(encoding).lstrip("\ufeff").encode()
    except UnicodeDecodeError:
        declared = _DECLARATION.match(data)
    if declared and encoding == "utf-8":
        name = declared[1].decode().lower()
        try:
            encoding = codecs.lookup(_CODE_PAGES.get(name, name)).name
            return data.decode(encoding, "replace").encode(errors="replace")
        except (LookupError, UnicodeError):
            raise UnreadableError(f"the XBRL is in the unknown encoding {name[:40]!r}; save it as UTF-8") from None
    # Amounts and concepts are ASCII, so a stray byte can spoil only a name.
    return data.decode(encoding, "replace").encode()


def _numeric_reference(entity: re.Match[bytes]) -> bytes:
    point = name2codepoint.get(entity[1].decode())
    return b"&#%d;" % point if point else entity[0]


def parse(data: bytes) -> etree._Element:
    data = _as_utf8(data)
    if b"<!ENTITY" in data:
        raise UnreadableError("the XBRL declares XML entities, which are not read; send it as it was filed")
    if data.count(b"<") > MAX_TAGS:
        raise TooLargeError(f"the XBRL has more than {MAX_TAGS:,} tags; send its extracted instance")
    if wrapper := _EDGAR_WRAPPER.match(data):
        data = data[wrapper.end() :].rsplit(b"</XBRL>", 1)[0]
    # XHTML's own entities, such as &nbsp;, are declared in a DTD that is never loaded.
    text = _NAMED_ENTITY.sub(_numeric_reference, data.lstrip())
    # Leave collect_ids on: with it off, libxml2 opens the DTD in spite of load_dtd.
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        huge_tree=True,  # reports embed pictures and fonts of more than 10 MB
        remove_comments=True,
        remove_pis=True,
    )
    try:
        return etree.fromstring(text, parser)
    except etree.XMLSyntaxError as error:
        line = (error.lineno or 1) + data[: len(data) - len(data.lstrip())].count(b"\n")
        cause = re.sub(r", line \d+, column \d+.*", "", error.msg, flags=re.DOTALL).strip()[:200]
        raise UnreadableError(
            f"line {line}: the XBRL is cut short or is not well-formed XML ({cause}); "
            "send the file as it was filed, not a copy saved from a browser"
        ) from None
