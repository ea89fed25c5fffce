# Dockendorf and Srinivasa 2013, Front. Comput. Neurosci. 7:80. See docs/models/episode-recall.md.
# Units are ms, mV, nS, pA and pF.
format: 1
description: a recurrent network learns to foresee and complete noisy episodes
dt_ms: 0.5
populations:
  input: {size: 480, neuron: {model: source}}
  rhythm: {size: 1, neuron: {model: source}}
  cells:
    size: 480
    neuron:
      {model: izhikevich-2007, capacitance: 50, k: 0.5, rest: -60, threshold: -45, peak: 40,
       a: 0.02, b: 0.5, c: -40, d: 55, implicit: true}
    receptors:
      ge: {kind: conductance, tau_ms: 35, reversal: 0, integrator: euler, scaled: true}
      gi: {kind: conductance, tau_ms: 50, reversal: -81, integrator: euler}
      gx: {kind: conductance, tau_ms: 35, reversal: 0, integrator: euler, scaled: true}
      go: {kind: conductance, tau_ms: 4, reversal: -81, integrator: euler}
    homeostasis: {target_hz: {uniform: [0.25, 0.35]}, tau_s: 600, initial: 3}    # ours: a start at 1 gives no recall
    range: {v: 128, u: 512, current: 512, ge: 128, gi: 64, gx: 128, go: 16, conductance: 4, scale: 4}
projections:
  drive: {from: input, to: cells, receptor: gx, connect: {kind: one-to-one}, weight: 2.5}    # ours
  gamma: {from: rhythm, to: cells, receptor: go, weight: 1.5, delay_ms: {uniform: [1, 4]}}   # weight ours
  excitation:
    from: cells
    to: cells
    receptor: ge
    connect: {kind: all-to-all, self: false}
    weight: {uniform: [0, 0.08]}
    delay_ms: {uniform: [11, 16]}
    plasticity:
      {rule: triplet, a_plus: 0.02, a_minus: 0.024, tau_plus_ms: 25, tau_minus_ms: 25, tie: pre-first, bounds: [0, 0.8]}
    range: {weight: 1}
  inhibition:
    from: cells
    to: cells
    receptor: gi
    connect: {kind: all-to-all, self: false}
    weight: 0.8
    delay_ms: {uniform: [1, 5]}
    plasticity:
      {rule: inhibitory, near: -0.05, near_ms: 40, far: 0.02, far_ms: 700, tie: pre-first, bounds: [0.5, 0.8]}
inputs:
  input_noise: {kind: poisson, to: input, rate_hz: 0.05}
  gamma: {kind: poisson, to: rhythm, rate_hz: {period_ms: 20, mean: 250, amplitude: -250, peak_ms: 71.5, restart_ms: 143}}
  noise: {kind: gaussian, to: cells, sd: 80}
protocol: {kind: episodes, blocks: 3, presentations: 200, probes: 12}
