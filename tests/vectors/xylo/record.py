"""Record network.json from xylosim's v2 layer: `python tests/vectors/xylo/record.py`."""

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from xylosim.v2 import XyloLayer, XyloSynapse

INPUTS, HIDDEN, READOUT, STEPS = 4, 6, 2, 60
Range = tuple[int, int]


def simulate(params: dict[str, Any], counts: list[list[int]]) -> dict[str, Any]:
    hidden, readout = params["hidden"], params["readout"]
    size = len(hidden["threshold"])

    def rows(kind: str, senders: int) -> list[list[Any]]:
        return [[XyloSynapse(*s[1:]) for s in params["synapses"][kind] if s[0] == i] for i in range(senders)]

    # The layer borrows its synapses, so these must outlive it.
    synapses = rows("input", params["inputs"]), rows("recurrent", size), rows("readout", size)
    layer = XyloLayer(
        *synapses,
        [[] for _ in range(size)],
        hidden["threshold"],
        readout["threshold"],
        True,
        hidden["bias"],
        readout["bias"],
        *params["shifts"],
        hidden["dash_mem"],
        readout["dash_mem"],
        np.transpose(hidden["dash_syn"]).tolist(),
        np.transpose(readout["dash_syn"]).tolist(),
        "recorded",
    )
    readout_spikes = layer.evolve(counts)
    return {
        "hidden_spikes": layer.rec_recurrent_spikes,
        "readout_spikes": readout_spikes,
        "hidden_v": np.transpose(layer.rec_v_mem).tolist(),
        "readout_v": np.transpose(layer.rec_v_mem_out).tolist(),
    }


def case(
    name: str,
    seed: int,
    shifts: tuple[int, int, int] = (2, 1, 1),
    threshold: Range = (300, 1500),
    bias: Range = (0, 0),
    dash: Range = (1, 4),
    weight: Range = (-100, 127),
    currents: int = 2,
    most_inputs: int = 1,
) -> dict[str, Any]:
    rng = np.random.default_rng(seed)

    def draw(bounds: Range, *shape: int) -> Any:
        return rng.integers(*bounds, size=shape, endpoint=True).tolist()

    def neurons(size: int, currents: int) -> dict[str, Any]:
        return {
            "threshold": draw(threshold, size),
            "bias": draw(bias, size),
            "dash_mem": draw(dash, size),
            "dash_syn": draw(dash, currents, size),
        }

    def wiring(senders: int, targets: int, currents: int, share: float) -> list[list[int]]:
        return [[*at, draw(weight)] for at in np.argwhere(rng.random((senders, targets, currents)) < share).tolist()]

    params = {
        "inputs": INPUTS,
        "shifts": shifts,
        "hidden": neurons(HIDDEN, currents),
        "readout": neurons(READOUT, 1),
        "synapses": {
            "input": wiring(INPUTS, HIDDEN, currents, 0.7),
            "recurrent": wiring(HIDDEN, HIDDEN, currents, 0.3),
            "readout": wiring(HIDDEN, READOUT, 1, 0.9),
        },
    }
    counts = np.array(draw((1, most_inputs), STEPS, INPUTS)) * (rng.random((STEPS, INPUTS)) < 0.35)
    counts[-15:] = 0  # A quiet tail shows the decay.
    expected = simulate(params, counts.tolist())
    return {"name": name, "params": params, "input": {"counts": counts.tolist()}, "expected": expected}


def main() -> None:
    cases = [
        case("one current", 1, currents=1, shifts=(2, 0, 1)),
        case("two currents", 2, shifts=(2, 0, 1)),
        case("bias", 3, bias=(-150, 150), shifts=(2, 0, 1)),
        case("decay by one near zero", 4, shifts=(0, 0, 0), weight=(-9, 9), threshold=(20, 60), dash=(3, 15)),
        case("dash of zero", 5, dash=(0, 1), threshold=(100, 400)),
        case("several input spikes", 6, most_inputs=15, shifts=(0, 0, 0), threshold=(2000, 5000)),
        case("over 15 input spikes", 7, most_inputs=40, shifts=(0, 0, 0), threshold=(3000, 9000)),
        case("cap of 31 hidden spikes", 8, threshold=(5, 40), shifts=(3, 0, 0), weight=(-127, 127)),
        case("saturation upward", 9, shifts=(7, 6, 7), weight=(0, 127), threshold=(20000, 32767), bias=(0, 3000)),
        case("saturation downward", 10, shifts=(7, 6, 7), weight=(-128, 30), bias=(-3000, 500)),
        case("saturation both ways", 11, shifts=(7, 7, 7), weight=(-128, 127), threshold=(1000, 30000), most_inputs=9),
        case("saturation with large bias", 12, shifts=(7, 5, 7), weight=(-128, 127), bias=(-32768, 32767)),
        case("saturation of slow currents", 13, shifts=(7, 4, 6), dash=(5, 9), threshold=(9000, 32767), most_inputs=3),
    ]
    source = f"xylosim {version('xylosim')}, xylosim.v2.XyloLayer, recorded by record.py"
    lines = ",\n".join(json.dumps(c, separators=(",", ":")) for c in cases)
    Path(__file__).with_name("network.json").write_text(f'{{"source":{json.dumps(source)},"cases":[\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
