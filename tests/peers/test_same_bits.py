"""One seed gives one run: on each JDK, at each vector width, and without the vector module."""

import json
import os
import subprocess
from pathlib import Path

import pytest

JDKS = sorted({path.resolve() for path in Path("/usr/lib/jvm").glob("*/bin/java")})
JAR = "target/spikefix.jar"
WAVE = ["run", "wave-conditioning", "--json", "--seed", "3", "--set", "protocol.trials=2"]


@pytest.mark.parametrize("profile", [[], ["--profile", "generic-8-stochastic"], ["--profile", "generic-32"]])
def test_same_bits(spikefix, tmp_path, profile):
    def result(answer, vector):
        answer = json.loads(answer)
        assert answer["vector_kernels"] == vector
        return answer["spikes_sha256"], hash((tmp_path / "weights-lateral.npy").read_bytes())

    args = [*WAVE, *profile, "--out", tmp_path]
    results = {result(spikefix(*args), True)}
    assert len(JDKS) >= 2, "needs a second JDK in /usr/lib/jvm"
    for java in JDKS:
        # Without the jar's manifest, the vector module cannot be loaded.
        for start, vector in (["-jar", JAR], True), (["-cp", JAR, "org.spikefix.cli.Main"], False):
            command = [java, *start, *args]
            results.add(result(subprocess.run(command, capture_output=True, check=True).stdout, vector))
        for width in (128, 256, 512) if "generic-32" not in profile else (128,):
            env = os.environ | {"JAVA_HOME": str(java.parents[1]), "JAVA_OPTS": f"-Dspikefix.vector={width}"}
            results.add(result(spikefix(*args, env=env), True))
    assert len(results) == 1
