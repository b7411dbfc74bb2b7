"""report.html in a real browser."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from live_page import BROWSER

TITLE = r"<script>alert(1)</script><img src=x> & $\frac$ at 5% <!--"


@pytest.mark.skipif(BROWSER is None and not os.environ.get("CI"), reason="Chromium is not installed")
def test_report_loads_alone_shows_plain_text_and_reproduces_itself(run, monkeypatch):
    monkeypatch.delenv("LD_PRELOAD", raising=False)  # a sanitizer is for our code, not the browser's
    case = run("example", "horseshoe").stdout.split("\n", 1)[1]
    Path("case.toml").write_text(f"title = '{TITLE}'\n{case}\n[strength]\ncohesion = 100\nfriction_angle = 30\n")
    first = run("solve", "case.toml", "-o", "out", "--compression-positive").stdout
    address, trouble, requests = Path(shutil.move("out/report.html", "alone.html")).resolve().as_uri(), [], []
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER, args=["--host-resolver-rules=MAP * ~NOTFOUND"])
        page = browser.new_page()
        for event in ("console", "pageerror", "dialog", "requestfailed"):
            page.on(event, lambda detail: trouble.append(detail))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        assert page.title() == page.inner_text("h1") == TITLE
        widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
        assert len(widths) >= 8 and min(widths) > 400
        for words in ("error estimate", "compression positive", "unbounded, at the sharp corners", "overbreak 0."):
            assert words in page.inner_text("body")
        assert page.pdf().startswith(b"%PDF")
        Path("again.toml").write_text(page.inner_text("#case"))
        browser.close()
    assert trouble == []
    assert [url for url in requests if not url.startswith("data:")] == [address]
    assert first.startswith(run("solve", "again.toml").stdout)
