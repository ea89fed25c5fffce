format: 1
description: STDP written as a Loihi learning rule; runs on loihi1 and loihi2
populations:
  inputs: {size: 40, neuron: {model: source}}
  cells:
    size: 10
    neuron: {model: lif, tau_ms: 20, threshold: 1, test: ">"}
    receptors: {syn: {tau_ms: 5}}
projections:
  feed:
    from: inputs
    to: cells
    receptor: syn
    weight: {uniform: [0.1, 0.4]}
    delay_ms: 1
    plasticity:
      rule: program
      dw: 2^-4 * x1 * y0 - 5 * 2^-6 * y1 * x0
      x1: {impulse: 24, tau_ms: 15}
      y1: {impulse: 24, tau_ms: 15}
      unit: 0.002              # the weight that the rule calls 1
      bounds: [0, 0.51]        # 255 units
  lateral: {from: cells, to: cells, receptor: syn, connect: {self: false}, weight: -0.1, delay_ms: 2}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 30}
protocol: {duration_ms: 1000, trials: 10}
seeds: 3
