# The second model of Dockendorf and Srinivasa 2013, with separate inhibitory cells. The paper leaves much of it open,
# and it has no checked bands: see docs/models/episode-recall.md.
format: 1
description: episodes in 2,000 excitatory and 500 inhibitory neurons (parameters unchecked)
dt_ms: 0.5
populations:
  input: {size: 8000, neuron: {model: source}}
  cells:
    size: 2000
    neuron:
      {model: izhikevich-2007, capacitance: 500, k: 0.5, rest: -60, threshold: -45, peak: 40,
       a: 0.02, b: 0.5, c: -40, d: 55, implicit: true}
    receptors:
      ge: {kind: conductance, tau_ms: 35, reversal: 30, integrator: euler, scaled: true}
      gi: &fast {kind: conductance, tau_ms: 5, reversal: -81, integrator: euler}
      gs: {kind: conductance, tau_ms: 50, reversal: -81, integrator: euler}    # time constant ours
    homeostasis: {target_hz: {uniform: [0.25, 0.35]}, tau_s: 600, initial: 6}    # start ours
    range: {v: 128, u: 1024, current: 512, ge: 256, gi: 256, gs: 256, conductance: 2, scale: 8}
  basket:    # ours
    size: 500
    neuron: &basket
      {model: izhikevich-2007, capacitance: 20, k: 1, rest: -55, threshold: -40, peak: 25,
       a: 0.2, b: 0.5, c: -45, d: 100, implicit: true}
    receptors: {ge: &quick {kind: conductance, tau_ms: 5, reversal: 0, integrator: euler}, gi: *fast}
    range: &range {v: 128, u: 1024, ge: 64, gi: 256, conductance: 8}
  brake: {size: 1, neuron: *basket, receptors: {ge: *quick, gi: *fast}, range: *range}
projections:
  drive: {from: input, to: cells, receptor: ge, connect: {kind: fan-out, targets: 3}, weight: 2}    # weight ours
  excitation:
    from: cells
    to: cells
    receptor: ge
    connect: &sparse {kind: random, probability: 0.3, self: false}
    weight: &weak {uniform: [0, 0.08]}
    delay_ms: &slow {uniform: [11, 16]}
    plasticity: &triplet
      {rule: triplet, a_plus: 0.02, a_minus: 0.024, tau_plus_ms: 25, tau_minus_ms: 25, tie: pre-first, bounds: [0, 0.8]}
    range: {weight: 1}
  recruit:
    {from: cells, to: basket, receptor: ge, connect: *sparse, weight: *weak, delay_ms: *slow, plasticity: *triplet,
     range: {weight: 1}}
  inhibition:
    from: basket
    to: cells
    receptor: gi
    connect: *sparse
    weight: 0.8
    delay_ms: &soon {uniform: [1, 5]}
    plasticity:
      {rule: inhibitory, near: -0.05, near_ms: 40, far: 0.02, far_ms: 700, tie: pre-first, bounds: [0.5, 0.8]}
  mutual:
    from: basket
    to: basket
    receptor: gi
    connect: *sparse
    weight: 0.5
    delay_ms: *soon
    plasticity:
      {rule: inhibitory, near: 0.05, near_ms: 40, far: -0.02, far_ms: 700, tie: pre-first, bounds: [0.5, 0.8]}
    range: {weight: 1}
  to_brake: {from: cells, to: brake, receptor: ge, weight: 0.3, delay_ms: 1}      # ours
  from_brake: {from: brake, to: cells, receptor: gs, weight: 3, delay_ms: 1}      # ours
inputs:
  input_noise: {kind: poisson, to: input, rate_hz: 0.05}
  noise: {kind: gaussian, to: cells, sd: 80}
protocol: {kind: episodes, cells: cells, blocks: 1, episodes: 1, ensemble_size: 14, presentations: 30, probes: 0}
runaway_hz: 400
