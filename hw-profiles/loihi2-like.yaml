# Widths and rounding as in Lava's fixed-point models, for networks that would need microcode of their own.
format: 1
description: generic, with the widths and rounding of Loihi 2
checked_against: exact fractions and the float engine; no chip
caveat: loihi2-like has the widths and rounding of Loihi 2, but is not the chip's stock arithmetic
membrane: {bits: 24, rounding: toward-zero, overflow: saturate}
input: {bits: 24, rounding: toward-zero, overflow: wrap}
weight: {bits: 9, rounding: stochastic, overflow: saturate}     # 8 bits and a sign
trace: {bits: 8, rounding: stochastic, overflow: saturate}      # 7 bits, and a sign that is never used
efficacy: {bits: 24, rounding: toward-zero, overflow: saturate} # a graded spike's payload
coefficient: {bits: 13}                                         # decays count in 4096ths
