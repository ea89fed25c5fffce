# Benchmark 2 of Brette et al. 2007, J. Comput. Neurosci. 23:349. Potentials and currents are in mV.
format: 1
description: the CUBA benchmark, 4,000 current-based LIF neurons that keep each other firing
dt_ms: 0.1
populations:
  excitatory:
    size: 3200
    neuron: &cell
      {model: lif, tau_ms: 20, rest: -49, threshold: -50, test: ">", reset_to: -60, refractory_ms: 5,
       initial: {uniform: [-60, -50]}}
    receptors: &receptors {ge: {tau_ms: 5}, gi: {tau_ms: 10}}
    range: &range {v: 128, ge: 64, gi: 128}
  inhibitory: {size: 800, neuron: *cell, receptors: *receptors, range: *range}
projections:
  ee: {from: excitatory, to: excitatory, receptor: ge, weight: 1.62, delay_ms: 0.1,
       connect: &sparse {kind: random, probability: 0.02}}
  ei: {from: excitatory, to: inhibitory, receptor: ge, weight: 1.62, delay_ms: 0.1, connect: *sparse}
  ie: {from: inhibitory, to: excitatory, receptor: gi, weight: -9, delay_ms: 0.1, connect: *sparse}
  ii: {from: inhibitory, to: inhibitory, receptor: gi, weight: -9, delay_ms: 0.1, connect: *sparse}
protocol: {duration_ms: 1000}
