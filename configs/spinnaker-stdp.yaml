format: 1
description: LIF and Izhikevich neurons with deferred STDP; runs on spinnaker1
populations:
  inputs: {size: 60, neuron: {model: source}}
  cells:
    size: 20
    neuron: {model: lif, tau_ms: 20, rest: -65, threshold: -50, resistance: 20, refractory_ms: 2}
    receptors: {excitatory: {tau_ms: 5}, inhibitory: {tau_ms: 10}}
  brakes:
    size: 5
    neuron: {model: izhikevich, method: midpoint, a: 0.1, b: 0.2, c: -65, d: 2}
    receptors: {excitatory: {tau_ms: 5}}
projections:
  feed:
    from: inputs
    to: cells
    receptor: excitatory
    weight: {uniform: [0.05, 0.3]}
    delay_ms: 1
    plasticity: {rule: deferred, a_plus: 0.004, a_minus: 0.004, bounds: [0, 0.4]}
  recruit: {from: cells, to: brakes, receptor: excitatory, weight: {uniform: [0.5, 2]}, delay_ms: 1}
  brake: {from: brakes, to: cells, receptor: inhibitory, weight: -0.1, delay_ms: 3}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 25}
protocol: {duration_ms: 1000, trials: 10}
seeds: 3
