# No model of anything. It uses each key, function and operation of equations.
dt_ms: 0.5
start_ms: 10
populations:
  drive: {size: 10, neuron: {model: source}}
  cells:
    size: 70
    neuron:
      model: equations
      equations: |
        dv/dt = (level*wave(t) + columns(t, i % 2) + g - v + gap
                 + 0.1*sin(t/3) + 0.05*cos(x) + 0.2*tanh(x)) / tau + 0.05*xi : volt (unless refractory)
        dg/dt = -g/5
        dx/dt = (sigmoid - x) / (5 + abs(v)) + 0.01*other
        sigmoid = 1 / (1 + exp(-4*v))
        gap : 1
        common : 1 (shared)
      threshold: v > 1 + 0.1*sqrt(1 + count) and not x > 5 or t - lastspike == 1000
      reset: |
        v = min(0, max(-0.2, common - 0.5)); count += 1
        count %= 3
      refractory: 1 + x
      parameters: {tau: 10, level: {uniform: [1, 2]}}
      initial: {v: {uniform: [0, 1]}, count: 0}
      timed_arrays:
        wave: {values: [1, 1.5, 0.5, 1.2], every_ms: 20}
        columns: {values: [[0, 0.1], [0.2, 0]], every_ms: 50}
      linked:
        other: {of: others, variable: y, neurons: [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1,
          2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0]}
      regular:
        kick:
          code: g += 0.02*binomial(20, 0.05) + 0.01*poisson(2) + 0.05*int(rand() < 0.1)
          every_ms: 2
          neurons: [3, 60]
        weather: {code: common = rand(), when: end}
  others:
    size: 3
    neuron:
      model: equations
      update: |
        next = 0.9*y + 0.13*exp(-y) + 0.02*sign(z) + 0.01*ceil(3*y) + 0.01*(y // 0.3) + 0.01*log(2 + y)**1.5
        y = next; z = 0.1*int(-7*y) + 0.2 + 0.01*2**y
      threshold: y >= 0.9
      refractory: y > 0.5
      reset: y = 0.1*i
      initial: {y: 0.05, z: 0}
projections:
  feed:
    from: drive
    to: cells
    connect: {kind: random, probability: 0.5}
    weight: {uniform: [0.05, 0.2]}
    delay_ms: {uniform: [0, 3]}
    synapse:
      equations: |
        dpre/dt = -pre/20 (event-driven)
        dr/dt = (1 - r)/30 (event-driven)
        dtag/dt = -tag/50
      method: rk4
      on_pre:
        send: g_post += strength*r*int(rand() < 0.9); r *= 0.7
        note: pre += 1; v_post += 0.05*(1 - v_post)
      on_post: tag += pre; strength = clip(strength + 0.004*pre - 0.002*tag, 0, inf)
      weight_name: strength
      initial: {r: 1}
      in_flight: {synapse: [5, 0, 5], step: [1, 0, 1]}
  gaps:
    from: cells
    to: cells
    connect: {kind: random, probability: 0.1}
    weight: 0.02
    synapse:
      equations: gap_post = w*(v_pre - v_post)*share (summed)
      parameters: {share: {uniform: [0.5, 1]}}
      summed_into: {gap_post: [0, 64]}
      regular: {fade: {code: w *= 0.99, every_ms: 10}}
inputs:
  drive: {kind: poisson, to: drive, rate_hz: 60}
schedule:
  [gaps.fade, gaps.gap_post, others.update, cells.update, feed.update, cells.threshold, others.threshold, feed.note,
   cells.kick, feed.send, feed.on_post, others.reset, cells.reset, cells.weather]
protocol: {duration_ms: 100, trials: 2}
record:
  cells: {v: {indices: [0, 1], every_ms: 2, from_ms: 1}}
