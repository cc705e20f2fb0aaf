import subprocess
import sys

import pytest


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The address of `weibullkit serve`, running in an empty folder, and that folder."""
    folder = tmp_path_factory.mktemp("server")
    command = [sys.executable, "-m", "weibullkit", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=folder) as process:
        try:
            yield (
                next(word for word in process.stdout.readline().split() if word.startswith("http://127.0.0.1:")),
                folder,
            )
        finally:
            process.terminate()
