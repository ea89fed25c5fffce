"""Time wave conditioning in spikefix (JMH) and in Brian2, in turn, and print the ratios.

Run it with a Python that has the packages of .ci/requirements.txt.
"""

import json
import subprocess
import sys
from pathlib import Path
from statistics import median

BENCH = Path(__file__).resolve().parent
ROOT = BENCH.parent


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    ours = json.loads(output(ROOT / "spikefix", "run", "wave-conditioning", "--set", "protocol.noise_hz=0", "--json"))
    output("mvn", "-q", "-B", "-f", BENCH / "pom.xml", "compile")
    build = ["--trials", "60", "--repeats", "5", "--build-dir", str(BENCH / "target/brian2")]
    peer = json.loads(output(sys.executable, BENCH / "wave_brian2.py", *build))
    if peer["spikes_sha256"] != ours["spikes_sha256"]:
        sys.exit("Brian2 and the float engine did not fire the same spikes")

    results = BENCH / "target/wave.json"
    classes = f"{BENCH}/target/classes:{BENCH}/target/dependency/*:{ROOT}/target/spikefix.jar"
    output("java", "-cp", classes, "org.openjdk.jmh.Main", "-rf", "json", "-rff", results)
    theirs = median(peer["loop_seconds"])
    print(f"{peer['peer']:22}{theirs:6.2f} s, the same {peer['spikes']} spikes as float")
    for result in json.loads(results.read_text()):
        seconds = median(result["primaryMetric"]["rawData"][0])
        print(f"{result['params']['arithmetic']:22}{seconds:6.2f} s, {theirs / seconds:.1f} times as fast")


if __name__ == "__main__":
    main()
