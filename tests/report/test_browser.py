"""The HTML report in a real browser."""

import http.server
import json
import os
import shutil
import threading

import pytest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage"
)

pytestmark = pytest.mark.skipif(
    not (BROWSER and DRIVER), reason="needs chromium and chromedriver on the PATH"
)


@pytest.fixture(scope="module")
def browser():
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS.split(), *["--no-sandbox"] * as_root]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"performance": "ALL", "browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


@pytest.fixture(scope="module")
def page(plant, tmp_path_factory):
    return plant[1].report(tmp_path_factory.mktemp("page") / "report.html")


def visit(browser, path, width):
    """Open the file, and return whatever else it asked for."""
    screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 600}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    for log in ("performance", "browser"):
        browser.get_log(log)
    browser.get(path.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
    urls = [r["request"]["url"] for r in requests if r["documentURL"] == path.as_uri()]
    return [url for url in urls if url != path.as_uri() and not url.startswith("data:")]


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_shows_the_answer_fits_the_screen_and_asks_for_nothing(
    browser, page, plant, width
):
    assert visit(browser, page, width) == []
    assert browser.get_log("browser") == []

    def each(selector, expression):
        script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
        return browser.execute_script(script, selector)

    result = plant[0]
    assert each(".tiles dd", "e.innerText") == [str(value) for value in result.best.values()]
    assert each(".assured", "e.innerText") == [f"Guarantee: {result.guarantee.statement}"]
    assert each(".assured", "e.getBoundingClientRect().bottom")[0] < 800
    assert "the tank ran <dry>" in each("main", "e.innerText")[0]
    assert each("html", "e.scrollWidth")[0] <= width
    scales = each("img", "e.naturalWidth && e.width / e.naturalWidth")
    assert len(scales) == 7 and all(0.9 < scale < 1.3 for scale in scales)


def test_a_request_would_be_noticed(browser, page, tmp_path):
    with http.server.HTTPServer(("127.0.0.1", 0), http.server.BaseHTTPRequestHandler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/logo.png"
        leaky = tmp_path / "leaky.html"
        leaky.write_bytes(page.read_bytes().replace(b"<main>", f'<main><img src="{url}">'.encode()))
        try:
            assert set(visit(browser, leaky, 1280)) == {url}
        finally:
            server.shutdown()
