# A leaky neuron whose threshold rises at each spike, as in Bellec et al. (2020), Nat Commun 11:3625. Times in ms.
format: 1
description: leaky neurons with an adaptive threshold, as equations, behind built-in synapses
dt_ms: 1
populations:
  inputs: {size: 100, neuron: {model: source}}
  cells:
    size: 20
    neuron:
      model: equations
      equations: |
        dv/dt = -v / tau (unless refractory)
        da/dt = -a / tau_a
      method: exponential-euler
      threshold: v >= 1 + beta*a
      reset: v -= 1 + beta*a; a += 1
      refractory_ms: 2
      parameters: {tau: 20, tau_a: 200, beta: 0.2}
projections:
  feed: {from: inputs, to: cells, weight: {uniform: [0, 0.15]}}
inputs:
  drive: {kind: poisson, to: inputs, rate_hz: 20}
protocol: {duration_ms: 2000}
