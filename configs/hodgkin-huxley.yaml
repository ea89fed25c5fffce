# The squid axon of Hodgkin and Huxley (1952), J Physiol 117:500, with its rest moved to -65 mV.
# In mV, ms, uA/cm2, mS/cm2 and uF/cm2. A spike is the crossing of 0 mV; nothing is reset.
format: 1
description: Hodgkin-Huxley neurons under steady currents, as equations
dt_ms: 0.025
populations:
  cells:
    size: 16
    neuron:
      model: equations
      equations: |
        dv/dt = (I + gNa*m**3*h*(ENa - v) + gK*n**4*(EK - v) + gL*(EL - v)) / C
        dm/dt = 1/exprel(-(v + 40)/10) * (1 - m) - 4*exp(-(v + 65)/18) * m
        dh/dt = 0.07*exp(-(v + 65)/20) * (1 - h) - 1/(1 + exp(-(v + 35)/10)) * h
        dn/dt = 0.1/exprel(-(v + 55)/10) * (1 - n) - 0.125*exp(-(v + 65)/80) * n
      method: exponential-euler
      threshold: v > 0
      refractory: v > 0
      parameters: {C: 1, gNa: 120, gK: 36, gL: 0.3, ENa: 50, EK: -77, EL: -54.387}
      initial: {v: -65, m: 0.053, h: 0.596, n: 0.318}
inputs:
  drive: {kind: current, to: cells, value: {uniform: [8, 20]}}
protocol: {duration_ms: 200}
