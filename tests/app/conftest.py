"""The app in this process, on a socket of its own, and in a browser."""

import os
import shutil
import threading

import pytest
import xlsxwriter
from fastapi.testclient import TestClient

from quakerank.app.application import create_app
from quakerank.app.server import address_of, listening, make_server
from quakerank.app.workspace import Workspace
from quakerank.formats.uploads import Uploads

PATIENCE_MS = 60_000
QUIET_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
HEADERS = [
    *("Bina No", "Bina Adı", "İlçe", "Enlem", "Boylam", "Kat Sayısı", "Toplam Kat Alanı (m²)", "Kesit"),
    *("Perde Alanı X", "Perde Alanı Y", "Dolgu Duvar Alanı X", "Dolgu Duvar Alanı Y", "Hasar"),
]
# "Kesit" is the column area. By hand, the priority index of K-1 to K-5 is 100 × 0.5 × Kesit / 1000: 0.15, 0.2, 0.4,
# 0.6 and 0.7. It is high risk below 0.26 and low from 0.5.
BUILDINGS = [
    ("K-3", "Çınar Lisesi", "Gölcük", 40.72, 29.82, 4, 1000, 8, 0, 0, 0, 0, 2),
    ("K-1", "Şişli İlkokulu", "İzmit", 40.77, 29.94, 5, 1000, 3, 0, 0, 0, 0, 3),
    ("K-4", "<img src=x onerror=console.error(1)>", "Gebze", 40.80, 29.43, 2, 1000, 12, 0, 0, 0, 0, 1),
    ("K-2", "=1+1", "İzmit", 40.76, 29.90, 4, 1000, 4, 0, 0, 0, 0, 3),
    ("K-5", "Düzce Yurdu", "Düzce", 40.84, 31.16, 3, 1000, 14, 0, 0, 0, 0, 1),
    ("K-6", "Eksik", "Düzce", 40.85, 31.10, 3, 1000, "dört", 0, 0, 0, 0, 1),
]


@pytest.fixture
def survey(tmp_path):
    """A Turkish workbook with a title, numbered damage, one bad cell, and one header that needs a mapping."""
    path = tmp_path / "Okullar İzmit.xlsx"
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet("Binalar")
        for number, row in enumerate([["Okul envanteri"], [], HEADERS, *BUILDINGS]):
            sheet.write_row(number, 0, row)
        book.add_worksheet("Notlar").write(0, 0, "Saha notları")
    return path


@pytest.fixture
def workspace(tmp_path):
    return Workspace(Uploads(tmp_path / "uploads"))


class Client(TestClient):
    def upload(self, name, content):
        answer = self.post("/api/files", params={"name": name}, content=content)
        assert answer.status_code == 201, answer.text
        return answer.json()["id"]

    def ask(self, route, status=200, **body):
        answer = self.post(f"/api/{route}", json=body)
        assert answer.status_code == status, answer.text
        return answer.json()


@pytest.fixture
def client(workspace):
    workspace.uploads.folder.mkdir()
    return Client(create_app(workspace), base_url="http://127.0.0.1:8765")


@pytest.fixture
def study(client, survey):
    return {"inventory": client.upload(survey.name, survey.read_bytes()), "settings": {"map": {"Kesit": "column_area"}}}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    server = make_server(Workspace(Uploads(tmp_path_factory.mktemp("uploads"))))
    with listening(0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        yield address_of(listener)
        server.should_exit = True
        thread.join()


def lacking(reason):
    if os.environ.get("QUAKERANK_REQUIRE_BROWSER") == "1":
        pytest.fail(f"QUAKERANK_REQUIRE_BROWSER=1, but {reason}")
    pytest.skip(reason)


# Closed with its module: while it is open, Playwright keeps an event loop running in this thread.
@pytest.fixture(scope="module")
def browser():
    names = (
        [os.environ["QUAKERANK_CHROMIUM"]] if "QUAKERANK_CHROMIUM" in os.environ else ["chromium", "chromium-browser"]
    )
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        lacking("Chromium was not found on PATH or at QUAKERANK_CHROMIUM")
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        lacking("playwright is not installed")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_FLAGS)


@pytest.fixture
def faults():
    """Console errors and outside requests. A test that provokes one takes it off the list; any left fail the test."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def new_page(browser, address, faults):
    """Opens a tab. Those of one test share a browser profile, as a user's do."""
    context = browser.new_context(locale="en-GB", viewport={"width": 1400, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    allowed = (address, f"blob:{address}", "file:", "data:")
    context.on("request", lambda request: request.url.startswith(allowed) or faults.append(f"request to {request.url}"))
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))

    def open_tab(url=address):
        page = context.new_page()
        page.goto(url)
        return page

    yield open_tab
    context.close()
