"""report.html in a real Chromium."""

import html
import json
import re
import subprocess
from pathlib import Path

CHROMIUM = [
    *("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", "--virtual-time-budget=5000"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"),
]
LISTEN = "<script>const faults = []; onerror = (m) => faults.push(m); alert = onerror;</script>"
# Works the controls as a reader would, and leaves what it saw in the page's title.
USE = """<script>
const pixels = () => [...document.querySelectorAll("canvas")].map((c) => c.toDataURL());
const inked = (c) => c.getContext("2d").getImageData(0, 0, c.width, c.height).data.some((byte) => byte > 0);
setTimeout(() => {
  const seen = { faults, inked: [...document.querySelectorAll("canvas")].map(inked), text: document.body.innerText };
  const changes = (before) => pixels().some((image, k) => image !== before[k]);
  const first = pixels();
  const trial = document.querySelector("input");
  trial.value = 0;
  trial.dispatchEvent(new Event("input"));
  seen.slides = changes(first);
  const second = pixels();
  document.querySelector("button")?.click();
  setTimeout(() => (document.title = JSON.stringify({ ...seen, plays: changes(second) })), 500);
}, 200);
</script>"""


def visit(folder):
    page = (folder / "report.html").read_text()
    (folder / "used.html").write_text(page.replace("<head>", "<head>" + LISTEN, 1).replace("</body>", USE + "</body>"))
    command = [*CHROMIUM, f"--user-data-dir={folder / 'browser'}", "--dump-dom", (folder / "used.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return page, json.loads(html.unescape(re.search("<title>(.*?)</title>", dom, re.S)[1]))


def test_the_main_job(spikefix, tmp_path):
    profiles = ["--profile", "generic-8", "--profile", "generic-8-stochastic"]
    answer = json.loads(spikefix("compare", "configs/wave-conditioning.yaml", *profiles, "--out", tmp_path, "--json"))
    page, seen = visit(tmp_path)

    assert [result["verdict"] for result in answer["results"]] == ["lost", "kept"]
    assert len(page.encode()) < 5e6
    assert not re.search(r"(src|href)=|url\(|@import", page)
    assert seen["faults"] == []
    assert len(seen["inked"]) >= 15 and all(seen["inked"])
    assert seen["slides"] and seen["plays"]
    assert seen["text"].index("generic-8 loses the outcome") < 100
    assert "rounding of weight changes" in seen["text"]
    assert "Ranges in generic-8" in seen["text"] and "lateral.weight, 8 bits" in seen["text"]


def test_a_classifier(spikefix, tmp_path):
    spikefix("compare", "shapes", "--profile", "generic-16", "--set", "profile.weight.bits=2", "--out", tmp_path)
    _, seen = visit(tmp_path)

    assert seen["faults"] == [] and all(seen["inked"])
    assert "label \\ answer" in seen["text"] and "agree in lockstep" in seen["text"]


def test_a_name_stays_text(spikefix, tmp_path):
    name = "</script><script>alert(1)</script><!--"
    config = tmp_path / "odd.yaml"
    config.write_text(Path("tests/healthy.yaml").read_text().replace("cells", f'"{name}"'))
    spikefix("compare", config, "--profile", "generic-8", "--out", tmp_path)
    _, seen = visit(tmp_path)

    assert seen["faults"] == []
    assert all(seen["inked"]) and seen["slides"]
    assert f"{name}.v" in seen["text"]
