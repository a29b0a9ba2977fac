"""`cauce ui`: Dagster's web server and daemon, on the folder's instance."""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pipelines
from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.language import LANGUAGE, spoken, tr
from pipelines.instance import dagster_home, open_instance
from pipelines.output import say
from pipelines.periods import LAST_MONTH, last_offered

_LOOPBACK = "127.0.0.1"


def ui(home: Home, port: int) -> None:
    home.settings()  # a slip is told here in plain words, rather than in the daemon's log
    _require_free(port)
    open_instance(home).dispose()
    folder = dagster_home(home)
    environment = os.environ | {
        "CAUCE_HOME": str(home.root),
        "DAGSTER_HOME": str(folder),
        "DAGSTER_DISABLE_TELEMETRY": "1",
        LANGUAGE: spoken(),
        "PYTHONWARNINGS": "ignore",
    }
    if last := last_offered(home):
        environment[LAST_MONTH] = f"{last:%Y-%m}"
    workspace = Path(pipelines.__file__).with_name("workspace.yaml")
    command = [sys.executable, "-m", "dagster", "dev", "-w", str(workspace), "-h", _LOOPBACK, "-p", str(port)]
    command += ["--log-level", "warning"]
    en = f"The UI of {home.root} will be at http://{_LOOPBACK}:{port} in a few seconds. Ctrl+C stops it."
    es = f"En unos segundos, la interfaz de {home.root} estará en http://{_LOOPBACK}:{port}. Ctrl+C la detiene."
    say(tr(en, es))
    if os.name == "nt":  # which cannot replace a process
        raise SystemExit(subprocess.call(command, env=environment, cwd=folder))
    # A shell starts a background job with SIGINT ignored, and Dagster would then ignore SIGTERM as well.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.chdir(folder)
    os.execve(sys.executable, command, environment)


def _require_free(port: int) -> None:
    with socket.socket() as probe:
        if os.name != "nt":
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # as the server will
        try:
            probe.bind((_LOOPBACK, port))
        except OSError as error:
            raise CauceError(
                f"Port {port} cannot be used: {error.strerror}. Choose another with --port.",
                f"No se puede usar el puerto {port}: está ocupado o reservado. Elija otro con --port.",
            ) from None
