"""The wave network, trained in Loihi 2's arithmetic, gives our spikes for a probe in Lava."""

import json

import numpy as np
from lava.magma.core.run_conditions import RunSteps
from lava.magma.core.run_configs import Loihi2SimCfg
from lava.proc.io.sink import RingBuffer
from spikefix import lava, load, read_spikes

SIDE, STEPS = 80, 100
RIMS = [
    (np.s_[:6], np.s_[:18]),
    (np.s_[-6:], np.s_[-18:]),
    (np.s_[:, :6], np.s_[:, :18]),
    (np.s_[:, -6:], np.s_[:, -18:]),
]


def test_a_probe_of_the_trained_sheet(spikefix, tmp_path):
    path = tmp_path / "trained.pb"
    spikefix("export", "wave-on-loihi2", "--profile", "loihi2", "--trained", "--seed", 2, "-o", path)
    probe = {"training": "false", "trials": 1, "noise_hz": 0, "probe_ms": STEPS}
    flags = [word for key, value in probe.items() for word in ("--set", f"protocol.{key}={value}")]
    report = json.loads(spikefix("run", "wave-on-loihi2", "--image", path, *flags, "--out", tmp_path, "--json"))
    assert report["measures"]["conditioned_trials"] == 1
    ours = read_spikes(tmp_path / "spikes.csv", "sheet").counts(STEPS, SIDE * SIDE)

    image = load(path)
    form = image.populations["sheet"].variables["v"]
    silent = round(-form.offset / form.scale)
    cells = lava.build(image, {}, learning=False).populations["sheet"]
    sink = RingBuffer(shape=cells.v.shape, buffer=STEPS)
    cells.s_out.connect(sink.a_in)
    # The host does what the protocol does: it launches the CS, and silences a rim that a wave has reached.
    v = np.array(cells.v.init).reshape(SIDE, SIDE)
    v[4:12, 30:51] = v[12:16, 30:37] = v[12:16, 44:51] = silent
    v[12:15, 38:43] = lava.V_LIMIT
    cells.v.init = v.ravel()
    try:
        for step in range(STEPS):
            cells.run(RunSteps(1), Loihi2SimCfg(select_tag="fixed_pt"))
            fired = ours[step].reshape(SIDE, SIDE)
            for rim, band in RIMS:
                if fired[rim].sum() >= 4:
                    v = cells.v.get().reshape(SIDE, SIDE)
                    v[band] = silent
                    cells.v.set(v.ravel())
        theirs = sink.data.get().T
    finally:
        cells.stop()
    assert ours.sum() > 1000
    np.testing.assert_array_equal(ours, theirs)
