"""The floor: the same bodies over HTTP and through two stream hops, an entry a filing, with no calculation."""

import sys

import orjson
import redis
import redis.asyncio
import uvicorn
from fastapi import FastAPI, Request, Response


def front(url: str, port: int) -> None:
    app, client = FastAPI(), redis.asyncio.from_url(url, protocol=2)

    @app.post("/v1/filings")
    async def take(request: Request) -> Response:
        async with client.pipeline() as pipeline:
            for filing in orjson.loads(await request.body()):
                pipeline.xadd("first", {"json": orjson.dumps(filing)})
            await pipeline.execute()
        return Response(b"{}", 202)

    @app.get("/v1/status")
    async def status() -> dict[str, bool]:
        return {"caught_up": not await client.xlen("first") and not await client.xlen("second")}

    uvicorn.run(app, port=port, log_level="warning")


def hop(url: str, source: str, target: str | None = None) -> None:
    client = redis.from_url(url, protocol=2)
    client.xgroup_create(source, "relay", "0", mkstream=True)
    while True:
        for _, entries in client.xreadgroup("relay", "one", {source: ">"}, 500, 1000):
            pipeline, (time, sequence) = client.pipeline(), entries[-1][0].split(b"-")
            for _, fields in entries if target else ():
                pipeline.xadd(target, fields)
            pipeline.xack(source, "relay", *(entry_id for entry_id, _ in entries))
            pipeline.xtrim(source, minid=b"%b-%d" % (time, int(sequence) + 1), approximate=False)
            pipeline.execute()


if __name__ == "__main__":
    url, role, *rest = sys.argv[1:]
    front(url, int(rest[0])) if role == "front" else hop(url, *rest)
