# Widths and rounding as in sPyNNaker's sources, for networks that would need firmware of their own.
format: 1
description: generic, with the widths and rounding of SpiNNaker 1
checked_against: exact fractions and the float engine; no chip
caveat: spinnaker-like has the widths and rounding of SpiNNaker 1, but is not the chip's stock arithmetic
membrane: {bits: 32, fraction_bits: 15, rounding: floor, overflow: wrap}    # s16.15
input: {bits: 17, rounding: floor, overflow: saturate}                      # a ring buffer's 16 bits, and a sign
weight: {bits: 17, rounding: floor, overflow: saturate}
trace: {bits: 16, fraction_bits: 11, rounding: floor, overflow: wrap}
efficacy: {bits: 32, fraction_bits: 15, rounding: floor, overflow: wrap}
coefficient: {bits: 32}
