"""The van Rossum distance and the statistics of spike trains against Elephant's."""

import csv
import json
import math

import neo
import numpy as np
import pytest
import quantities as pq
from elephant.conversion import BinnedSpikeTrain
from elephant.spike_train_correlation import correlation_coefficient
from elephant.spike_train_dissimilarity import van_rossum_distance
from elephant.statistics import cv, fanofactor, isi, mean_firing_rate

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


@pytest.mark.parametrize("trials", [1, 4])
def test_statistics(spikefix, tmp_path, trials):
    length = 2000 // trials
    config = ["first-example", "--set", f"protocol={{trials: {trials}, duration_ms: {length}}}"]
    spikefix("run", *config, "--out", tmp_path)
    whole = trains(tmp_path)

    def cut(train, ms):
        times = train.magnitude
        return [neo.SpikeTrain(times[times // ms == k] % ms, units="ms", t_stop=ms) for k in range(2000 // ms)]

    intervals = [np.concatenate([isi(trial).magnitude for trial in cut(train, length)]) for train in whole]
    pairs = correlation_coefficient(BinnedSpikeTrain(whole, bin_size=5 * pq.ms))[np.triu_indices(5, 1)]
    theirs = {
        "rate_hz_cells": np.mean([mean_firing_rate(train).rescale("Hz").item() for train in whole]),
        "cv_isi_cells": np.mean([cv(own) for own in intervals]),
        "fano_cells": np.mean([fanofactor(cut(train, length if trials > 1 else 100)) for train in whole]),
        "synchrony_cells": pairs.mean(),
    }
    spikefix("run", *config, "--set", "projections.feed.plasticity=null", "--out", tmp_path / "start")
    changes = np.load(tmp_path / "weights-feed.npy") - np.load(tmp_path / "start/weights-feed.npy")
    theirs |= {
        "weight_change_mean_feed": changes.mean(),
        "weight_change_sd_feed": changes.std(),
        "weight_change_abs_feed": np.abs(changes).mean(),
    }

    answer = json.loads(spikefix("compare", *config, "--profile", "generic-16", "--seeds", 1, "--json"))
    ours = answer["results"][0]["seeds"][0]["float"]["measures"]

    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, rel=1e-9)
