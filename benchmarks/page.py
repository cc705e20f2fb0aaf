"""How long the page takes from a changed option to the new plot on screen, for 100 rows, in Chromium."""

import shutil
import statistics
import subprocess
import sys

from measure import duration, lives, table
from playwright.sync_api import Page, sync_playwright

CHANGES = (
    ("confidence", ("80", "95")),
    ("method", ("rrx", "rry")),
    ("model", ("lognormal", "loglogistic")),
    ("beta", ("2", "1.8")),
    ("gamma", ("5", "10")),
    ("gamma", ("david", "auto")),
)
_CHANGE = """async ([id, value]) => {
  const start = performance.now(), field = document.getElementById(id);
  field.value = value;
  field.dispatchEvent(new Event("input", {bubbles: true}));
  const output = document.getElementById("output");
  await new Promise((done) => {
    new MutationObserver(() => output.ariaBusy === "false" && done()).observe(output, {attributes: true});
  });
  if (document.getElementById("answer").hidden) throw new Error(document.getElementById("problem").textContent);
  await document.querySelector("#result img").decode();
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def timed(page: Page, name: str, values: tuple[str, str]) -> list[str]:
    times = [page.evaluate(_CHANGE, [f"analyze-{name}", value]) for value in 5 * values]
    page.evaluate(_CHANGE, [f"analyze-{name}", ""])
    return [f"{name}: {', '.join(values)}", duration(statistics.median(times)), duration(max(times))]


if __name__ == "__main__":
    cells = "hours,failed\n" + "\n".join(f"{time:.1f},{int(failed)}" for time, failed in zip(*lives(100), strict=True))
    command = [sys.executable, "-m", "weibullkit", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as driver:
        try:
            page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(next(word for word in server.stdout.readline().split() if word.startswith("http")))
            page.fill("#cells", cells)
            page.wait_for_selector("#result img")
            table("The page", ["Change", "Median of 10", "Slowest"], (timed(page, *change) for change in CHANGES))
        finally:
            server.terminate()
