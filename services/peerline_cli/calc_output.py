"""What `peerline calc` writes for programs and spreadsheets."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import orjson

from peerline.benchmarks.documents import all_documents_json
from peerline.catalogue.wording import Language, inert
from peerline.library.logs import Logs
from peerline.library.results import Results
from peerline_cli.commands.options import CommandError

Targets = dict[str, Path | None]  # for each table; None is standard output


def targets(form: str, output: Path | None, table: str | None, inputs: Sequence[Path]) -> Targets:
    tables = [table] if table else ["ratios"] if form == "json" or not output else ["ratios", "benchmarks"]
    if not output:
        return dict.fromkeys(tables)
    if output.is_dir() or (not output.suffix and not output.exists()):
        paths = [output / f"{'results' if form == 'json' else name}.{form}" for name in tables]
    else:
        paths = [output, *(output.with_stem(f"{output.stem}-{name}") for name in tables[1:] if output.suffix)]
    for path in paths:
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise CommandError(f"{path} is one of the files to read; name another with --output")
    return dict(zip(tables, paths, strict=False))


@contextmanager
def _opened(path: Path | None) -> Iterator[BinaryIO]:
    """A file is replaced only once its successor is whole."""
    if path is None:
        yield sys.stdout.buffer
        return
    is_device = path.exists() and not path.is_file()
    unfinished = path if is_device else path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with unfinished.open("wb") as file:
                yield file
            if not is_device:
                unfinished.replace(path)
                print(f"wrote {path}", file=sys.stderr)
        finally:
            if not is_device:
                unfinished.unlink(missing_ok=True)
    except OSError as error:
        raise CommandError(f"{path}: {error.strerror or error}") from None


def _write_list(documents: Iterable[bytes], out: BinaryIO) -> None:
    """A document a line, as it is made: the whole can be a gigabyte."""
    separator = b"\n"
    for document in documents:
        out.write(separator + document)
        separator = b",\n"


def _write_json(logs: Logs, language: Language, out: BinaryIO) -> None:
    out.write(b'{"ratios": [')
    _write_list(all_documents_json(logs, logs.books, language), out)
    out.write(b'], "benchmarks": [')
    _write_list(map(orjson.dumps, Results(logs).all_benchmarks()), out)
    out.write(b"]}\n")


def _write_table(logs: Logs, table: str, form: str, language: Language, out: BinaryIO) -> None:
    import pyarrow.csv
    import pyarrow.parquet

    from peerline.library.frames import benchmarks_frame, ratios_frame

    text = inert if form == "csv" else None
    if table == "ratios":
        frame = ratios_frame(logs, "pyarrow", language, text)
    else:
        frame = benchmarks_frame(Results(logs).all_benchmarks(), "pyarrow", text)
    if form == "parquet":
        pyarrow.parquet.write_table(frame, out)
        return
    out.write(",".join(frame.column_names).encode() + b"\n")
    pyarrow.csv.write_csv(frame, out, pyarrow.csv.WriteOptions(include_header=False))


def write(logs: Logs, form: str, where: Targets, language: Language) -> None:
    for table, path in where.items():
        with _opened(path) as out:
            if form == "json":
                _write_json(logs, language, out)
                continue
            if form == "csv" and path and language == "th":
                out.write("\ufeff".encode())  # without it, Excel garbles Thai
            _write_table(logs, table, form, language, out)
