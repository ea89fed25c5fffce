format: 1
description: SDSP learning, event by event; runs on odin
populations:
  inputs: {size: 32, neuron: {model: source}}
  cells:
    size: 8
    neuron:
      model: linear-leak
      threshold: 1
      leak: 0.02
      calcium: {theta_v: 0.44, theta1: 1, theta2: 4, theta3: 5, period_ms: 20}
projections:
  feed:
    from: inputs
    to: cells
    weight: {uniform: [0.02, 0.14]}
    plasticity: {rule: sdsp, step: 0.02, bounds: [0, 0.14]}
  lateral: {from: cells, to: cells, connect: {self: false}, weight: -0.06}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 40}
protocol: {duration_ms: 500, trials: 6}
seeds: 3
