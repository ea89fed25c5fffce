"""What is timed, against whom, and how much faster it should be."""

from dataclasses import dataclass
from pathlib import Path

from ours import Job
from shell import BENCH


@dataclass(frozen=True)
class Peer:
    """A script in peers/. It must fire the very spikes that the workload's job fires after the `twin` changes."""

    script: str
    venv: str
    twin: tuple[str, ...] = ()


@dataclass(frozen=True)
class Row:
    """`tolerance` bounds the gap to each peer in spike counts and weight change, as a share.

    With `beside`, the ratio is to that earlier row of ours, and not to the peer.
    """

    name: str
    profile: str
    target: float
    tolerance: float = 0
    cold: bool = False
    tuned: bool = False
    beside: str = ""


@dataclass(frozen=True)
class Workload:
    """Peers get the network as an image, exported with the flags `export`. On a chip, we run that image too."""

    job: Job
    peers: list[Peer]
    rows: list[Row]
    export: tuple[str, ...] = ("--profile", "generic-32")
    on_chip: bool = False


def workloads(nir: Path) -> list[Workload]:
    wave = Workload(
        Job("wave-conditioning", changes=("protocol.noise_hz=0", "protocol.trials=300")),
        [Peer("wave_brian2", "float")],
        [
            Row("wave-float", "float", 8),
            Row("wave-16", "generic-16", 10, tolerance=0.1),
            Row("wave-24", "generic-24", 0.59, tolerance=0.1, beside="wave-16"),
            Row("wave-32", "generic-32", 0.59, tolerance=0.1, beside="wave-16"),
            Row("cold-float", "float", 1, cold=True),
            Row("cold-16", "generic-16", 1, tolerance=0.1, cold=True),
        ],
    )
    # Over 300 trials, 8 bits fire 10.6 % more than float, which is no longer the same work.
    brief = Workload(
        wave.job.changed(("protocol.trials=60",)),
        wave.peers,
        [Row("wave-8", "generic-8-stochastic", 10, tolerance=0.1)],
    )
    # In NEST, a spike with the least delay first moves v two steps after it was fired.
    later = tuple(f"projections.{name}.delay_ms=0.2" for name in ("ee", "ei", "ie", "ii"))
    cuba = Workload(
        Job("cuba"),
        [Peer("cuba_brian2", "float"), Peer("cuba_nest", "float", twin=later)],
        # Near the threshold, v climbs about one 16-bit unit in a step, so rounding shifts the rate until it is tuned.
        [Row("cuba-float", "float", 1.5, tolerance=0.05), Row("cuba-16", "generic-16", 3, tolerance=0.05, tuned=True)],
    )
    # The twins cannot share noise, and an image keeps only 8 bits of each cell's own homeostatic growth.
    alike = ("inputs.noise=null", "populations.cells.homeostasis.target_hz=0.3")
    # NEST has no built-in model of this neuron, of its homeostasis or of either rule.
    episode = Workload(
        Job("episode-recall", changes=("protocol.blocks=1", "protocol.presentations=10", "protocol.probes=0")),
        [Peer("episode_brian2", "float", twin=alike)],
        [Row("episode-float", "float", 1.5, tolerance=0.05), Row("episode-16", "generic-16", 1.5, tolerance=0.05)],
    )
    drive = ("inputs.drive.kind=poisson", "inputs.drive.to=inputs", "inputs.drive.rate_hz=60")
    loihi = Workload(
        Job(BENCH / "loihi-recurrent.yaml", "loihi2", (*drive, "protocol.steps=5000")),
        [Peer("loihi_lava", "chips")],
        [Row("loihi", "loihi2", 20)],
        export=("--profile", "loihi2", "--adapt"),
        on_chip=True,
    )
    # The sample is played again and again without a reset, as one long stream.
    stream = ("protocol.steps=256", "protocol.trials=200", "protocol.reset=false")
    graph, sample = nir / "braille/braille_noDelay_noBias_subtract.nir", nir / "braille/input_sample0.csv"
    braille = Workload(
        Job(graph, "xylo-audio2", stream, sample),
        [Peer("braille_xylosim", "chips")],
        [Row("braille", "xylo-audio2", 1.5)],
        export=("--profile", "xylo-audio2", "--adapt", "--reset", "subtract"),
        on_chip=True,
    )
    return [wave, brief, cuba, episode, loihi, braille]
