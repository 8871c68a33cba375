"""The last release as a baseline, installed from its commit with the versions that it was tested on."""

import subprocess
import sys
from pathlib import Path

COMMIT = "9288189"

_CHECKOUT = Path(__file__).parents[1]
_FOLDER = _CHECKOUT / f".bench-{COMMIT}"


def command() -> list[str]:
    """Installs it on first use."""
    source, program = _FOLDER / "source", _FOLDER / "bin" / "peerline"
    if not program.exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", _FOLDER], check=True)
        source.mkdir()
        archive = subprocess.run(["git", "archive", COMMIT], cwd=_CHECKOUT, capture_output=True, check=True)
        subprocess.run(["tar", "-x", "-C", source], input=archive.stdout, check=True)
        install = [_FOLDER / "bin" / "pip", "install", "--quiet", "--constraint", source / "constraints.txt", source]
        subprocess.run(install, check=True)
    return [str(program)]
