format: 1
description: two layers that sum first and then compare; runs on tinyodin
populations:
  inputs: {size: 32, neuron: {model: source}}
  hidden: {size: 24, neuron: &cell {model: linear-leak, threshold: 1, leak: 0.03, floor: false, order: sum-first}}
  outputs: {size: 4, neuron: *cell}
projections:
  feed: {from: inputs, to: hidden, weight: {uniform: [-0.1, 0.21]}}
  read: {from: hidden, to: outputs, weight: {uniform: [-0.05, 0.21]}}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 60}
protocol: {duration_ms: 500, trials: 4}
seeds: 3
