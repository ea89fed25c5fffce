"""Brian2's networks through from_brian2 and the device, against Brian2 itself; and equations in the C runtime."""

import csv
import json
import runpy
import sys
from pathlib import Path

import brian2
import numpy as np
import pytest
import spikefix
import spikefix.brian2
from brian2 import Hz, ms, mV

ROOT = Path(__file__).resolve().parents[2]
MODELS = sorted(file.parent for file in (ROOT / "tests/equations").glob("*/model.py"))
sys.path.append(str(ROOT / "bench"))
examples = __import__("brian2_examples")


@pytest.fixture(autouse=True)
def fresh(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    brian2.prefs.codegen.target = "numpy"
    yield
    brian2.set_device("runtime")
    brian2.defaultclock.dt = 0.1 * ms


def pairs(spikes):
    return list(zip(spikes.step.tolist(), spikes.neuron.tolist(), strict=True))


@pytest.mark.parametrize("folder", MODELS, ids=lambda folder: folder.name)
def test_a_model_gives_the_spikes_and_weights_of_brian2(folder, tmp_path):
    model = runpy.run_path(str(folder / "model.py"))
    with (folder / "spikes.csv").open() as file:
        wanted = [(int(row["step"]), int(row["neuron"])) for row in csv.DictReader(file)]
    experiment = spikefix.from_brian2(model["build"](), model["DURATION"], namespace={})
    run = spikefix.Experiment(experiment.export(tmp_path / "net.yaml")).run()
    assert pairs(run.spikes["cells"]) == wanted
    if (folder / "final-weights.npy").exists():
        np.testing.assert_allclose(run.weights["plastic"], np.load(folder / "final-weights.npy"), rtol=0, atol=1e-9)
    assert len(experiment.run("generic-24").spikes["cells"].step) == pytest.approx(len(wanted), rel=0.05)


def script(device):
    """Several runs with changes between them, spikes in flight at each seam, and every kind of monitor."""
    brian2.set_device(device)
    brian2.seed(3)
    tau = 10 * ms  # noqa: F841
    cells = brian2.NeuronGroup(
        12,
        """dv/dt = (drive + boost - v + gap) / tau : volt (unless refractory)
        drive : volt
        boost : volt (shared)
        gap : volt
        tally : integer
        twice = 2 * v : volt""",
        threshold="v > 10*mV",
        reset="v = 0*mV; tally = tally + 1.5",
        refractory=2.35 * ms,
        name="cells",
    )
    cells.drive = "(11 + 6 * rand()) * mV"
    cells.run_regularly("boost = sin(t / (7*ms)) * mV", dt=0.5 * ms)
    cells[8:].run_regularly("v -= 0.01*mV * (i + N)", when="end")
    beat = brian2.SpikeGeneratorGroup(2, [0, 1], [1, 3] * ms, period=7 * ms, name="beat")
    plastic = brian2.Synapses(
        cells[2:],
        cells[:9],
        """w : volt
        gain : 1
        dx/dt = -x / (5*ms) : 1 (event-driven)
        dy/dt = (x - y) / (9*ms) : 1 (event-driven)""",
        on_pre={"send": "v_post += w * (1 + gain)", "trace": "x += 1"},
        on_post="w = clip(w + 0.1*mV*y, 0*mV, 1*mV)",
        name="plastic",
    )
    plastic.connect(p=0.5)
    plastic.w = "0.5*mV*rand()"
    plastic.send.delay = plastic.trace.delay = "(j + 3*(i % 4)) * ms"
    pulse = {"up": "v += (i + 1) * w", "down": "v -= w / 2"}
    feed = brian2.Synapses(beat, cells, "w : volt", on_pre=pulse, delay={"up": 4 * ms, "down": 6.5 * ms}, name="feed")
    feed.connect()
    feed.w = "(0.3 + 0.02 * j) * mV"
    gaps = brian2.Synapses(cells, cells[3:6], "gap_post = 0.05 * (v_pre - v_post) : volt (summed)", name="gaps")
    gaps.connect("i > j")
    reward = brian2.Synapses(beat, plastic, on_pre="gain_post = 1 + 0.1 * w_post / mV * i", name="reward")
    reward.connect("j % 3 > 0")
    monitors = [
        brian2.SpikeMonitor(cells[1:7], variables="v"),
        brian2.PopulationRateMonitor(cells[4:]),
        brian2.StateMonitor(cells, ["v", "twice", "drive", "not_refractory"], [1, 5]),
        brian2.StateMonitor(cells[3:], "v", True, dt=0.7 * ms, when="before_resets"),
        brian2.StateMonitor(plastic, "w", [0, 7, 3], dt=2 * ms),
    ]
    net = brian2.Network(cells, beat, plastic, feed, gaps, reward, monitors)
    net.run(23.3 * ms)
    net.store()
    net.run(9 * ms)
    net.restore()
    tau = 7 * ms  # noqa: F841
    cells.drive[:4] = 20 * mV
    net.run(1 * ms)
    feed.active = False
    net.run(30 * ms)
    states = [part.get_states(units=False) for part in (*monitors, cells, plastic)]
    return [{key: np.asarray(value, float) for key, value in state.items()} for state in states], net.t


def seams(device):
    """Spikes in flight pass from Brian2 to the device and back, and over a change of dt."""
    brian2.set_device("runtime")
    brian2.defaultclock.dt = 0.1 * ms
    model = "dv/dt = (2 + 0.37*i - v) / (1.3*ms) : 1 (unless refractory)\nx : 1"
    cells = brian2.NeuronGroup(4, model, "euler", threshold="v > 1", reset="v = 0", refractory=0.8 * ms, name="cells")
    mute = brian2.NeuronGroup(1, model, "euler", threshold="v > 1", reset="v = 0", refractory=1 * ms, name="mute")
    mute.thresholder["spike"].active = False
    late = brian2.Synapses(cells, cells, on_pre={"spike": "x += (t + delay) / ms", "update": "x += 1"}, name="late")
    late.connect()
    late.spike.delay = late.update.delay = "(1 + j + 4*i) * 0.1*ms"
    # These do nothing themselves, and others change their w.
    idle = brian2.Synapses(cells, cells, "w : 1", name="idle")
    idle.connect(j="i")
    reward = brian2.Synapses(cells, idle, on_pre="w_post += t / ms + delay / ms", delay=0.3 * ms, name="reward")
    reward.connect(j="i")
    spikes = brian2.SpikeMonitor(cells)
    net = brian2.Network(spikes, cells, mute, late, idle, reward)
    for where, dt, duration in [("runtime", 0.1, 9), (device, 0.1, 3), (device, 0.05, 2), ("runtime", 0.05, 1)]:
        brian2.set_device(where)
        brian2.defaultclock.dt = dt * ms
        net.run(duration * ms)
    # Now the last spikes lie between two steps.
    late.active = reward.active = False
    brian2.set_device(device)
    brian2.defaultclock.dt = 0.25 * ms
    net.run(2 * ms)
    return [part.get_states(units=False) for part in (spikes, cells, mute, idle)], net.t


@pytest.mark.parametrize("script", [script, seams])
def test_a_script_finds_what_brian2_would_have_left(script):
    (wanted, end), (got, our_end) = script("runtime"), script("spikefix")
    assert our_end == end and len(wanted[0]["i"]) > 15
    for theirs, ours in zip(wanted, got, strict=True):
        for name, values in theirs.items():
            np.testing.assert_allclose(ours[name], values, rtol=1e-9, atol=1e-13, err_msg=name)


def test_a_profile_and_a_report(tmp_path, capsys):
    brian2.set_device("spikefix", profile="generic-16", report=tmp_path / "report.html")
    cells = brian2.NeuronGroup(5, "dv/dt = (2 - v) / (10*ms) : 1", threshold="v > 1", reset="v = 0")
    spikes = brian2.SpikeMonitor(cells)
    brian2.run(100 * ms)
    # It takes 10 ln 2 ms to reach the threshold.
    assert spikes.count[:].tolist() == [14] * 5
    assert cells.v[0] * 2**13 % 1 == 0
    assert "kept" in capsys.readouterr().out and "<html" in (tmp_path / "report.html").read_text()


def test_synapses_may_stay_on_the_default_clock_unless_they_read_it():
    def final(device, on_pre):
        brian2.set_device(device)
        cells = brian2.NeuronGroup(3, "dv/dt = (1 + i)/(7.3*ms) : 1", "euler", threshold="v > 1", reset="v = 0", dt=ms)
        links = brian2.Synapses(cells, cells, on_pre=on_pre, delay=2 * ms)
        links.connect()
        brian2.Network(cells, links).run(30 * ms)
        return cells.v[:]

    np.testing.assert_allclose(final("spikefix", "v += 0.13"), final("runtime", "v += 0.13"), atol=1e-12)
    with pytest.raises(spikefix.UnsupportedError, match="different dt"):
        final("spikefix", "v += dt / second")


def own_function(cells):
    cells.namespace["f"] = brian2.Function(abs, arg_units=[1], return_unit=1)
    return cells.run_regularly("v = f(v)")


def odd(statement):
    """Neurons and synapses that would run, but for a statement about them."""

    def parts(cells):
        model = "v : 1\nlimit : 1\ns : 1 (shared)"
        group = brian2.NeuronGroup(2, model, threshold="v > limit", reset="v = lastspike/ms", refractory=ms, name="odd")
        links = brian2.Synapses(group, group, "dx/dt = -x/ms : 1 (event-driven)", on_pre="x += 1", name="links")
        links.connect()
        names = {"group": group, "links": links, "ms": ms, "np": np}
        exec(statement, names)
        return list(filter(lambda one: isinstance(one, brian2.Group), names.values()))

    return parts


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (lambda cells: brian2.NetworkOperation(lambda: None, name="callback"), "'callback'.*Python function"),
        (lambda cells: brian2.NeuronGroup(1, "", events={"up": "t > 0*ms"}), "custom event 'up'"),
        (lambda cells: brian2.PoissonGroup(1, 5 * Hz, dt=1 * ms, name="slow"), "'slow'.*different dt"),
        (own_function, "'cells'.*'f' is a function of your own"),
        (odd("part = group[1:]; part.run_regularly('s += 1')"), "shared variable is changed by a subgroup"),
        (odd("group.limit = [1, np.inf]"), "'odd'.*'limit' holds NaN or infinity"),
        (odd("group.v = np.nan"), "'odd'.*'v' holds NaN or infinity"),
        (odd("group.lastspike = -0.25*ms"), "'odd'.*'lastspike' holds times between two steps"),
        (odd("links.lastupdate = -0.25*ms"), "'links'.*'lastupdate' holds times between two steps"),
        (odd("group.resetter['spike'].when = 'start'"), "before the threshold of 'odd'"),
    ],
)
def test_a_refusal_names_object_and_feature_before_any_step(part, words):
    brian2.set_device("spikefix")
    cells = brian2.NeuronGroup(1, "dv/dt = 1/ms : 1", name="cells")
    net = brian2.Network(cells, part(cells))
    with pytest.raises(spikefix.UnsupportedError, match=words):
        net.run(1 * ms)
    assert (net.t, cells.v[0]) == (0 * ms, 0)


def test_pathways_with_different_spikes_on_their_way_are_refused():
    cells = brian2.NeuronGroup(1, "x : 1", threshold="True")
    links = brian2.Synapses(cells, cells, on_pre={"a": "x += 1", "b": "x += 2"}, delay={"a": ms, "b": ms})
    links.connect()
    net = brian2.Network(cells, links)
    links.b.active = False
    net.run(0.2 * ms)
    links.b.active = True
    with pytest.raises(spikefix.UnsupportedError, match="different spikes on their way"):
        spikefix.from_brian2(net, 1 * ms)


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    return tmp_path_factory.mktemp("brian2")


@pytest.mark.parametrize(
    ("name", "how"),
    [
        ("CUBA.py", "exactly"),
        ("IF_curve_LIF.py", "exactly"),
        ("phase_locking.py", "exactly"),
        ("adaptive_threshold.py", "statistically"),
        ("reliability.py", "statistically"),
        ("advanced/COBAHH_approximated.py", "exactly"),
        ("frompapers/Brette_Gerstner_2005.py", "exactly"),
        ("frompapers/Wang_Buszaki_1996.py", "exactly"),
        ("frompapers/Rossant_et_al_2011bis.py", "statistically"),
        ("synapses/gapjunctions.py", "exactly"),
        ("synapses/nonlinear.py", "exactly"),
        ("synapses/synapses.py", "exactly"),
    ],
)
def test_an_example_of_brian2_runs_unchanged(name, how, work):
    kind, note = examples.compare(examples.fetch(work) / name, work, budget=60, limit=600)
    assert kind == how, note


@pytest.mark.parametrize(
    "changes",
    [
        [],
        ["membrane={bits: 12, rounding: stochastic}", "intermediate={bits: 10, rounding: stochastic}", "table.bits=4"],
        ["membrane={bits: 32, rounding: floor}", "intermediate={bits: 31, rounding: nearest-even}"],
        ["intermediate={bits: 8, fraction_bits: 8, rounding: toward-zero, overflow: wrap}"],
    ],
)
def test_the_c_runtime_gives_the_same_bits(changes, request):
    flags = [word for change in changes for word in ("--set", f"profile.{change}")]
    words = ["--profile", "generic-8-stochastic", *flags, "--device", "c-runtime", "--json", "--require", "identical"]
    result = json.loads(
        request.getfixturevalue("spikefix")("compare", ROOT / "tests/equations/everything.yaml", *words)
    )
    assert result["results"][0]["seeds"][0]["spikes"] > 100


def test_the_loader_reads_an_image_of_equations():
    image = spikefix.load(ROOT / "tests/formats/v2/equations.pb")
    assert image.populations["cells"].dynamics == image.projections["feed"].learning == "equations"
