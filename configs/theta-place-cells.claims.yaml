format: 1
experiments:
  map: {}
  map_m:
    set: &modulated
      inputs.theta_gain:
        kind: modulation
        to: recurrent
        potentiation: {period_ms: 125, mean: 0.5, amplitude: -0.5}
        depression: {period_ms: 125, mean: 0.5, amplitude: 0.5}
  shuttle: {set: {protocol: {kind: theta-walk, walk: shuttle}}}
  shuttle_m: {like: shuttle, set: *modulated}
  rates:
    seeds: 10
    set:
      populations.place.size: 80
      projections: null
      protocol: {kind: theta-phase, windows: [1, 2, 3, 4, 5, 6, 7, 0], seconds: 50}
  pair:
    seeds: 50
    redraw: true
    quick: true
    set:
      populations.place: {size: 2, neuron: {model: source}}
      projections.recurrent.weight: 0.3
      inputs: {imposed: {kind: spikes, to: place, times_ms: [[0], [10]]}}
      protocol: {duration_ms: 1000, trials: 60, reset: false, groups: {a: [0, 0], b: [1, 1]}}
  burst: {like: pair, quick: true, set: {inputs.imposed.times_ms: [[0], [10, 15, 20]]}}
  triplet_5_5:
    {like: pair, seeds: 1, quick: true, set: {projections.recurrent.delay_ms: 3, inputs.imposed.times_ms: [[0, 10], [5]]}}
  triplet_10_10: {like: triplet_5_5, quick: true, set: {inputs.imposed.times_ms: [[0, 20], [10]]}}
  triplet_15_5: {like: triplet_5_5, quick: true, set: {inputs.imposed.times_ms: [[0, 20], [15]]}}
  triplet_5_15: {like: triplet_5_5, quick: true, set: {inputs.imposed.times_ms: [[0, 20], [5]]}}
  rate12:
    seeds: 50
    redraw: true
    set:
      populations.place.size: 100
      projections.recurrent.weight: 0.3
      inputs:
        fast: {kind: uniform, to: place, neurons: [0, 9], high: 12}
        slow: {kind: uniform, to: place, neurons: [10, 99], high: 4.5}
      protocol: {duration_ms: 10000, groups: {fast: [0, 9], slow: [10, 99]}}
  rate18: {like: rate12, set: {inputs.fast.high: 18}}
  rate12_gain2: {like: rate12, set: {projections.recurrent.plasticity.triplet_gain: 2}}
  together:
    seeds: 50
    redraw: true
    set:
      populations.place.size: 2
      projections.recurrent.weight: 0.3
      protocol: {kind: theta-phase, cells_per_field: 1, windows: [4, 4], seconds: 10}
  together_m: {like: together, quick: true, set: *modulated}
  together_gain2: {like: together, set: {projections.recurrent.plasticity.triplet_gain: 2}}
  window2: {like: together, set: {protocol.windows: [4, 2]}}
  window3: {like: together, set: {protocol.windows: [4, 3]}}
  window5: {like: together, set: {protocol.windows: [4, 5]}}
  window6: {like: together, set: {protocol.windows: [4, 6]}}
  window7: {like: together, set: {protocol.windows: [4, 7]}}
claims:
  - {name: "rate without drive, Hz", paper: about 0.1,
     measure: mean(rates.rate_hz_g8), min: 0.07, max: 0.16}
  - {name: "rate in field, Hz", paper: about 15,
     measure: mean(rates.rate_hz_g1 + rates.rate_hz_g2 + rates.rate_hz_g3 + rates.rate_hz_g4 + rates.rate_hz_g5 + rates.rate_hz_g6 + rates.rate_hz_g7) / 7, min: 11, max: 14}
  - {name: "rate in window 4, Hz", paper: bursts,
     measure: mean(rates.rate_hz_g4), min: 15, max: 18}
  - {name: "rate in window 1, Hz", paper: single spikes,
     measure: mean(rates.rate_hz_g1), min: 7.5, max: 10.5}
  - {name: "rate in window 7, Hz", paper: single spikes,
     measure: mean(rates.rate_hz_g7), min: 7.5, max: 10.5}
  - {name: "pairs: A to B", paper: toward the bound,
     measure: mean(pair.weight_a_b), min: 0.90, max: 0.97}
  - {name: "bursts: A to B", paper: higher,
     measure: mean(burst.weight_a_b), above: 0.99}
  - {name: "pairs: B to A", paper: toward the bound,
     measure: mean(pair.weight_b_a), below: 0.01}
  - {name: "bursts: B to A", paper: toward the bound,
     measure: mean(burst.weight_b_a), below: 0.01}
  - {name: "triplet 5,5: A to B", paper: mild rise,
     measure: mean(triplet_5_5.weight_a_b), min: 0.498, max: 0.502}
  - {name: "triplet 10,10: A to B", paper: mild rise,
     measure: mean(triplet_10_10.weight_a_b), min: 0.373, max: 0.377}
  - {name: "triplet 15,5: A to B", paper: mild fall,
     measure: mean(triplet_15_5.weight_a_b), min: 0.172, max: 0.176}
  - {name: "triplet 10,10: B to A", paper: large rise,
     measure: mean(triplet_10_10.weight_b_a), min: 0.759, max: 0.763}
  - {name: "triplet 5,15: B to A", paper: smaller rise,
     measure: mean(triplet_5_15.weight_b_a), min: 0.503, max: 0.507}
  - {name: "drive 18: fast to fast", paper: large rise,
     measure: mean(rate18.weight_fast_fast), min: 0.52, max: 0.64}
  - {name: "drive 18: fast to slow", paper: fall,
     measure: mean(rate18.weight_fast_slow), min: 0.27, max: 0.29}
  - {name: "drive 18: slow to fast", paper: small rise,
     measure: mean(rate18.weight_slow_fast), min: 0.303, max: 0.310}
  - {name: "drive 18: slow to slow", paper: no change,
     measure: mean(rate18.weight_slow_slow), min: 0.299, max: 0.301}
  - {name: "drive 12, gain 2: fast to fast", paper: large rise,
     measure: mean(rate12_gain2.weight_fast_fast), min: 0.39, max: 0.47}
  - {name: "drive 12, gain 2: fast to slow", paper: fall,
     measure: mean(rate12_gain2.weight_fast_slow), min: 0.285, max: 0.296}
  - {name: "drive 12, gain 2: slow to fast", paper: small rise,
     measure: mean(rate12_gain2.weight_slow_fast), min: 0.3005, max: 0.304}
  - {name: "drive 12, gain 2: slow to slow", paper: no change,
     measure: mean(rate12_gain2.weight_slow_slow), min: 0.299, max: 0.301}
  - {name: "window 2: leader to follower", paper: one-way,
     measure: mean(window2.weight_g2_g1), min: 0.75, max: 0.90}
  - {name: "window 2: follower to leader", paper: one-way,
     measure: mean(window2.weight_g1_g2), below: 0.02}
  - {name: "window 3: leader to follower", paper: one-way,
     measure: mean(window3.weight_g2_g1), above: 0.97}
  - {name: "window 3: follower to leader", paper: one-way,
     measure: mean(window3.weight_g1_g2), below: 0.02}
  - {name: "window 5: leader to follower", paper: one-way,
     measure: mean(window5.weight_g1_g2), above: 0.97}
  - {name: "window 5: follower to leader", paper: one-way,
     measure: mean(window5.weight_g2_g1), below: 0.02}
  - {name: "window 6: leader to follower", paper: one-way,
     measure: mean(window6.weight_g1_g2), min: 0.52, max: 0.67}
  - {name: "window 6: follower to leader", paper: one-way,
     measure: mean(window6.weight_g2_g1), below: 0.02}
  - {name: "same window, modulated", paper: two-way,
     measure: mean(together_m.weight_g1_g2 + together_m.weight_g2_g1) / 2, above: 0.95}
  - {name: "same window, gain 2", paper: two-way,
     measure: mean(together_gain2.weight_g1_g2 + together_gain2.weight_g2_g1) / 2, min: 0.55, max: 0.79}
  - {name: "shuttle: offset -1", paper: biased to the last lap,
     measure: mean(shuttle.weight_behind_1), min: 0.04, max: 0.11}
  - {name: "shuttle: offset 0", paper: biased to the last lap,
     measure: mean(shuttle.weight_ahead_0), min: 0.11, max: 0.24}
  - {name: "shuttle: offset 1", paper: biased to the last lap,
     measure: mean(shuttle.weight_ahead_1), min: 0.54, max: 0.66}
  - {name: "shuttle: offset 2", paper: biased to the last lap,
     measure: mean(shuttle.weight_ahead_2), min: 0.15, max: 0.20}
  - {name: "shuttle, modulated: offset -2", paper: stronger and wider,
     measure: mean(shuttle_m.weight_behind_2), min: 0.3, max: 0.42}
  - {name: "shuttle, modulated: offset -1", paper: stronger and wider,
     measure: mean(shuttle_m.weight_behind_1), min: 0.78, max: 0.9}
  - {name: "shuttle, modulated: offset 0", paper: stronger and wider,
     measure: mean(shuttle_m.weight_ahead_0), min: 0.7, max: 0.82}
  - {name: "shuttle, modulated: offset 1", paper: stronger and wider,
     measure: mean(shuttle_m.weight_ahead_1), min: 0.94, max: 1.06}
  - {name: "shuttle, modulated: offset 2", paper: stronger and wider,
     measure: mean(shuttle_m.weight_ahead_2), min: 0.39, max: 0.51}
  - {name: "shuttle, modulated: offset 3", paper: stronger and wider,
     measure: mean(shuttle_m.weight_ahead_3), above: 0.025, max: 0.1}
  - {name: "shuttle: background", paper: near 0.01,
     measure: mean(shuttle.weight_background), below: 0.025}
  - {name: "shuttle, modulated: background", paper: near 0.01,
     measure: mean(shuttle_m.weight_background), below: 0.025}
  - {name: "map: distance 0", paper: falls with distance,
     measure: mean(map.weight_at_0), min: 0.12, max: 0.22}
  - {name: "map: distance 1", paper: falls with distance,
     measure: mean(map.weight_at_1), min: 0.38, max: 0.5}
  - {name: "map: distance 2", paper: falls with distance,
     measure: mean(map.weight_at_2), min: 0.06, max: 0.14}
  - {name: "map: distance 3", paper: falls with distance,
     measure: mean(map.weight_at_3), below: 0.02}
  - {name: "map: correlation with distance", paper: negative,
     measure: mean(map.distance_correlation), below: -0.42}
  - {name: "map: distance 7 or more", paper: creeps up from 0.01,
     measure: mean(map.weight_far), min: 0.011, max: 0.015}
  - {name: "route: forward", paper: strong,
     measure: mean(map.route_forward), above: 0.98}
  - {name: "route: backward", paper: erased,
     measure: mean(map.route_backward), below: 0.08}
  - {name: "route: change elsewhere", paper: none,
     measure: mean(map.off_route_change), below: 0.06}
  - {name: "map, modulated: distance 0", paper: falls with distance,
     measure: mean(map_m.weight_at_0), min: 0.6, max: 0.72}
  - {name: "map, modulated: distance 1", paper: falls with distance,
     measure: mean(map_m.weight_at_1), min: 0.59, max: 0.71}
  - {name: "map, modulated: distance 2", paper: falls with distance,
     measure: mean(map_m.weight_at_2), min: 0.18, max: 0.28}
  - {name: "map, modulated: distance 3", paper: falls with distance,
     measure: mean(map_m.weight_at_3), min: 0.025, max: 0.055}
  - {name: "map, modulated: correlation with distance", paper: negative,
     measure: mean(map_m.distance_correlation), below: -0.55}
  - {name: "map, modulated: distance 7 or more", paper: creeps up from 0.01,
     measure: mean(map_m.weight_far), min: 0.027, max: 0.040}
  - {name: "route, modulated: forward", paper: strong,
     measure: mean(map_m.route_forward), above: 0.98}
  - {name: "route, modulated: backward", paper: erased,
     measure: mean(map_m.route_backward), below: 0.08}
  - {name: "route, modulated: change elsewhere", paper: none,
     measure: mean(map_m.off_route_change), below: 0.06}
  - {name: "map, modulated: two-way weight", paper: a two-way map,
     measure: mean(map_m.two_way_weight), min: 0.32, max: 0.48}
  - {name: "drive 12 as printed: fast to fast", paper: large rise,
     measure: mean(rate12.weight_fast_fast), above: 0.3, reproduced: false}
  - {name: "same window, unmodulated", paper: two-way,
     measure: mean(together.weight_g1_g2 + together.weight_g2_g1) / 2, above: 0.5, reproduced: false}
  - {name: "map: two-way weight", paper: a two-way map,
     measure: mean(map.two_way_weight), above: 0.3, reproduced: false}
  - {name: "shuttle, modulated: offset -3", paper: three fields each way,
     measure: mean(shuttle_m.weight_behind_3), above: 0.025, reproduced: false}
  - {name: "window 7: leader to follower", paper: one-way,
     measure: mean(window7.weight_g1_g2), above: 0.3, reproduced: false}
