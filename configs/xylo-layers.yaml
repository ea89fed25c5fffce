format: 1
description: a recurrent hidden layer and a readout, with time constants that are powers of two; runs on xylo-audio2
populations:
  inputs: {size: 16, neuron: {model: source}}
  hidden:
    size: 48
    neuron: {model: lif, tau_ms: 16, integrator: euler, reset: subtract, most_spikes: 31}
    receptors: {fast: {tau_ms: 4, integrator: euler}, slow: {tau_ms: 16, integrator: euler}}
  readout:
    size: 4
    neuron: {model: lif, tau_ms: 16, integrator: euler, reset: subtract}
    receptors: {fast: {tau_ms: 4, integrator: euler}}
projections:
  feed: {from: inputs, to: hidden, receptor: fast, weight: {normal: [0.4, 0.6]}}
  loop: {from: hidden, to: hidden, receptor: slow, connect: {kind: random, probability: 0.3}, weight: {normal: [-0.05, 0.1]}}
  read: {from: hidden, to: readout, receptor: fast, weight: {normal: [0.3, 0.3]}, delay_ms: 1}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 60}
protocol: {duration_ms: 500, trials: 10}
seeds: 3
