"""Peerline as users run it: `peerline up`, or services one by one."""

import httpx

from tests.harness.processes import PEERLINE, Process, free_port, until

SERVICES = ("ingestion", "ratio", "benchmark", "portal")


class Api(httpx.Client):
    def __init__(self, url, **options):
        super().__init__(base_url=url, timeout=60, verify=False, trust_env=False, **options)

    def json(self, path, **query):
        reply = self.get(path, params=query or None)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def is_ok(self, path):
        try:
            return self.get(path).is_success
        except httpx.TransportError:
            return False

    def listed(self, path, **query):
        """Every item of a paged list."""
        page = self.json(path, **query)
        return page["items"] + (self.listed(path, **query | {"cursor": page["next"]}) if page["next"] else [])

    def submit(self, *filings):
        """Their ids, once they are accepted."""
        reply = self.post("/v1/filings", json=filings)
        assert reply.status_code == 202, reply.text
        return [receipt["filing_id"] for receipt in reply.json()["receipts"]]

    def settle(self, seconds=60):
        def caught_up():
            reply = self.get("/v1/status")
            return reply.is_success and reply.json()["caught_up"]

        until(caught_up, lambda: f"the workers: {self.get('/v1/status').text}", seconds)

    def file(self, *filings):
        """Their ids, once they are in the benchmarks."""
        ids = self.submit(*filings)
        self.settle()
        return ids


class Listening(Process):
    """`peerline ARGUMENTS --port PORT`. Settings are PEERLINE_* variables, in lower case."""

    def __init__(self, folder, *arguments, port=None, program=PEERLINE, **settings):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.api = Api(self.url)
        super().__init__([*program, *arguments, "--port", self.port], folder / f"{self.port}.log", **settings)

    def ready(self):
        self.until(lambda: self.api.is_ok("/readyz"), "readiness")
        return self


class Up(Listening):
    """A context manager. `data` is the embedded server's folder."""

    def __init__(self, folder, **settings):
        self.data = folder / "data"
        super().__init__(folder, "up", "--data", self.data, **settings)

    def __enter__(self):
        try:
            return self.ready()
        except BaseException:
            self.kill()
            raise

    def __exit__(self, *_):
        self.kill()


class Services:
    """A context manager. `api` speaks to the portal, which passes filings on to ingestion."""

    def __init__(self, folder, redis_url, **settings):
        self.folder, self.settings = folder, {"redis_url": redis_url, **settings}
        self.processes = []
        self._ports = {"ingestion": free_port(), "portal": free_port()}
        self.url = f"http://127.0.0.1:{self._ports['portal']}"
        self.settings["ingestion_url"] = f"http://127.0.0.1:{self._ports['ingestion']}"
        self.api = Api(self.url)

    def start(self, *names):
        """One more process for each name, or one of each service; returned when all are ready."""
        started = [
            Listening(self.folder, "serve", name, port=self._ports.pop(name, None), **self.settings)
            for name in names or SERVICES
        ]
        self.processes += started
        return [process.ready() for process in started]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
