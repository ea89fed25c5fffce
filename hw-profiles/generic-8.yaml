# A design of no particular chip. Copy this file to describe your own: see docs/arithmetic.md.
format: 1
description: 8-bit weights, 16 bits elsewhere, rounded to nearest
checked_against: exact fractions and the float engine; no chip
membrane: {bits: 16, rounding: nearest, overflow: saturate}
input: {bits: 16, rounding: nearest, overflow: saturate}
# The rounding of weights is that of their changes; starting weights are always rounded to nearest.
weight: {bits: 8, rounding: nearest, overflow: saturate}
# Rounded to nearest, a decaying trace would stop a few units above zero for good.
trace: {bits: 16, rounding: toward-zero, overflow: saturate}
efficacy: {bits: 16, rounding: nearest, overflow: saturate}
coefficient: {bits: 16}
# For equations only: what they compute on the way, and the address bits of each function's table.
intermediate: {bits: 16, rounding: nearest, overflow: saturate}
table: {bits: 10}
