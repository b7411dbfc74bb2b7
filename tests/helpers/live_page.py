"""Running `overbreak serve`, and driving its page in Chromium as a user would."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
LAPTOP = {"width": 1366, "height": 768}
COUNT_PICTURES = "window.pictures = 0; document.addEventListener('picture', () => window.pictures++)"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@contextmanager
def serving(*arguments, folder=None):
    """Gives the page's address."""
    words = [sys.executable, "-m", "overbreak", "serve", *map(str, arguments), "--port", "0", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, cwd=folder) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}  # a sanitizer's
    with sync_playwright() as driver:
        arguments = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        browser = driver.chromium.launch(executable_path=BROWSER, args=arguments, env=environment)
        yield browser
        browser.close()


class User:
    """One visit to the page. `trouble` gathers script errors and dialogs."""

    def __init__(self, browser, address):
        self.page = browser.new_page(viewport=LAPTOP)
        self.page.set_default_timeout(60_000)
        self.trouble = []
        self.page.on("pageerror", lambda error: self.trouble.append(error))
        self.page.on("dialog", lambda dialog: self.trouble.append(dialog))
        self.page.add_init_script(COUNT_PICTURES)
        self.page.goto(address)
        self.settle()

    def settle(self):
        """Until the findings are those of the case as it stands."""
        self.page.wait_for_selector("#found:not(.outdated) li", state="attached")

    def field(self, name):
        return self.page.locator(f'[name="{name}"]')

    def example(self, name):
        self.page.select_option("#examples", name)
        self.settle()

    def drop(self, name, text):
        self.page.evaluate(DROP, [name, text])

    def middle(self, selector):
        box = self.page.locator(selector).first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, selector, right, down):
        x, y = self.middle(selector)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=4)
        self.page.mouse.up()
        self.settle()

    def download(self, button, path):
        with self.page.expect_download() as started:
            self.page.click(button)
        started.value.save_as(path)
        return path

    def picture(self):
        return self.page.inner_html("#section")
