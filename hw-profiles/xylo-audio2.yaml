format: 1
chip: xylo-audio2
description: SynSense Xylo Audio 2, with 8-bit weights, 16-bit state and decay by shifts
checked_against: bit-exact with xylosim 0.1.3 (v2); no chip
# Rockpool 3.0's documentation:
input_channels: 16
hidden_neurons: 1000
readout_neurons: 8
fan_out: 64
# recurrent_weights, for each current, is 32000 unless it is stated here.
# No energy per operation has been published.
