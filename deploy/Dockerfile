# From the repository's root: docker build --file deploy/Dockerfile --tag peerline .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml hatch_build.py constraints.txt README.md ./
COPY shared shared
COPY services services
RUN python -m venv /opt/peerline \
    && /opt/peerline/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --user-group --create-home peerline
COPY --from=build /opt/peerline /opt/peerline
ENV PATH=/opt/peerline/bin:$PATH PYTHONUNBUFFERED=1
# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /home/peerline
EXPOSE 8000 8001 8002 8003
CMD ["peerline", "--help"]
