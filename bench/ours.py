"""Run and time spikefix."""

import json
import os
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

from shell import BENCH, ROOT, one_core, output, timed

TOOL = ROOT / "spikefix"
JAVA = Path(os.environ["JAVA_HOME"], "bin/java") if os.environ.get("JAVA_HOME") else "java"


def build() -> None:
    output(TOOL, "--version")
    output("mvn", "-q", "-B", "-f", BENCH / "pom.xml", "compile")


@dataclass(frozen=True)
class Job:
    """The arguments of one `spikefix run`."""

    source: str | Path
    profile: str = "float"
    changes: tuple[str, ...] = ()
    played: Path | None = None

    def changed(self, changes: tuple[str, ...]) -> "Job":
        return replace(self, changes=self.changes + changes)

    def command(self) -> list[object]:
        words: list[object] = [TOOL, "run", self.source, *(f"--set={change}" for change in self.changes)]
        if self.profile != "float":
            words += ["--profile", self.profile]
        if self.played:
            words += ["--input", self.played]
        return words

    def run(self, folder: Path) -> dict[str, Any]:
        """Leave the spikes and weights in `folder`, and return the JSON document."""
        return dict(json.loads(output(*self.command(), "--json", "--out", folder)))

    def cold_seconds(self, repeats: int) -> float:
        """Give the CPU time of the whole process, with its start and its JIT."""
        return median(timed(*self.command()).cpu for _ in range(repeats))

    def tuned(self, folder: Path) -> "Job":
        output(TOOL, "tune", *self.command()[2:], "-o", folder / "tuned.yaml")
        return Job(folder / "tuned.yaml", self.profile)

    def warm_seconds(self, repeats: int, spikes: int, folder: Path) -> float:
        """Give the loop's CPU time on one core, under JMH, which fails unless each run fires so many spikes."""
        results = folder / "jmh.json"
        classes = [BENCH / "target/classes", BENCH / "target/dependency/*", ROOT / "target/spikefix.jar"]
        java = [JAVA, f"@{ROOT}/src/main/jvm.options", "-cp", os.pathsep.join(map(str, classes))]
        values = {
            "source": self.source,
            "profile": self.profile,
            "changes": ";".join(self.changes),
            "input": self.played,
            "spikes": spikes,
        }
        parameters = [word for key, value in values.items() if value for word in ("-p", f"{key}={value}")]
        options = ["-i", repeats, "-foe", "true", "-rf", "json", "-rff", results]
        with one_core():
            output(*java, "org.openjdk.jmh.Main", "bench.Loop", *parameters, *options)
        counted = json.loads(results.read_text())[0]["secondaryMetrics"]
        seconds, runs = (counted[name]["rawData"][0] for name in ("seconds", "runs"))
        return float(median(total / count for total, count in zip(seconds, runs, strict=True)))
