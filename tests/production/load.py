"""Senders that keep filing while a test does harm."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from random import Random
from threading import Event

import httpx
import redis

from peerline.store import keys
from tests.harness.filings import assert_equals_calc, eventful
from tests.harness.processes import until
from tests.harness.systems import Api


class Load:
    """A context manager. Each request is repeated until it is acknowledged and never after, so a loss stays a loss."""

    def __init__(self, url, seed, *, inbound=None, pause=0.1):
        self.filings, self.withdrawn = [], []
        self._api, self._seed, self._inbound, self._pause = Api(url), seed, inbound, pause
        self._stop, self._pool = Event(), ThreadPoolExecutor(2)

    def __enter__(self):
        self._senders = [self._pool.submit(self._keep_sending, name) for name in "AB"]
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._pool.shutdown()
        for sender in self._senders:
            sender.result()

    def _request(self, method, path, **options):
        def acknowledged():
            try:
                reply = self._api.request(method, path, **options)
            except httpx.TransportError:
                return False
            assert reply.status_code in (202, 429, 503), reply.text
            return reply.status_code == 202

        until(acknowledged, f"an answer to {method} {path}")

    def _write_to_the_stream(self, batch):
        def acknowledged():
            try:
                return self._inbound.xadd(keys.INBOUND.stream, {"json": json.dumps(batch)})
            except (redis.ConnectionError, redis.TimeoutError):
                return False

        until(acknowledged, "the inbound stream")

    def _keep_sending(self, name):
        luck = Random(f"{self._seed} {name}")
        for number in count():
            unsent = eventful(luck, issuers=3, quarters=8, prefix=f"{name}{self._seed}X{number}N")
            while unsent:
                if self._stop.is_set():
                    return
                size = luck.choice([1, 1, 2, 6])
                batch, unsent = unsent[:size], unsent[size:]
                self._send(batch, luck)
                time.sleep(self._pause)

    def _send(self, batch, luck):
        if self._inbound and luck.random() < 0.2:
            self._write_to_the_stream(batch)
        else:
            self._request("POST", "/v1/filings", json=batch)
            if luck.random() < 0.1:
                issuer, filing_id = batch[0]["issuer"], batch[0]["filing_id"]
                self._request("DELETE", f"/v1/issuers/{issuer}/filings/{filing_id}")
                self.withdrawn.append((issuer, filing_id))
        self.filings += batch

    def goes_on(self, filings=10):
        """Returns once that many more have been acknowledged."""
        wanted = len(self.filings) + filings
        until(lambda: len(self.filings) >= wanted or any(sender.done() for sender in self._senders), "filings")

    def assert_all_counted(self, seconds=60):
        self._api.settle(seconds)
        status = self._api.json("/v1/status")
        assert (status["filings"], status["withdrawals"]) == (len(self.filings), len(self.withdrawn))
        assert_equals_calc(self._api, self.filings, self.withdrawn)
