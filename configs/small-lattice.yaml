format: 1
description: a sheet of 16 by 16 neurons with learning and depression, small enough for RTL simulation
dt_ms: 1
populations:
  sheet:
    shape: [16, 16]
    neuron: {model: lif, tau_ms: 20, rest: 0.84, threshold: 1, reset: subtract-and-skip}
    range: {v: 4, input: 2}
projections:
  lateral:
    from: sheet
    to: sheet
    connect:
      {kind: mexican-hat, radius: 4, excitation_spread: 2, inhibition_spread: 8, excitation_sum: 0.9, inhibition_sum: 1}
    plasticity: {rule: pair, a_plus: 0.001, a_minus: 0.001, bounds: {relative: 0.18}}
    short_term: {}
    range: {weight: 0.25, trace: 8}
inputs:
  kicks: {kind: poisson, to: sheet, rate_hz: 2}
protocol: {duration_ms: 1000, trials: 2}
