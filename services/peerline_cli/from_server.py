"""Results that a server gives."""

from collections.abc import Sequence
from typing import Any

from peerline_cli.client import Server, path_of
from peerline_cli.commands.options import CommandError
from peerline_cli.sources import Origin, Query

_LONGEST_PAGE = 1000


class FromServer:
    def __init__(self, origin: Origin) -> None:
        self._server, self._lang = Server(origin.url, origin.key), origin.language
        self._when = {"as_of": origin.as_of, "known_at": origin.known_at}

    def _get(self, *parts: str, **query: Any) -> Any:
        return self._server.json("GET", path_of(*parts), params=self._when | query)

    def _file(self, *parts: str, **query: Any) -> bytes:
        reply = self._server.request("GET", path_of(*parts), params={**self._when, **query, "lang": self._lang})
        if "content-disposition" not in reply.headers and "atom" not in reply.headers.get("content-type", ""):
            raise CommandError("the server did not answer with a file; is it Peerline?")
        return reply.content

    def _listed(self, route: str, limit: int | None, **query: Any) -> Any:
        """A list's pages as one."""
        found: Any = {"items": [], "next": None}
        while True:
            room = min(_LONGEST_PAGE, limit - len(found["items"])) if limit else _LONGEST_PAGE
            page = self._get(route, **query, lang=self._lang, cursor=found["next"], limit=room)
            found = page | {"items": found["items"] + page["items"]}
            if not found["next"] or len(found["items"]) == limit:
                return found

    def periods(self, issuer: str) -> Any:
        return self._get("issuers", issuer)["periods"]

    def ratios(self, issuer: str, period: str) -> Any:
        # Only where it matters, so that a server of the release before still answers.
        return self._get("issuers", issuer, "ratios", period, lang=None if self._lang == "en" else self._lang)

    def explain(self, issuer: str, period: str, ratio: str) -> Any:
        return self._get("issuers", issuer, "ratios", period, ratio, lang=self._lang)

    def bridge(self, issuer: str, period: str) -> Any:
        return self._get("issuers", issuer, "bridge", period, lang=self._lang)

    def benchmark(self, group: str, sector: str, period: str, same_as: Sequence[str]) -> Any:
        return self._get("benchmarks", group, sector, period, same_as=list(same_as))

    def summary(self, issuer: str, period: str) -> Any:
        return self._get("issuers", issuer, "summary", period, lang=self._lang)

    def screen(self, query: Query) -> Any:
        return self._listed("screen", None, **query)

    def what_if(self, issuer: str, period: str, query: Query) -> Any:
        return self._get("issuers", issuer, "what-if", period, **query, lang=self._lang)

    def watch(self, issuers: Sequence[str], limit: int) -> Any:
        return self._listed("watch", limit, issuer=",".join(issuers))

    def feed(self, issuers: Sequence[str], limit: int) -> bytes:
        return self._file("watch", issuer=",".join(issuers), format="atom", limit=min(limit, _LONGEST_PAGE))

    def screen_file(self, query: Query, form: str) -> bytes:
        return self._file("screen", **query, format=form)

    def cohort_file(self, group: str, sector: str, period: str, query: Query) -> bytes:
        return self._file("benchmarks", group, sector, period, "export", **query)

    def yearbook_file(self, group: str, years: Sequence[str], form: str) -> bytes:
        return self._file("yearbook", group, years=list(years), format=form)
