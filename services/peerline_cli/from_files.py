"""The results that a server would give, calculated from files."""

from collections.abc import Sequence

from peerline.benchmarks.statistics import Benchmark
from peerline.catalogue.sectors import ALL, Group
from peerline.engine.result_types import Bridge, Explanation, IssuerRatios
from peerline.filings.entries import known_by
from peerline.library.results import Results
from peerline.reports.atom import as_atom
from peerline.reports.export.extract import Question
from peerline.reports.export.formats import FileFormat, screen_file, screen_question, yearbook_file
from peerline.reports.export.offline import Order
from peerline.reports.parameters import When, issuers_in, moment_of
from peerline.reports.screen.question import ScreenQuestion
from peerline.reports.screen.screening import Screen
from peerline.reports.summary import Summary
from peerline.reports.watch import Watch
from peerline.reports.what_if.report import WhatIf
from peerline.reports.yearbook import span_of
from peerline_cli.commands.options import CommandError
from peerline_cli.files import Defaults, load_log
from peerline_cli.sources import Origin, Query

_FIELDS = {"issuer": "issuers", "column": "columns"}


def _when(origin: Origin) -> When:
    if origin.known_at:
        raise CommandError("known_at: only a server knows when it received a filing; with files, use as_of")
    try:
        return When(moment_of(origin.as_of) if origin.as_of else None)
    except ValueError as error:
        raise CommandError(f"as_of: {error}") from None


class FromFiles:
    def __init__(
        self, origin: Origin, issuer: str | None = None, group: str | None = None, sector: str | None = None
    ) -> None:
        self._when, self._lang = _when(origin), origin.language
        self._log, report = load_log(origin.files or (), Defaults(issuer, group, sector), origin.directory, self._lang)
        if report.failed:
            # A table that silently lacked a filing would look just as plausible as the right one.
            advice = "correct the files, or use `peerline calc`, which goes on without them"
            raise CommandError(f"{report.summary()}; {advice}")
        self._entries = known_by(self._log.entries, self._when.as_of, None)
        self._results = Results(self._entries, self._log.directory)

    def periods(self, issuer: str) -> list[str]:
        return self._results.periods().get(self._log.resolve(issuer), [])

    def ratios(self, issuer: str, period: str) -> IssuerRatios:
        return self._results.ratios(issuer, period, self._lang)

    def explain(self, issuer: str, period: str, ratio: str) -> Explanation:
        return self._results.explain(issuer, period, ratio, self._lang)

    def bridge(self, issuer: str, period: str) -> Bridge:
        return self._results.bridge(issuer, period, self._lang)

    def benchmark(self, group: Group, sector: str, period: str, same_as: Sequence[str]) -> Benchmark:
        return self._results.benchmark(group, sector, period, same_as=same_as)

    def summary(self, issuer: str, period: str) -> Summary:
        return self._results.summary(issuer, period, self._lang)

    def screen(self, query: Query) -> Screen:
        return self._results.screen(**query, language=self._lang)

    def what_if(self, issuer: str, period: str, query: Query) -> WhatIf:
        return self._results.what_if(issuer, period, **query, language=self._lang)

    def watch(self, issuers: Sequence[str], limit: int) -> Watch:
        found = self._results.watch(issuers, self._lang)
        return {**found, "items": found["items"][:limit]}

    def feed(self, issuers: Sequence[str], limit: int) -> bytes:
        return as_atom(self.watch(issuers, limit), issuers_in(issuers), self._lang)

    def screen_file(self, query: Query, form: FileFormat) -> bytes:
        question = ScreenQuestion.of(**{_FIELDS.get(name, name): value for name, value in query.items()}).in_full()
        found = self.screen({**query, "show": question.show})
        return screen_file(screen_question(question, self._when), question.where_text, found, form, self._lang)

    def cohort_file(self, group: str, sector: str, period: str, query: Query) -> bytes:
        order = Order.of({"group": group, "sector": sector, "period": period, "lang": self._lang, **query})
        if content := order.file_from(self._entries, self._log.directory, self._when):
            return content
        cohort = f"group {order.group} and sector {order.sector}"
        raise CommandError(f"no issuer of {cohort} that matches the options has a statement for {order.period}")

    def yearbook_file(self, group: str, years: Sequence[str], form: FileFormat) -> bytes:
        found = self._results.yearbook(group, years)
        return yearbook_file(Question(found[0]["group"], ALL, span_of(found), self._when), found, form, self._lang)
