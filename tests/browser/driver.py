"""The app as a user meets it: a server on loopback, and Chromium pointed at it."""

import os
import re
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

from playwright.sync_api import expect

LAPTOP = {"width": 1366, "height": 768}
PROJECTOR = {"width": 1024, "height": 768}
PATIENCE_MS = 120_000  # the first search compiles the miner
QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-gpu",  # where there is none, emulating one takes processor time from the app
]

expect.set_options(timeout=PATIENCE_MS)


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("CONTRASTLENS_CHROMIUM") or next(
        filter(None, map(shutil.which, names)), None
    )


@contextmanager
def serve(command, cwd=None):
    """Run the launcher on a free port, and give its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = subprocess.Popen(
        [*map(str, command), "--no-browser", "--port", str(port)],
        cwd=cwd,
        stdout=subprocess.DEVNULL,
    )
    try:
        _wait_until_healthy(server, f"http://127.0.0.1:{port}")
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def _wait_until_healthy(server, url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(600):
        assert server.poll() is None, "the app ended at once"
        try:
            direct.open(f"{url}/_stcore/health", timeout=1).close()
            return
        except OSError:
            time.sleep(0.1)
    raise TimeoutError("the app did not start")


class Tab:
    """One browser tab. A request that leaves the app is recorded, and reaches no other host."""

    def __init__(self, context, url):
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.foreign_requests = []
        self._own = (url, f"blob:{url}", "data:")
        self.page.on("request", self._record)  # a route would switch the browser's cache off
        self.page.goto(url)
        expect(self.page.get_by_text("Your data stays on this computer.")).to_be_visible()

    def _record(self, request):
        if not request.url.startswith(self._own):
            self.foreign_requests.append(request.url)

    @property
    def main(self):
        return self.page.get_by_test_id("stMain")

    def settle(self):
        """Wait until the script has run, and has stayed idle for a moment."""
        idle = "document.querySelector('[data-test-script-state=notRunning]') !== null"
        for _ in range(2):
            self.page.wait_for_timeout(250)
            self.page.wait_for_function(idle, polling=50)
        assert self.page.get_by_test_id("stException").all_inner_texts() == []

    def resize(self, size):
        self.page.set_viewport_size(size)
        self.page.wait_for_timeout(250)  # the plane tells its size after a pause
        self.settle()

    def see(self, text):
        expect(self.main.get_by_text(text).filter(visible=True).first).to_be_visible()

    def click(self, name, role="button"):
        self.main.get_by_role(role, name=name).first.click()
        self.settle()

    def toggle(self, label):
        self.main.get_by_text(label).first.click()
        self.settle()

    def go(self, step):
        name = re.compile(step)  # with its capital, or "Load" would match an icon "upload"
        self.page.get_by_test_id("stSidebar").get_by_role("link", name=name).click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).filter(visible=True).first
        box.click()
        box.fill(option)
        box.press("Enter")
        self.settle()

    def upload(self, path, nth=-1):
        self.main.locator("input[type=file]").nth(nth).set_input_files(path)
        self.page.wait_for_timeout(500)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as pending:
            self.main.get_by_role("button", name=name).first.click()
        return pending.value.path()

    def slide(self, label, *keys):
        for key in keys:
            self.main.get_by_role("slider", name=label).press(key)
        self.settle()

    def pattern_count(self):
        heading = self.main.get_by_role("heading", level=3).filter(has_text="pattern").first
        return int(heading.inner_text().split()[0].replace(",", ""))

    def markers(self):
        """The markers of the shortlist, which lie on top."""
        return self.main.locator(".scatterlayer").first.locator(".trace").last.locator(".point")

    def click_marker(self):
        self.main.locator(".js-plotly-plot").first.scroll_into_view_if_needed()
        box = self.markers().first.bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        self.page.wait_for_timeout(300)
        self.page.mouse.down()
        self.page.mouse.up()
        self.settle()

    def lasso_left_half(self):
        self.main.get_by_role("button", name="Lasso Select").first.click()
        box = self.main.locator(".nsewdrag").first.bounding_box()
        left, top = box["x"] + 1, box["y"] + 1
        right, bottom = left + box["width"] / 2, top + box["height"] - 2
        self.page.mouse.move(left, top)
        self.page.mouse.down()
        for corner in ((right, top), (right, bottom), (left, bottom)):
            self.page.mouse.move(*corner, steps=5)
        self.page.mouse.up()
        self.settle()
