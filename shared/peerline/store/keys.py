"""Every Redis key. The part in braces is a cluster hash tag: keys that one script touches share it."""

from dataclasses import dataclass
from zlib import crc32

FIELD = b"json"  # the one field of every stream entry
ALL = "peerline:*"  # as a pattern


def _key(tag: str, name: str) -> str:
    return f"peerline:{{{tag}}}:{name}"


@dataclass(frozen=True, slots=True)
class Queue:
    """A stream with the consumer group that works through it."""

    tag: str
    name: str
    group: str

    @property
    def stream(self) -> str:
        return _key(self.tag, self.name)

    @property
    def dead_letters(self) -> str:
        return _key(self.tag, f"{self.name}:dead")

    @property
    def stuck(self) -> str:
        """The set of dead letters that keep an accepted filing out of the benchmarks."""
        return _key(self.tag, f"{self.name}:stuck")


class Partition:
    """Some issuers' logs, with the streams that carry their changes. Names that end in `_of` are prefixes."""

    def __init__(self, number: int) -> None:
        self.number = number
        tag = f"p{number}"
        self.filings = Queue(tag, "filings", "ratio")
        self.ratios = Queue(tag, "ratios", "benchmark")
        self.log_of = _key(tag, "log:")  # + issuer: the list of its entries
        self.ids_of = _key(tag, "ids:")  # + issuer: filing id → digest, after "-" once withdrawn or ">" once moved
        self.index_of = _key(tag, "index:")  # + issuer: one packed record for each entry
        self.sizes_of = _key(tag, "sizes:")  # + issuer: the index of format 1, which an upgrade deletes
        self.sent_of = _key(tag, "sent:")  # + sender: the list of "position issuer"
        self.issuers = _key(tag, "issuers")
        self.issuers_of = _key(tag, "issuers:")  # + group/sector: all who ever filed under it
        self.calculated = _key(tag, "calculated")  # issuer → how many entries its published ratios cover
        self.damaged = _key(tag, "damaged")  # issuer → what is wrong with its log
        self.discarded_of = _key(tag, "discarded:")  # + issuer: damaged entries that the operator gave up
        self.counts = _key(tag, "counts")  # filings, withdrawals, and the rebuild epoch


def partition_number(issuer: str, partitions: int) -> int:
    return crc32(issuer.encode()) % partitions


# A cohort spans partitions, so all benchmarks share one slot, where they commit together with their events.
META = _key("main", "meta")
DAMAGE = _key("main", "damage")  # what is damaged → how, as last found
ROLL_CALL = _key("main", "roll-call")  # while `peerline status` asks: each process → its fault
SENDERS = _key("main", "senders")
DIRECTORY = _key("main", "directory")  # an issuer, and each of its aliases → its listing
LOOKALIKES = _key("main", "lookalikes")  # cohort and likeness → an issuer. Only a hint, which new filings renew
INBOUND = Queue("main", "inbound", "ingestion")
FEED = _key("main", "benchmarks")
BOOK_OF = _key("main", "book:")  # + period: issuer → its row
CHANGES_OF = _key("main", "changes:")  # + period: the latest commits, newest first
PERIODS = _key("main", "periods")
BENCHMARKS = _key("main", "documents")  # group/sector/period → the benchmark as JSON
COHORTS = _key("main", "cohorts")  # group/sector/period → its last event


def cohort_field(*parts: str) -> str:
    return "/".join(parts)


def split(name: str) -> tuple[str, str]:
    """A key's prefix, and the issuer, sender, cohort or period after it."""
    *prefix, ending = name.split(":", 3)
    return ":".join(prefix) + ":", ending
