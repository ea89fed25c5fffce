format: 1
dt_ms: 0.5
populations:
  cells:
    size: 6
    neuron:
      model: equations
      time_unit: s
      equations: |-
        ddopamine/dt = -dopamine / (200*ms)
        du/dt = 0.02 * (0.2 * v - u) / ms
        dv/dt = (0.04 * v**2 + 5 * v + 140 - u + 2) / ms
      threshold: "v >= 30"
      reset: |-
        v = -65
        u += 8
      parameters: {ms: 0.001}
      initial: {dopamine: 0, u: -13, v: -65}
  drive: {size: 40, neuron: {model: source}}
  reward: {size: 1, neuron: {model: source}}
projections:
  plastic:
    from: drive
    to: cells
    connect: {kind: list, source: {file: net.plastic.source.npy}, target: {file: net.plastic.target.npy}}
    weight: {file: net.plastic.weight.npy}
    delay_ms: 0
    synapse:
      time_unit: s
      equations: |-
        dafter/dt = -after / (20*ms) (event-driven)
        dbefore/dt = -before / (20*ms) (event-driven)
        dtag/dt = -tag / second
        dw/dt = tag * dopamine_post / (100*ms)
      on_pre: |-
        v_post += w
        before = 0.1
        tag -= after
      on_post: |-
        after = 0.15
        tag += before
      regular: {bound: {code: "w = clip(w, 0, 4)", every_ms: 10}}
      parameters: {second: 1, ms: 0.001}
      initial: {after: 0, before: 0, tag: 0}
  release:
    from: reward
    to: cells
    connect: {kind: list, source: [0, 0, 0], target: [0, 1, 2]}
    weight: 1
    delay_ms: 0
    synapse: {time_unit: s, on_pre: "dopamine_post += 0.5"}
schedule:
  - plastic.bound
  - cells.update
  - plastic.update
  - cells.threshold
  - plastic.on_pre
  - release.on_pre
  - plastic.on_post
  - cells.reset
inputs:
  drive: {kind: spikes, file: net.drive.csv}
  reward: {kind: spikes, file: net.reward.csv}
protocol:
  steps: 6000
runaway_hz: 4000
