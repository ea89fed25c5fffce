# The adaptive exponential neuron, with the values of Brette and Gerstner (2005), J Neurophysiol 94:3637.
# In mV, ms, pA, pF and nS.
format: 1
description: adaptive exponential neurons under noisy currents, as equations
dt_ms: 0.1
populations:
  cells:
    size: 20
    neuron:
      model: equations
      equations: |
        dv/dt = (gL*(EL - v) + gL*DT*exp((v - VT)/DT) + I - w) / C
        dw/dt = (a*(v - EL) - w) / tau_w
      threshold: v > VT + 5*DT
      reset: v = EL; w += b
      parameters: {C: 281, gL: 30, EL: -70.6, VT: -50.4, DT: 2, a: 4, tau_w: 144, b: 80.5}
      initial: {v: -70.6}
inputs:
  drive: {kind: current, to: cells, value: {uniform: [600, 1200]}}
  noise: {kind: gaussian, to: cells, mean: 0, sd: 200}
protocol: {duration_ms: 500}
