# Bush, Philippides, Husbands and O'Shea 2010, Front. Comput. Neurosci. 4:142. See docs/models/theta-place-cells.md.
format: 1
description: theta-coded place cells learn a map of a 7 by 7 arena
dt_ms: 1
populations:
  place:
    size: 490
    neuron: {model: izhikevich, a: 0.02, b: 0.2, c: -65, d: 6, peak: 30, substeps: 2}
    range: {v: 256, u: 32, current: 256, input: 128}
projections:
  recurrent:
    from: place
    to: place
    connect: {kind: all-to-all, self: false}
    weight: 0.01
    delay_ms: {uniform: [1, 5], per: sender}
    plasticity:
      rule: triplet
      a_plus: 0.015
      a_minus: 0.012
      tau_plus_ms: 20
      tau_minus_ms: 50
      triplet_gain: 1
      integrator: euler
      tie: post-first
      bounds: [0, 1]
    range: {weight: 1}
inputs:
  noise: {kind: uniform, to: place, high: 0.8}
  theta: {kind: gaussian, to: place, sd: 2, mean: {period_ms: 125, mean: -7.5, amplitude: -7.5}}
protocol: {kind: theta-walk, walk: explore}
