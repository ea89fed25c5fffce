format: 1
dt_ms: 0.1
populations:
  cells:
    size: 20
    neuron:
      model: equations
      time_unit: s
      equations: |-
        dge/dt = -ge / (5*ms)
        dgi/dt = -gi / (10*ms)
        dh/dt = (0.128 * exp((17 - u) / 18) * (1 - h) - 4 / (1 + exp((40 - u) / 5)) * h) / ms
        dm/dt = (1.28 / exprel((13 - u) / 4) * (1 - m) - 1.4 / exprel((u - 40) / 5) * m) / ms
        dn/dt = (0.16 / exprel((15 - u) / 5) * (1 - n) - 0.5 * exp((10 - u) / 40) * n) / ms
        dv/dt = (10*nS * (-60*mV - v) + g_na * (50*mV - v) + g_k * (-90*mV - v) - ge * v + gi * (-80*mV - v)) / C
        g_na = 20*uS * m**3 * h
        g_k = 6*uS * n**4
        u = (v + 63*mV) / mV
      method: exponential-euler
      threshold: "v > -20*mV"
      refractory: "v > -20*mV"
      parameters: {mV: 0.001, nS: 1.0E-9, uS: 1.0E-6, C: 2.0E-10, ms: 0.001}
      initial: {ge: 0, gi: 0, h: 1, m: 0, n: 0, v: {file: net.cells.v.npy}, last_spike_step: -100000000}
  drive: {size: 20, neuron: {model: source}}
projections:
  excite:
    from: cells
    to: cells
    connect: {kind: list, source: {file: net.excite.source.npy}, target: {file: net.excite.target.npy}}
    weight: 1
    delay_ms: 0
    synapse: {time_unit: s, on_pre: "ge_post += 3*nS", parameters: {nS: 1.0E-9}}
  feed:
    from: drive
    to: cells
    connect: {kind: one-to-one}
    weight: 1
    delay_ms: 0
    synapse: {time_unit: s, on_pre: "ge_post += 6*nS", parameters: {nS: 1.0E-9}}
  inhibit:
    from: cells
    to: cells
    connect: {kind: list, source: {file: net.inhibit.source.npy}, target: {file: net.inhibit.target.npy}}
    weight: 1
    delay_ms: 0
    synapse: {time_unit: s, on_pre: "gi_post += 30*nS", parameters: {nS: 1.0E-9}}
schedule: [cells.update, cells.threshold, excite.on_pre, feed.on_pre, inhibit.on_pre]
inputs:
  drive: {kind: spikes, file: net.drive.csv}
protocol:
  steps: 3000
runaway_hz: 20000
