format: 1
chip: xylo-imu
description: SynSense Xylo IMU, with the arithmetic of Audio 2 and one current
checked_against: bit-exact with xylosim 0.1.3 (v2), which Rockpool uses for this chip; no chip
# Rockpool 3.0's documentation and memory maps:
input_channels: 16
hidden_neurons: 496
readout_neurons: 16
fan_out: 512
recurrent_weights: 31744
window: 128                 # input reaches the first so many hidden neurons, and the last so many feed the readout
# No energy per operation has been published.
