"""Writes small invented XBRL reports, as instances or inline."""

from typing import NamedTuple

from peerline.readers.statements.xbrl import read_xbrl

END = "2024-12-31"
YEAR = "2024-01-01/2024-12-31"
TAXONOMIES = {"us-gaap": "http://fasb.org/us-gaap/2024", "ifrs": "https://xbrl.ifrs.org/taxonomy/2024-03-27/ifrs-full"}
NAMESPACES = {
    "xbrli": "http://www.xbrl.org/2003/instance",
    "xbrldi": "http://xbrl.org/2006/xbrldi",
    "link": "http://www.xbrl.org/2003/linkbase",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "iso4217": "http://www.xbrl.org/2003/iso4217",
    "dei": "http://xbrl.sec.gov/dei/2024",
    "mx": "http://bmv.com.mx/ifrs_mx-cor_20141205/full_ifrs_mx-cor_2014-12-05",
    "own": "http://example.com/2024",
}


class Fact(NamedTuple):
    concept: str
    value: object
    period: str = END
    member: str = ""
    unit: str | None = "USD"
    attributes: str = 'decimals="0"'


def facts(text, period=END, **more):
    """Facts in the order written, from `Assets 900, own:Loans 20`."""
    pairs = [pair.split() for pair in text.split(",")]
    return [Fact(concept, int(value), period, **more) for concept, value in pairs]


def cover(period=YEAR, member="", **texts):
    return [Fact(f"dei:{name}", text, period, member, None) for name, text in texts.items()]


def _name(fact):
    return fact.concept if ":" in fact.concept else f"t:{fact.concept}"


def _context_id(fact):
    return f"c{fact.period.replace('/', '_').replace(':', '')}{fact.member}"


def _resources(all_facts, entity):
    parts = {}
    for fact in all_facts:
        start, _, end = fact.period.rpartition("/")
        period = f"<xbrli:instant>{end}</xbrli:instant>"
        if start:
            period = f"<xbrli:startDate>{start}</xbrli:startDate><xbrli:endDate>{end}</xbrli:endDate>"
        member = f'<xbrldi:explicitMember dimension="t:Axis">t:{fact.member}</xbrldi:explicitMember>'
        scenario = f"<xbrli:scenario>{member}</xbrli:scenario>" if fact.member else ""
        parts[_context_id(fact)] = (
            f'<xbrli:context id="{_context_id(fact)}"><xbrli:entity><xbrli:identifier scheme="http://example.com">'
            f"{entity}</xbrli:identifier></xbrli:entity><xbrli:period>{period}</xbrli:period>{scenario}</xbrli:context>"
        )
        if fact.unit:
            measure = "xbrli:shares" if fact.unit == "shares" else f"iso4217:{fact.unit}"
            parts[fact.unit] = f'<xbrli:unit id="{fact.unit}"><xbrli:measure>{measure}</xbrli:measure></xbrli:unit>'
    return "\n".join(parts.values())


def _declarations(taxonomy):
    namespaces = NAMESPACES | {"t": TAXONOMIES.get(taxonomy, taxonomy)}
    return " ".join(f'xmlns:{prefix}="{namespace}"' for prefix, namespace in namespaces.items())


def _references(fact):
    return f'contextRef="{_context_id(fact)}"' + (f' unitRef="{fact.unit}" {fact.attributes}' if fact.unit else "")


def instance(all_facts, taxonomy="us-gaap", entity="0001"):
    body = "\n".join(f"<{_name(fact)} {_references(fact)}>{fact.value}</{_name(fact)}>" for fact in all_facts)
    return (
        f'<?xml version="1.0" encoding="utf-8"?>\n<xbrli:xbrl {_declarations(taxonomy)}><link:schemaRef/>\n'
        f"{_resources(all_facts, entity)}\n{body}</xbrli:xbrl>"
    ).encode()


def _printed(fact):
    tag, value, more = "nonFraction" if fact.unit else "nonNumeric", fact.value, ""
    if isinstance(value, int):
        value, more = f"{abs(value):,}", ' format="ixt:num-dot-decimal"' + ' sign="-"' * (value < 0)
    return f'<p><ix:{tag} name="{_name(fact)}" {_references(fact)}{more}>{value}</ix:{tag}></p>'


def inline(shown, taxonomy="us-gaap", entity="0001", defines=None):
    """`defines` gives the facts whose contexts this document holds, where it is one of a set."""
    defines = shown if defines is None else defines
    header = "<ix:header><ix:references><link:schemaRef/></ix:references>"
    header += f"<ix:resources>{_resources(defines, entity)}</ix:resources></ix:header>"
    return (
        '<html xmlns="http://www.w3.org/1999/xhtml" xmlns:ix="http://www.xbrl.org/2013/inlineXBRL" '
        f'xmlns:ixt="http://www.xbrl.org/inlineXBRL/transformation/2020-02-12" {_declarations(taxonomy)}>\n'
        f"<body>{header if defines else ''}\n{''.join(map(_printed, shown))}</body></html>"
    ).encode()


def draft_of(all_facts, taxonomy="us-gaap"):
    """The one filing in these facts, which both forms of report must agree on."""
    [plain], [printed] = read_xbrl([instance(all_facts, taxonomy)]), read_xbrl([inline(all_facts, taxonomy)])
    assert plain == printed
    return plain


def picked(draft, *names):
    return [draft.fields["items"].get(name) for name in names]


def warned(draft, *phrases):
    return any(all(phrase in warning for phrase in phrases) for warning in draft.warnings)
