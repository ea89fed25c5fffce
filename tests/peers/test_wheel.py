"""The package as pip installs it, in fresh environments outside the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
MAIN_JOB = "compare wave-conditioning --profile generic-8 --profile generic-8-stochastic --blame never --json"
BUILDING = {key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "SPIKEFIX")}


def run(*command, env, cwd, code=0):
    done = subprocess.run(list(map(str, command)), env=env, cwd=cwd, capture_output=True, text=True, timeout=1200)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def install(what, folder, env):
    """Returns an environment with the package, and nothing else on its path."""
    home = folder / "an env"
    run(sys.executable, "-m", "venv", home, env=BUILDING, cwd=folder)
    run(home / "bin/python", "-m", "pip", "install", "-q", "--no-cache-dir", what, env=env, cwd=folder)
    return {"PATH": str(home / "bin"), "HOME": str(folder)}


@pytest.fixture(params=["wheel", "git"])
def package(request, tmp_path):
    if request.param == "git":
        return f"git+{ROOT.as_uri()}#subdirectory=export/python"
    run("git", "clone", "-q", ROOT.as_uri(), "clone", env=BUILDING, cwd=tmp_path)
    run(
        sys.executable,
        *["-m", "pip", "wheel", "--no-deps", "-w", "dist", "./export/python"],
        env=BUILDING,
        cwd=tmp_path / "clone",
    )
    (wheel,) = (tmp_path / "clone/dist").iterdir()
    assert wheel.stat().st_size < 50e6
    return wheel


def test_the_main_job_needs_no_java(package, tmp_path):
    bare = install(package, tmp_path, BUILDING)
    answer = run("spikefix", *MAIN_JOB.split(), env=bare, cwd=tmp_path)
    assert [result["verdict"] for result in json.loads(answer.stdout)["results"]] == ["lost", "kept"]
    assert any(path.stat().st_size > 0 for path in (tmp_path / ".cache/spikefix").iterdir())
    script = """if True:
        import spikefix
        shapes = spikefix.Experiment("shapes")
        run = shapes.run("generic-16")
        assert run.json["vector_kernels"] and run.measures["accuracy"] > 0.98
        assert spikefix.load(shapes.export("net.pb", "generic-16")).populations["hidden"].size == 48
        assert spikefix.Experiment(shapes.export("net.nir", quiet=True)).check("generic-8")
    """
    run("python", "-c", script, env=bare, cwd=tmp_path)


def test_without_a_jdk_it_still_reads_images(tmp_path):
    without = {key: value for key, value in BUILDING.items() if key != "JAVA_HOME"} | {"PATH": str(tmp_path)}
    bare = install(ROOT / "export/python", tmp_path, without)
    script = f"import spikefix; print(spikefix.load({str(ROOT / 'tests/formats/v1/loihi2.pb')!r}).target)"
    assert run("python", "-c", script, env=bare, cwd=tmp_path).stdout == "loihi2\n"
    assert "JDK" in run("spikefix", "run", "cuba", env=bare, cwd=tmp_path, code=2).stderr
    failed = run("python", "-c", "import spikefix; spikefix.Experiment('cuba').run()", env=bare, cwd=tmp_path, code=1)
    assert "SpikefixError: this installation of spikefix only reads images" in failed.stderr
