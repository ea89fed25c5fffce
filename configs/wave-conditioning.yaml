# Palmer and Gong 2014, Front. Comput. Neurosci. 8:79. See docs/models/wave-conditioning.md.
format: 1
description: classical conditioning by travelling waves on a sheet of 6,400 neurons
dt_ms: 1
populations:
  sheet:
    shape: [80, 80]
    neuron:
      model: lif
      tau_ms: 20
      rest: 0.84                 # ours: no waves at 0.75, and they split at 0.88
      threshold: 1
      integrator: exact
      test: ">="
      reset: subtract-and-skip
    range: {v: 2, input: 1}      # float stays within -0.52..1.64 and ±0.70
projections:
  lateral:
    from: sheet
    to: sheet
    delay_ms: 0
    connect:
      kind: mexican-hat
      radius: 15
      excitation: 0.4
      excitation_spread: 14
      inhibition: 0.1
      inhibition_spread: 42
      excitation_sum: 1.6
      inhibition_sum: 2.1
    plasticity:
      rule: pair
      a_plus: 0.00025
      a_minus: 0.00025
      tau_plus_ms: 20
      tau_minus_ms: 20
      bounds: {relative: 0.18}
    short_term:
      utilisation: 0.5           # ours: a rested synapse then has an efficacy of 1
      facilitation_ms: 5
      depression_ms: 110
    range: {trace: 4}            # float stays under 2.7
protocol:
  kind: conditioning
  gap_ms: 300
  trials: 60
  noise_hz: 0.1
runaway_hz: 50
seeds: 5
