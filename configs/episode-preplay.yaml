# The third model of Dockendorf and Srinivasa 2013, in which a cue replays a whole episode. The paper leaves much of it
# open, and it has no checked bands: see docs/models/episode-recall.md.
format: 1
description: a cue replays a learned episode forwards or backwards (parameters unchecked)
dt_ms: 0.5
populations:
  input: {size: 480, neuron: {model: source}}
  cells:
    size: 480
    # The regular-spiking neuron of Izhikevich 2003, with capacitance x 1000, a / 1000 and d / 10.
    neuron:
      {model: izhikevich-2007, capacitance: 1000, k: 0.04, rest: -70, threshold: -55, peak: 30,
       a: 0.00002, b: 0.2, c: -65, d: 0.8, implicit: true}
    receptors:
      ge: {kind: conductance, tau_ms: 120, reversal: 30, integrator: euler, scaled: true}
      gi: {kind: conductance, tau_ms: 65, reversal: -81, integrator: euler}
      gx: {kind: conductance, tau_ms: 35, reversal: 30, integrator: euler}
    homeostasis: {target_hz: {uniform: [0.25, 0.35]}, tau_s: 600, initial: 10}    # start ours
    range: {v: 128, u: 1024, current: 512, ge: 512, gi: 512, gx: 512, conductance: 2, scale: 16}
projections:
  drive: {from: input, to: cells, receptor: gx, connect: {kind: one-to-one}, weight: 50}    # ours
  excitation:
    from: cells
    to: cells
    receptor: ge
    connect: {kind: all-to-all, self: false}
    weight: {uniform: [0, 0.08]}
    delay_ms: {uniform: [11, 16]}
    plasticity:    # steps ours
      {rule: triplet, a_plus: 0.06, a_minus: 0.072, tau_plus_ms: 25, tau_minus_ms: 25, tie: pre-first, bounds: [0, 0.8]}
    range: {weight: 1}
  inhibition:
    from: cells
    to: cells
    receptor: gi
    connect: {kind: all-to-all, self: false}
    weight: 0.8
    delay_ms: {uniform: [1, 5]}
    plasticity:    # steps ours
      {rule: inhibitory, near: -0.15, near_ms: 56, far: 0.06, far_ms: 140, tie: pre-first, bounds: [0, 0.8]}
inputs:
  input_noise: {kind: poisson, to: input, rate_hz: 0.05}
  noise: {kind: gaussian, to: cells, sd: 80}
protocol: {kind: episodes, blocks: 1, episodes: 1, repeat: 7, presentations: 8, probes: 0, cue_spikes: 3}
outcome: {measure: replayed_forward}
runaway_hz: 50
