"""The `serve` command."""

import os
import re
import signal
import subprocess
import sys
import threading
import webbrowser

import httpx
import pytest
from support import cli

from quakerank.app import server


def test_a_busy_port_gets_a_clear_error():
    with server.listening(0) as taken:
        port = taken.getsockname()[1]
        result = cli("serve", "--port", port, "--no-browser")
    assert result.exit_code == 2
    assert f"Port {port} is in use" in result.stderr


@pytest.mark.parametrize(("flags", "opened"), [(["--lang", "tr"], ["here/?lang=tr"]), (["--no-browser"], [])])
def test_the_browser_opens_unless_it_is_turned_off(monkeypatch, flags, opened):
    asked = []
    monkeypatch.setattr(server, "serve", lambda port, on_ready: on_ready("here/"))
    monkeypatch.setattr(server, "open_browser", asked.append)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    assert cli("serve", *flags).exit_code == 0
    assert asked == opened


def test_a_browser_that_hangs_does_not_hold_the_server_up(monkeypatch):
    started, release = threading.Event(), threading.Event()
    monkeypatch.setenv("BROWSER", "any")
    monkeypatch.setattr(webbrowser, "open", lambda _: (started.set(), release.wait(60)))
    server.open_browser("here/")
    assert started.wait(60)
    release.set()


@pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX signals, and a system that can have no desktop")
@pytest.mark.parametrize("stop", ["SIGTERM", "SIGHUP"])
def test_it_runs_without_a_desktop_and_deletes_the_uploads_when_stopped(tmp_path, stop):
    environment = {name: text for name, text in os.environ.items() if "DISPLAY" not in name and name != "BROWSER"}
    command = [sys.executable, "-m", "quakerank", "serve", "--port", "0"]
    with subprocess.Popen(
        command,
        env=environment | {"TMPDIR": str(tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # Under nohup the signal would be ignored, as it should be there.
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    ) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
            httpx.post(f"{address}api/files?name=a.csv", content=b"id\nA\n", timeout=60, trust_env=False)
            assert len(list(tmp_path.rglob("a.csv"))) == 1
            process.send_signal(getattr(signal, stop))
            assert process.communicate(timeout=60)[1] == ""
        finally:
            process.kill()
    assert list(tmp_path.glob("quakerank-*")) == []
