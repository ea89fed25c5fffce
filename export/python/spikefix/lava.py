"""A loihi2 image as Lava processes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._building import require_target, single, source_counts
from ._errors import UnsupportedError
from ._image import Image, Ints, Population, Projection
from ._program import rule_arguments

__all__ = ["Network", "build"]

SIGN_MODES = {1: "MIXED", 2: "EXCITATORY", 3: "INHIBITORY"}
V_LIMIT = 2**23 - 1
# A larger matrix that is mostly empty becomes a Sparse process.
MOST_DENSE = 2**22


@dataclass(frozen=True)
class Network:
    """Connected processes, by the names in the image. Run them with `Loihi2SimCfg(select_tag="fixed_pt")`."""

    populations: dict[str, Any]
    projections: dict[str, Any]


def build(image: Image, inputs: Mapping[str, ArrayLike], *, learning: bool = True) -> Network:
    """`inputs` has steps × neurons spike counts for each source, or real values for a graded one.

    Without `learning`, weights stay as stored.
    """
    require_target(image, "loihi2")
    from lava.proc.io.source import RingBuffer

    units = {
        p.source.name: p.variables["payload"].scale for p in image.projections.values() if "payload" in p.variables
    }
    payloads = {
        name: np.clip(np.floor(np.asarray(inputs[name]) / unit + 0.5), -V_LIMIT - 1, V_LIMIT).astype(np.int64)
        for name, unit in units.items()
        if name in inputs
    }
    counts = source_counts(image, {**inputs, **{name: np.abs(each) for name, each in payloads.items()}}) | payloads
    populations = {
        name: RingBuffer(data=counts[name].T) if name in counts else _neurons(each)
        for name, each in image.populations.items()
    }
    projections = {}
    for name, each in image.projections.items():
        learns = learning and each.learning != "static"
        graded = each.source.name in payloads or bool(np.any(counts.get(each.source.name, 0) > 1))
        projections[name] = process = _connection(each, learns, graded)
        populations[each.source.name].s_out.connect(process.s_in)
        process.a_out.connect(populations[each.target.name].a_in)
        if learns:
            populations[each.target.name].s_out.connect(process.s_in_bap)
    return Network(populations, projections)


def _neurons(population: Population) -> Any:
    from lava.proc.lif.process import LIF

    if (single(population, "vmin"), single(population, "vmax")) != (-V_LIMIT, V_LIMIT):
        raise UnsupportedError(f"{population.name}: Lava's LIF has no vmin or vmax")
    threshold = population.codes("vth" if "vth" in population.constants else "threshold")
    shared = {"du": population.codes("du"), "dv": population.codes("decay"), "vth": threshold}
    cells = LIF(
        shape=(population.size,),
        **{name: int(codes[0]) for name, codes in shared.items()},
        bias_mant=population.codes("bias_mant" if "bias_mant" in population.constants else "bias"),
        bias_exp=population.codes("bias_exp"),
        v=population.codes("initial"),
        name=population.name,
    )
    for name, codes in shared.items():
        # Lava's CPU models take one for each neuron as they are. A chip needs a process for each group.
        if np.any(codes != codes[0]):
            getattr(cells, name).shape, getattr(cells, name).init = codes.shape, codes
    return cells


def _connection(projection: Projection, learns: bool, graded: bool) -> Any:
    from lava.magma.core.learning.learning_rule import Loihi2FLearningRule
    from lava.proc.dense.process import DelayDense, Dense, LearningDense
    from lava.proc.sparse.process import Sparse
    from lava.utils.weightutils import SignMode, truncate_weights
    from scipy.sparse import csr_matrix

    sender, target, delay, weight = projection.synapses
    shape = projection.target.size, projection.source.size
    if np.unique(target * shape[1] + sender).size != sender.size:
        raise UnsupportedError(f"{projection.name}: a Lava matrix cannot hold two synapses between the same neurons")
    mode = SignMode[SIGN_MODES[single(projection, "sign_mode")]]
    bits = single(projection, "weight_bits")
    if np.any(truncate_weights(weight, mode, bits) != weight):
        raise UnsupportedError(f"{projection.name}: Lava would cut the trained weights to {bits} bits")
    common = {
        "sign_mode": mode,
        "num_weight_bits": bits,
        "weight_exp": single(projection, "weight_exp"),
        "num_message_bits": 24 if graded else 0,
        "name": projection.name,
    }
    # Every connection of Lava takes one step by itself.
    delayed = bool(np.any(delay != 1))
    if learns and (delayed or weight.size != shape[0] * shape[1]):
        raise UnsupportedError(
            f"{projection.name}: LearningDense needs all-to-all wiring with a delay of one step; "
            "learning=False keeps the weights fixed"
        )
    if shape[0] * shape[1] > max(MOST_DENSE, 2 * weight.size) and not delayed:
        return Sparse(weights=csr_matrix((weight, (target, sender)), shape=shape), **common)

    def matrix(values: Ints) -> Ints:
        dense = np.zeros(shape, dtype=np.int64)
        dense[target, sender] = values
        return dense

    if learns:
        rule = Loihi2FLearningRule(**rule_arguments(projection))
        return LearningDense(weights=matrix(weight), learning_rule=rule, **common)
    if delayed:
        return DelayDense(weights=matrix(weight), delays=matrix(delay - 1), **common)
    return Dense(weights=matrix(weight), **common)
