// mul_x(a, b) of docs/image.md, in every rounding mode but the stochastic one.
module spikefix_multiply #(
    parameter int OPERAND  = 16,
    // The product is first shifted left by this much, so that one right shift serves for s >= -HEADROOM.
    parameter int HEADROOM = 12,
    parameter int WIDE     = 42
) (
    input  logic signed [OPERAND-1:0] a,
    input  logic signed [OPERAND-1:0] b,
    // s + HEADROOM, less than 2 OPERAND + HEADROOM.
    input  logic        [        6:0] shift,
    input  logic        [        1:0] mode,
    // Round the magnitude and restore the sign, as a write to a weight does.
    input  logic                      by_magnitude,
    output logic signed [   WIDE-1:0] result
);
  localparam logic [1:0] FLOOR = 0, TOWARD_ZERO = 1, NEAREST = 2, NEAREST_EVEN = 3;
  localparam int EXACT = 2 * OPERAND + HEADROOM > 42 ? 2 * OPERAND + HEADROOM : 42;
  localparam logic signed [EXACT-1:0] LIMIT = EXACT'(1) << 40;

  logic signed [EXACT-1:0] exact, floored, rounded;
  logic [EXACT-1:0] lost, half;
  logic negative, tie, up;

  assign exact = (EXACT'(a) * EXACT'(b)) <<< HEADROOM;
  assign negative = exact[EXACT-1];
  assign floored = exact >>> shift;
  assign lost = exact & ~({EXACT{1'b1}} << shift);
  assign half = (EXACT'(1) << shift) >> 1;
  assign tie = lost == half && lost != 0;

  always_comb
    case (mode)
      FLOOR:        up = by_magnitude && negative && lost != 0;
      TOWARD_ZERO:  up = negative && lost != 0;
      NEAREST:      up = lost > half || (tie && !negative);
      NEAREST_EVEN: up = lost > half || (tie && floored[0]);
    endcase

  assign rounded = floored + EXACT'(up);
  assign result = rounded > LIMIT ? WIDE'(LIMIT) : rounded < -LIMIT ? -WIDE'(LIMIT) : WIDE'(rounded);
endmodule
