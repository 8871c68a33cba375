"""The workers' calculations with no server, so that many logs can be tried."""

from collections import defaultdict

import orjson

from peerline.filings.index import index_of
from peerline.filings.intake import MemoryLog, draft_of
from peerline.live.reach import everything, reach_of
from peerline.live.updates import parse
from peerline.live.windows import Window, calculate, slimmed
from peerline.store.book_changes import Changes
from peerline.store.books import StoredBook


class Pipeline:
    def __init__(self, listings=()):
        self.log, self.books, self.epoch = MemoryLog(listings), {}, 0
        self._done = defaultdict(int)

    def take(self, filing):
        receipt = self.log.take(draft_of(filing, "filing")).receipt
        assert not receipt["errors"]
        return receipt

    def logs(self):
        found = defaultdict(list)
        for entry in self.log.entries:
            found[entry.issuer].append(entry)
        return found

    def work(self, rebuild=False):
        """Catches up, and gives the covenant events as (state, period)."""
        windows, self.epoch = [], self.epoch + rebuild
        for issuer, log in self.logs().items():
            if (new := len(log) - self._done[issuer]) or rebuild:
                reach = everything(len(log)) if rebuild else reach_of(index_of(log), self._done[issuer])
                windows.append(Window(issuer, len(log), new, reach, b"", [slimmed(log[at]) for at in reach.positions]))
                self._done[issuer] = len(log)
        updates = [parse(orjson.dumps(event)) for event in calculate(windows, self.epoch)]
        for period in {period for update in updates for period in update.rows} - self.books.keys():
            self.books[period] = StoredBook(period)
        changes = Changes(self.books)
        for update in updates * 2:  # a stream may deliver twice
            changes.apply(update)
        return [(event["state"], event["period"]) for event in changes.events if event["type"] == "covenant"]

    def file(self, *filings):
        for each in filings:
            self.take(each)
        return self.work()

    def withdraw(self, issuer, filing_id):
        self.log.withdraw(issuer, filing_id)
        return self.work()
