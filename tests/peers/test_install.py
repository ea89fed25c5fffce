"""The tool as a stranger gets it: from an archive, from a clone, and as a library."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def shell(script, cwd, env=None):
    done = subprocess.run(["bash", "-euc", script], cwd=cwd, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, script + done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone") / "with spaces" / "größe"
    subprocess.run(["git", "clone", "-q", ROOT.as_uri(), folder], check=True)
    return folder


@pytest.fixture(scope="module")
def installed(clone):
    shell("mvn -q -B -Dmaven.test.skip=true install", clone)
    return clone


def test_the_commands_of_the_readme_run_in_a_clone(clone):
    text = (clone / "README.md").read_text()
    lines = [
        line for block in re.findall(r"```sh\n(.*?)```", text, re.S) for line in re.split(r"(?<!\\)\n", block.strip())
    ]
    answers = [shell(line, clone).stdout for line in lines if line != "mvn test"]
    assert len(answers) > 4
    shown = re.search(r"```\n\n.*?```\n(.*?)```", text, re.S).group(1)
    for line in shown.splitlines():
        assert line.strip() == "..." or " ".join(line.split()) in " ".join(answers[0].split())


def test_a_clone_runs_through_a_link(clone, tmp_path):
    (tmp_path / "near").symlink_to(clone / "spikefix")
    (tmp_path / "far").symlink_to("near")
    answer = shell("./far run first-example --json --out 'for me'", tmp_path, os.environ | {"LC_ALL": "C"})
    assert json.loads(answer.stdout)["spikes"] == len((tmp_path / "for me/spikes.csv").read_text().splitlines()) - 1


def test_the_archive_needs_no_checkout_and_no_maven(installed, tmp_path):
    (archive,) = installed.glob("target/spikefix-*.tar.gz")
    shutil.unpack_archive(archive, tmp_path / "un packed")
    (home,) = (tmp_path / "un packed").iterdir()
    tools = tmp_path / "bin"
    tools.mkdir()
    for tool in ["bash", "java", "dirname", "readlink", "ls", "cksum", "mkdir", "touch", "mv", "rm"]:
        (tools / tool).symlink_to(shutil.which(tool))
    env = {"PATH": f"{home}:{tools}", "HOME": str(tmp_path)}
    job = "compare wave-conditioning --profile generic-8 --profile generic-8-stochastic --blame never --json"
    answer = shell(f"spikefix {job}", tmp_path, env)
    assert [result["verdict"] for result in json.loads(answer.stdout)["results"]] == ["lost", "kept"]
    assert answer.stderr == ""
    assert any(path.stat().st_size > 0 for path in (tmp_path / ".cache/spikefix").iterdir())
    assert (home / "spikefix.cmd").exists() and (home / "schema/config.schema.json").exists()


def test_the_example_runs_against_the_installed_jar(installed, tmp_path):
    shutil.copytree(installed / "docs/example", tmp_path / "own")
    answer = shell("mvn -q -B compile exec:exec", tmp_path / "own").stdout
    # At 20 Hz, a neuron with a time constant of 20 ms needs 1 / (1 - exp(-2.5)) of its threshold.
    assert float(re.search(r"current in float: (\S+)", answer).group(1)) == pytest.approx(1.089, abs=0.06)
    assert "kept on generic-16: true" in answer
    assert (tmp_path / "own/target/net.pb").exists()


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("comp", "compare"), ("run wave", "wave-conditioning"), ("run cuba --profile loihi2-", "loihi2-like")],
)
def test_completion(typed, offered):
    script = f"""set +eu; source <(./spikefix completion)
        COMP_WORDS=(spikefix {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); COMP_LINE="${{COMP_WORDS[*]}}"
        _complete_spikefix; echo "${{COMPREPLY[@]}}" """
    assert offered in shell(script, ROOT).stdout.split()
