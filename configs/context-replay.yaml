# Raudies and Hasselmo 2014, Front. Syst. Neurosci. 8:178. See docs/models/context-replay.md.
# Potentials are in mV above rest, currents in nA.
format: 1
description: a rat learns a context rule by replaying its last choices
dt_ms: 0.5
populations:
  sensory:
    size: 6
    neuron: &cell
      {model: lif, tau_ms: 550, resistance: 100, threshold: 20, test: ">", reset: peak, peak: 70, integrator: euler}
    range: &range {v: 128, current: 2}
  hippocampus: {size: 8, neuron: *cell, winner_take_all: {current: 0.98, inhibition: 1}, range: *range}
  motor: {size: 2, neuron: *cell, winner_take_all: {current: 0.96, inhibition: 1}, range: *range}
projections:
  w1:
    from: sensory
    to: hippocampus
    carries: potential
    weight: &drawn {uniform: [0, 1]}    # the task draws them anew for each seed
    plasticity: &rule
      rule: soft-bound
      a_plus: 0.06                      # 1.2 and 0.4, times the step over 10 ms
      a_minus: 0.02
      tau_plus_ms: 10
      tau_minus_ms: 10
      window_ms: 10
      repeat: true
      bounds: [0, 1]
    range: {weight: 1}
  w2: {from: hippocampus, to: motor, carries: potential, weight: *drawn, plasticity: *rule, range: {weight: 1}}
inputs:
  # 0.001 mV in each step, one draw for a layer
  sensory_noise: {kind: gaussian, to: sensory, sd: 0.011, shared: true}
  hippocampus_noise: {kind: gaussian, to: hippocampus, sd: 0.011, shared: true}
  motor_noise: {kind: gaussian, to: motor, sd: 0.011, shared: true}
protocol: {kind: context-task, trials: 130}
seeds: 20
