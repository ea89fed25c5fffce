"""Makes the example `shapes`: draws noisy figures, trains a small spiking classifier on them, and saves it as NIR.

The neurons step as snnTorch's `Leaky` does, and the graph has the form that its exporter writes. Needs numpy and nir.
"""

from pathlib import Path

import nir
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
SIDE, STEPS, HIDDEN, BETA, DT = 8, 12, 48, 0.875, 1e-4
FIGURES = (
    "....  ####  ####  ....",
    ".##.  .##.  .##.  .##.",
    "##..  ###.  .###  ..##",
    "..##  .###  ###.  ##..",
    "####  #..#  #..#  ####",
    "#...  #...  #...  ####",
)
random = np.random.default_rng(1)


def draw(count: int) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """Each figure lies somewhere on the canvas. Its pixels fire in 60 % of the steps, and the others in 8 %."""
    labels = random.integers(len(FIGURES), size=count)
    chances = np.full((count, 1, SIDE, SIDE), 0.08)
    for canvas, label in zip(chances, labels, strict=True):
        y, x = random.integers(SIDE - 3, size=2)
        canvas[0, y : y + 4, x : x + 4][[[mark == "#" for mark in row] for row in FIGURES[label].split()]] = 0.6
    spikes = random.random((count, STEPS, SIDE, SIDE)) < chances
    return spikes.reshape(count, STEPS, -1).astype(np.uint8), labels.astype(np.uint8)


def forward(drive: Floats) -> Floats:
    """Potentials by sample, step and neuron. The threshold of 1 is subtracted a step after the spike."""
    v = drive.copy()
    for t in range(1, STEPS):
        v[:, t] += BETA * v[:, t - 1] - (v[:, t - 1] > 1)
    return v


def backward(v: Floats, by_spike: Floats) -> Floats:
    """The gradient of the drive, through a surrogate for the spike's."""
    gradient: Floats = by_spike / (1 + (2 * (v - 1)) ** 2)
    for t in reversed(range(STEPS - 1)):
        gradient[:, t] += BETA * gradient[:, t + 1]
    return gradient


def train(rounds: int = 4000) -> list[Floats]:
    weights = [random.normal(0, 0.15, (SIDE**2, HIDDEN)), random.normal(0, 0.15, (HIDDEN, len(FIGURES)))]
    moments = [[np.zeros_like(w), np.zeros_like(w)] for w in weights]
    for done in range(rounds):
        samples, labels = draw(64)
        first = forward(samples @ weights[0])
        second = forward((first > 1) @ weights[1])
        odds = np.exp((second > 1).sum(1) / 2)
        error = odds / odds.sum(1, keepdims=True) - np.eye(len(FIGURES))[labels]
        late = backward(second, error[:, None, :])
        early = backward(first, late @ weights[1].T)
        for w, (mean, square), x, g in zip(weights, moments, (samples, first > 1), (early, late), strict=True):
            gradient = np.tensordot(x.astype(np.float64), g, ((0, 1), (0, 1)))
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient**2 - square)
            w -= 0.01 * (1 - done / rounds) * mean / (np.sqrt(square) + 1e-9)
    return weights


def leaky(size: int) -> nir.LIF:
    tau = np.full(size, DT / (1 - BETA))
    return nir.LIF(tau=tau, r=tau / DT, v_leak=np.zeros(size), v_threshold=np.ones(size))


def main() -> None:
    folder = Path(__file__).parent
    first, second = (w.astype(np.float32) for w in train())
    nodes = {
        "pixels": nir.Input(np.array([SIDE**2])),
        "fc1": nir.Linear(first.T),
        "hidden": leaky(HIDDEN),
        "fc2": nir.Linear(second.T),
        "classes": leaky(len(FIGURES)),
        "output": nir.Output(np.array([len(FIGURES)])),
    }
    nir.write(folder / "graph.nir", nir.NIRGraph(nodes, list(zip(nodes, list(nodes)[1:], strict=False))))
    samples, labels = draw(400)
    np.save(folder / "samples.npy", samples)
    np.save(folder / "labels.npy", labels)
    hidden = forward(samples.astype(np.float64) @ first.astype(np.float64)) > 1
    scores = (forward(hidden.astype(np.float64) @ second.astype(np.float64)) > 1).sum(1)
    np.save(folder / "scores.npy", scores.astype(np.uint8))
    print(f"accuracy on the saved samples: {np.mean(scores.argmax(1) == labels):.4f}")


if __name__ == "__main__":
    main()
