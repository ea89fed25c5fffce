populations:
  inputs: {size: 10, neuron: {model: source}}
  cell: {size: 2, neuron: {model: lif, tau_ms: 20, test: never}}
projections:
  feed: {from: inputs, to: cell, weight: {uniform: [0, 0.2]}}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 40}
record: {cell: {v: all}}
protocol: {duration_ms: 500}
