format: 1
dt_ms: 0.1
populations:
  cells:
    size: 20
    neuron:
      model: equations
      time_unit: s
      equations: |-
        dampa/dt = -ampa / (2*ms)
        dv/dt = (25*nS * (-70*mV - v) - ampa * v - nmda * unblocked * v) / (0.5*nF) (unless refractory)
        nmda : 1
        unblocked = 1 / (1 + exp(-0.062 * v / mV) / 3.57)
      method: rk2
      threshold: "v > -50*mV"
      reset: "v = -55*mV"
      refractory: 0.002
      parameters: {nS: 1.0E-9, mV: 0.001, nF: 1.0E-9, ms: 0.001}
      initial: {ampa: 0, v: {file: net.cells.v.npy}, nmda: 0, last_spike_step: -100000000}
  drive: {size: 20, neuron: {model: source}}
projections:
  feed:
    from: drive
    to: cells
    connect: {kind: one-to-one}
    weight: 1
    delay_ms: 0
    synapse: {time_unit: s, on_pre: "ampa_post += 9*nS", parameters: {nS: 1.0E-9}}
  loop:
    from: cells
    to: cells
    connect: {kind: list, source: {file: net.loop.source.npy}, target: {file: net.loop.target.npy}}
    weight: {file: net.loop.weight.npy}
    delay_ms: 0.5
    synapse:
      time_unit: s
      equations: |-
        dgate/dt = -gate / (100*ms) + 0.5/ms * rise * (1 - gate)
        drise/dt = -rise / (2*ms)
        nmda_post = w * gate (summed)
      method: rk2
      on_pre: "rise += 1"
      parameters: {ms: 0.001}
      initial: {gate: 0, rise: 0}
schedule: [loop.nmda_post, cells.update, loop.update, cells.threshold, feed.on_pre, loop.on_pre, cells.reset]
inputs:
  drive: {kind: spikes, file: net.drive.csv}
protocol:
  steps: 6000
runaway_hz: 20000
