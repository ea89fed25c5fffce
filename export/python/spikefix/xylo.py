"""A xylo-audio2 image as a layer of xylosim."""

from dataclasses import dataclass
from typing import Any

from ._building import require_target, single
from ._errors import UnsupportedError
from ._image import Image, Population

__all__ = ["Network", "build"]


@dataclass(frozen=True)
class Network:
    """An `xylosim.v2.XyloLayer`, and where each population lies among its channels and neurons."""

    layer: Any
    inputs: dict[str, slice]
    hidden: dict[str, slice]
    readout: dict[str, slice]


def build(image: Image) -> Network:
    require_target(image, "xylo-audio2")
    from xylosim.v2 import XyloLayer, XyloSynapse

    class Layer(XyloLayer):  # type: ignore[misc]
        """XyloLayer only borrows its synapses, so this one keeps them alive."""

        def __init__(self, **arguments: Any) -> None:
            super().__init__(**arguments)
            self._arguments = arguments

    sources, hidden, readout = _roles(image)
    places = _places(sources), _places(hidden), _places(readout)
    start = {name: place.start for group in places for name, place in group.items()}
    senders = {"in": sources, "rec": hidden, "out": hidden}
    rows: dict[str, list[list[Any]]] = {k: [[] for p in group for _ in range(p.size)] for k, group in senders.items()}
    shifts: dict[str, int] = {}
    for projection in image.projections.values():
        source, target = projection.source, projection.target
        kind = "in" if source in sources else "out" if target in readout else "rec"
        shift = single(projection, "weight_shift")
        if shifts.setdefault(kind, shift) != shift or projection.receptor is None:
            raise UnsupportedError(f"{projection.name}: Xylo needs a receptor, and one shift for each layer")
        current = target.receptors.index(projection.receptor)
        for sender, neuron, _, weight in zip(*(each.tolist() for each in projection.synapses), strict=True):
            rows[kind][start[source.name] + sender].append(XyloSynapse(start[target.name] + neuron, current, weight))
    layer = Layer(
        synapses_in=rows["in"],
        synapses_rec=rows["rec"],
        synapses_out=rows["out"],
        aliases=[[] for _ in rows["rec"]],
        threshold=_codes(hidden, "threshold"),
        threshold_out=_codes(readout, "threshold"),
        has_bias=True,
        bias=_codes(hidden, "bias"),
        bias_out=_codes(readout, "bias"),
        weight_shift_inp=shifts.get("in", 0),
        weight_shift_rec=shifts.get("rec", 0),
        weight_shift_out=shifts.get("out", 0),
        dash_mem=_codes(hidden, "dash_mem"),
        dash_mem_out=_codes(readout, "dash_mem"),
        dash_syns=_dashes(hidden),
        dash_syns_out=_dashes(readout),
        name=image.profile,
    )
    return Network(layer, *places)


def _roles(image: Image) -> tuple[list[Population], list[Population], list[Population]]:
    populations = list(image.populations.values())
    sources, last = [each for each in populations if each.dynamics == "source"], populations[-1]
    busy = any(p.source is last or (p.target is last and p.source in sources) for p in image.projections.values())
    readout = [] if busy or last in sources else [last]
    return sources, [each for each in populations if each not in sources + readout], readout


def _places(populations: list[Population]) -> dict[str, slice]:
    places, start = {}, 0
    for each in populations:
        places[each.name] = slice(start, start + each.size)
        start += each.size
    return places


def _codes(populations: list[Population], constant: str) -> list[int]:
    return [int(code) for each in populations for code in each.codes(constant)]


def _dashes(populations: list[Population]) -> list[list[int]]:
    dashes = []
    for each in populations:
        currents = [each.codes(f"dash_syn{k}") for k in range(len(each.receptors))]
        # A neuron of xylosim has at least one current.
        dashes += [[int(current[n]) for current in currents] or [0] for n in range(each.size)]
    return dashes
