"""What filings cause on the event feed."""

from contextlib import ExitStack

import pytest

from tests.harness.filings import geared
from tests.portal_feeds.listening import announce, listening

COVENANT = [{"name": "Gearing", "formula": "sec.debt_to_equity", "max": 2}]
CODES = {" f1": "F1", "Mining": "MINE", "2010q4": "2010Q4"}


def test_a_filing_is_announced_with_its_benchmarks_and_its_breach(system):
    name = "บริษัท <b>หนึ่ง</b>\n\nevent: reset"
    with listening(system.url, sector="FOOD", period="2010Q4") as feed:
        assert feed.reply.headers["content-type"].startswith("text/event-stream")
        [filing_id] = system.api.submit(geared("EV1", 3, "FOOD", "2010-12-31", name=name, covenants=COVENANT))
        events = {event.name: event.data for event in feed.take(3)}
    benchmark = system.api.json("/v1/benchmarks/general/FOOD/2010Q4")
    named = {key: benchmark[key] for key in ("group", "sector", "period", "version", "issuers")}
    assert events["benchmark"] == {"v": 1, "type": "benchmark", **named}
    assert (events["filing"]["filing_id"], events["filing"]["name"].split()) == (filing_id, name.split())
    assert (events["covenant"]["state"], events["covenant"]["covenant"]["value"]) == ("breached", 3)


def test_filters(system):
    def benchmarks(sectors, periods):
        return {f"{sector} {period}" for sector in sectors.split() for period in periods.split()}

    # F1 is in MINE, inside the industry RESOURC. Its 2011 statement leans on that of 2010, which comes late.
    expected = {
        (("issuer", " f1"),): {"F1"},
        (("sector", "Mining"), ("period", "2010")): {"F1", "MINE 2010"},
        (("sector", "RESOURC"), ("period", "2010q4")): {"F1", "RESOURC 2010Q4"},
        (("sector", "ALL"), ("group", "leasing")): {"F2"} | benchmarks("ALL", "2012 2012Q4"),
        (("sector", "FIN"), ("period", "latest")): {"F2"} | benchmarks("FIN", "2012 2012Q4"),
        (("issuer", "F1"), ("period", "2011")): {"F1"},
        (("issuer", "F1"), ("period", "2012")): set(),
        (("sector", "ENERG"),): set(),
    }
    system.api.file(geared("F1", 1, "MINE", "2011-12-31"))
    with ExitStack() as stack:
        feeds = {query: stack.enter_context(listening(system.url, **dict(query))) for query in expected}
        system.api.file(geared("F1", 2, "MINE", "2010-12-31"), geared("F2", 1, "FIN", "2012-12-31", group="leasing"))
        # Each feed is read up to a marker, so that what did not come before it is known too.
        for query, feed in feeds.items():
            named = {"issuer": "F1", "period": "2010"} | {name: CODES.get(text, text) for name, text in query}
            [end] = announce(system.redis, type="filing", periods=[], marker=True, **named)
            seen = []
            while (event := feed.take()[0]).id != end:
                if "marker" not in event.data:
                    seen.append(event.data.get("issuer") or f"{event.data['sector']} {event.data['period']}")
            assert sorted(seen) == sorted(expected[query]), query


@pytest.mark.parametrize(
    ("query", "cause"),
    [("group=banq", "nearest known one is 'bank'"), ("period=Q3", "period"), ("sector=PROP,FOOD", "one value")],
)
def test_a_bad_filter_is_refused(system, query, cause):
    reply = system.api.get(f"/v1/events?{query}")
    assert reply.status_code == 422
    assert cause in reply.json()["detail"]


@pytest.mark.parametrize("issuers", ["S1,S2", ["S1", "S2"], ["s1, s2,", "S9"]])
def test_several_issuers_may_be_repeated_or_separated_by_commas(system, issuers):
    with listening(system.url, issuer=issuers) as feed:
        ids = [announce(system.redis, type="filing", periods=[], issuer=name)[0] for name in ("S1", "S3", "S2")]
        assert feed.ids(2) == [ids[0], ids[2]]


def test_an_alias_stands_for_its_issuer(system):
    listing = {"issuer": "NEWNAME", "group": "general", "sector": "PKG", "aliases": ["OLDNAME"]}
    assert system.api.post("/v1/directory", json=[listing]).is_success
    with listening(system.url, issuer="oldname,S9") as feed:
        system.api.submit(geared("OLDNAME", 1, "PKG", "2005-12-31"))
        assert feed.take()[0].data["issuer"] == "NEWNAME"
