"""Puts the tool and a Java runtime into the wheel, where a checkout, a JDK and Maven are at hand."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

MODULES = "java.base,java.management,java.logging,jdk.incubator.vector,jdk.unsupported,jdk.zipfs"


def _jlink() -> str | None:
    home = os.environ.get("JAVA_HOME")
    return shutil.which("jlink", path=str(Path(home, "bin")) if home else None)


def _run(*command: object, cwd: Path) -> None:
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")


class Bundle(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory(prefix="spikefix-wheel-")
        checkout = Path(self.root).resolve().parent.parent
        maven, jlink = shutil.which("mvn"), _jlink()
        if version == "editable" or not (checkout / "pom.xml").exists():
            return
        if not maven or not jlink:
            self.app.display_warning("no JDK or no Maven was found, so this wheel only reads images")
            return
        bundle = Path(self.scratch.name)
        _run(maven, "-q", "-B", "-Dmaven.test.skip=true", "-Dassembly.skipAssembly", "package", cwd=checkout)
        shutil.copy(checkout / "target/spikefix.jar", bundle)
        shutil.copy(checkout / "src/main/jvm.options", bundle)
        shutil.copy(checkout / "LICENSE", bundle)
        lean = ["--strip-java-debug-attributes", "--no-header-files", "--no-man-pages"]
        _run(jlink, "--add-modules", MODULES, *lean, "--output", "runtime", cwd=bundle)
        # The archive of the tool's own classes, which halves its start, is built on top of this one.
        _run(bundle / "runtime/bin/java", "-Xshare:dump", cwd=bundle)
        build_data["force_include"][str(bundle)] = "spikefix_tool/bundle"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
