# A design of no particular chip. Copy this file to describe your own: see docs/arithmetic.md.
format: 1
description: 32 bits throughout, rounded to nearest
checked_against: exact fractions and the float engine; no chip
membrane: {bits: 32, rounding: nearest, overflow: saturate}
input: {bits: 32, rounding: nearest, overflow: saturate}
# The rounding of weights is that of their changes; starting weights are always rounded to nearest.
weight: {bits: 32, rounding: nearest, overflow: saturate}
# Rounded to nearest, a decaying trace would stop a few units above zero for good.
trace: {bits: 32, rounding: toward-zero, overflow: saturate}
efficacy: {bits: 32, rounding: nearest, overflow: saturate}
coefficient: {bits: 32}
# For equations only: what they compute on the way, and the address bits of each function's table.
intermediate: {bits: 32, rounding: nearest, overflow: saturate}
table: {bits: 16}
