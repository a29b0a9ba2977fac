"""The system's Firefox, offline. Playwright drives only a build of its own, so this speaks Marionette, which every
Firefox has: each message is JSON after its length and a colon."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

_PREFERENCES = {
    "marionette.port": 0,  # any free one
    "network.dns.disabled": True,
    "network.trr.mode": 5,
    "network.proxy.type": 0,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
_PATIENCE = 120


class Firefox:
    def __init__(self, stream):
        self._stream = stream
        self._receive()
        self._ask("NewSession")

    def goto(self, address):
        self._ask("Navigate", url=address)

    def resize(self, width, height):
        self._ask("SetWindowRect", width=width, height=height)

    def evaluate(self, expression):
        return self._ask("ExecuteScript", script=f"return {expression}", args=[])["value"]

    def _ask(self, command, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{command}", arguments]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        *_, error, result = self._receive()
        assert error is None, error
        return result

    def _receive(self):
        length = b""
        while (digit := self._stream.read(1)).isdigit():
            length += digit
        return json.loads(self._stream.read(int(length)))


@contextmanager
def firefox():
    found = shutil.which("firefox-esr") or shutil.which("firefox")
    if not found:
        pytest.skip("Firefox is not on the PATH")
    with TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in _PREFERENCES.items())
        Path(profile, "user.js").write_text("".join(lines))
        command = [found, "--headless", "--offline", "--no-remote", "--marionette", "--profile", profile]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(command, env=os.environ | {"HOME": profile}, **quiet) as process:
            try:
                port, limit = Path(profile, "MarionetteActivePort"), time.monotonic() + _PATIENCE
                while not (port.exists() and port.read_text()):
                    assert process.poll() is None and time.monotonic() < limit, "Firefox did not start"
                    time.sleep(0.1)
                address = "127.0.0.1", int(port.read_text())
                with socket.create_connection(address, _PATIENCE) as link, link.makefile("rwb") as stream:
                    yield Firefox(stream)
            finally:
                process.kill()  # asked to end, it sometimes never does
