"""The van Rossum distance against Elephant's."""

import csv
import json
import math

import neo
import pytest
import quantities as pq
from elephant.spike_train_dissimilarity import van_rossum_distance

SHORT = ["first-example", "--set", "protocol.trials=2"]


def trains(folder):
    with open(folder / "spikes.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["population"] == "cells"]
    steps = [[int(row["step"]) for row in rows if int(row["neuron"]) == neuron] for neuron in range(5)]
    return [neo.SpikeTrain(times, units="ms", t_stop=2000) for times in steps]


@pytest.mark.parametrize("tau_ms", [2, 10, 75])
def test_van_rossum(spikefix, tmp_path, tau_ms):
    spikefix("run", *SHORT, "--out", tmp_path / "float")
    spikefix("run", *SHORT, "--profile", "generic-8", "--out", tmp_path / "fixed")
    pairs = zip(trains(tmp_path / "float"), trains(tmp_path / "fixed"), strict=True)
    theirs = math.hypot(*(van_rossum_distance(list(pair), tau_ms * pq.ms)[0, 1] for pair in pairs))

    answer = spikefix("compare", *SHORT, "--profile", "generic-8", "--van-rossum-ms", tau_ms, "--json")

    assert theirs > 1
    assert json.loads(answer)["results"][0]["seeds"][0]["van_rossum"] == pytest.approx(theirs, rel=1e-9)
