#!/usr/bin/env python3
"""Opens reports of runs and sweeps in Chromium, at a laptop's width and a phone's, and checks how they are laid out.

No page may scroll sideways, and every drawing must be whole, with labels that can be read and do not collide.
"""

import argparse
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

WIDTHS = {"laptop": 1280, "phone": 375}
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--hide-scrollbars",
]
# Chromium has no window as narrow as a phone, so the page is shown in a frame.
FRAME = """<!DOCTYPE html><body style="margin: 0">
<iframe style="border: 0; width: {width}px; height: {height}px" srcdoc="{page}" onload="inspect(this)"></iframe>
"""
INSPECTION = """<script>
function inspect(frame) {
  const page = frame.contentDocument, faults = [], box = element => element.getBoundingClientRect();
  if (page.documentElement.scrollWidth > frame.clientWidth) faults.push("the page scrolls sideways");
  if (box(page.querySelector("h1")).bottom > 200) faults.push("the heading is not at the top");
  const drawings = [...page.querySelectorAll("svg")];
  if (drawings.length < 2) faults.push("drawings are missing");
  for (const drawing of drawings) {
    const name = drawing.getAttribute("aria-label"), edge = box(drawing);
    const marks = [...drawing.querySelectorAll(".line, .link, circle")];
    if (!marks.some(mark => box(mark).width > 2)) faults.push(`${name} is empty`);
    if (/NaN|inf/.test(drawing.innerHTML)) faults.push(`${name} holds a number that is none`);
    const labels = [...drawing.querySelectorAll("text")].map(label => [label.textContent, box(label)]);
    labels.forEach(([text, a], index) => {
      if (Math.max(a.width, a.height) < 9) faults.push(`${name}: ${text} is too small`);
      if (a.left < edge.left - 1 || a.right > edge.right + 1 || a.top < edge.top - 1 || a.bottom > edge.bottom + 1)
        faults.push(`${name}: ${text} is cut off`);
      for (const [other, b] of labels.slice(0, index))
        if (a.left < b.right - 2 && b.left < a.right - 2 && a.top < b.bottom - 4 && b.top < a.bottom - 4)
          faults.push(`${name}: ${text} runs into ${other}`);
    });
  }
  document.title = JSON.stringify(faults);
}
</script>"""
HEIGHT = {"laptop": 1900, "phone": 3600}


def write_reports(binary: Path, folder: Path) -> list[Path]:
    def run(line: str) -> None:
        subprocess.run([binary, *line.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL)

    run("generate gnm 3000 9000 --output graph.clq")
    sources = ["sweep", "study"]
    (folder / "vary.toml").write_text('algorithm = ["auto", "island-ga"]\ntopology.shape = ["ring", "isolated"]')
    run("sweep graph.clq -q --threads 2 --islands 2 --seeds 2 --epochs 2 --vary vary.toml --out study")
    run("sweep graph.clq -q --threads 1,2 --seeds 3 --target 1900 --out sweep")
    for islands, epochs, shape in [(2, 60, "ring"), (16, 25, "torus"), (256, 3, "ring")]:
        sources.append(f"{islands}-islands.jsonl")
        run(
            f"solve graph.clq -q --seed 1 --threads 2 --islands {islands} --epochs {epochs} "
            f"--set topology.shape={shape} --log-format json --log-file {sources[-1]}"
        )
    for source in sources:
        run(f"report {source} --output {Path(source).stem}.html")
    return sorted(folder.glob("*.html"))


def faults_of(browser: str, report: Path, screen: str, pictures: Path | None) -> list[str]:
    width, height, frame = WIDTHS[screen], HEIGHT[screen], report.with_suffix(f".{screen}.htm")
    page = html.escape(report.read_text(encoding="utf-8"))
    frame.write_text(FRAME.format(width=width, height=height, page=page).replace("<body", INSPECTION + "<body", 1))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [browser, *FLAGS, f"--user-data-dir={profile}", f"--window-size={width},{height}"]
        if os.geteuid() == 0:
            command.append("--no-sandbox")  # Chromium refuses its sandbox to root.
        if pictures:
            command.append(f"--screenshot={pictures / f'{report.stem}-{screen}.png'}")
        shown = subprocess.run([*command, "--dump-dom", frame.as_uri()], capture_output=True, text=True, timeout=120)
    verdict = re.search(r"<title>(\[.*?\])</title>", shown.stdout)
    return json.loads(html.unescape(verdict[1])) if verdict else [f"the page did not load: {shown.stderr[-500:]}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hypercover", type=Path)
    parser.add_argument("--pictures", type=Path, help="a folder for screenshots")
    arguments = parser.parse_args()
    browser = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if browser is None:
        sys.exit("Chromium is not on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        reports = write_reports(arguments.hypercover.resolve(), Path(folder))
        faults = [
            f"{report.name} on a {screen}: {fault}"
            for report in reports
            for screen in WIDTHS
            for fault in faults_of(browser, report, screen, arguments.pictures)
        ]
    if faults:
        sys.exit("\n".join(faults))
    print(f"{len(reports)} reports are laid out well at {len(WIDTHS)} widths")


if __name__ == "__main__":
    main()
