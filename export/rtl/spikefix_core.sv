// A torus of LIF neurons with one recurrent stencil, pair STDP and depression: see docs/rtl.md.
// One multiplier does all the work. Each state that uses it is one rounding site of docs/image.md.
module spikefix_core #(
    parameter int MEMBRANE_BITS = 16,
    parameter int INPUT_BITS = 16,
    parameter int WEIGHT_BITS = 16,
    parameter int TRACE_BITS = 16,
    parameter int EFFICACY_BITS = 16,
    parameter int COEFFICIENT_BITS = 16,
    // Capacity, as powers of two: a side of the torus, the stencil's offsets, the steps in a table.
    parameter int SIDE_BITS = 5,
    parameter int OFFSET_BITS = 7,
    parameter int GAP_BITS = 12
) (
    input logic clock,
    input logic reset,

    // While `idle`, a cycle of `step` runs a step, and one of `clear` returns to the starting state.
    input  logic step,
    input  logic clear,
    output logic idle,

    // Registers and memories, while `idle`. A neuron's address is {y, x}, and a synapse's is {y, x, offset}.
    input  logic        [ 3:0] region,
    input  logic        [31:0] address,
    input  logic               write,
    // Only the low bits that a register or a memory has are used.
    /* verilator lint_off UNUSEDSIGNAL */
    input  logic signed [31:0] data_in,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic signed [31:0] data_out,

    // High for one cycle for each spike, in ascending order.
    output logic                   spike,
    output logic [2*SIDE_BITS-1:0] spike_address
);
  function automatic int larger(input int m, input int n);
    larger = m > n ? m : n;
  endfunction

  localparam int NEURON_BITS = 2 * SIDE_BITS;
  localparam int OPERAND = larger(larger(larger(MEMBRANE_BITS, INPUT_BITS), larger(WEIGHT_BITS, TRACE_BITS)),
                                  larger(EFFICACY_BITS, COEFFICIENT_BITS));
  localparam int HEADROOM = 12;
  // Products are held to 2^40, and a neuron sums one for each offset.
  localparam int WIDE = 42 + OFFSET_BITS;

  // The regions. core.h has the same list, and those of the registers and the sites.
  localparam logic [3:0] PARAMETERS = 0, REGISTERS = 1, ROUNDINGS = 2, V = 3, FORCED = 4, WEIGHT = 5, EFFICACY = 6,
      PRE_TRACE = 7, POST_TRACE = 8, OFFSET = 9, LOWER = 10, UPPER = 11, FACILITATION = 12, DEPRESSION = 13;

  typedef enum logic [4:0] {
    // The sites come first: their numbers are addresses in ROUNDINGS.
    LEAK, DIRECT, DELIVER, REST, FACILITATE, SPEND, RECOVER, RELEASE, SCALE, PRE_DECAY, POST_DECAY, POTENTIATE, DEPRESS,
    IDLE, READ_NEURON, FIRE, RECALL, READ_OFFSET, READ_SYNAPSE, CLEAR
  } state_t;
  // A step makes the first three passes over the neurons.
  typedef enum logic [1:0] {SENDING, POTENTIATING, UPDATING, CLEARING} pass_t;

  state_t state, next;
  pass_t pass;

  function automatic logic signed [WIDE-1:0] clamp(input logic signed [WIDE-1:0] n, input logic signed [WIDE-1:0] least,
                                                   input logic signed [WIDE-1:0] most);
    clamp = n < least ? least : n > most ? most : n;
  endfunction

  // fit_x(n), saturating.
  `define FIT(BITS, n) BITS'(clamp(n, -(WIDE'(1) <<< (BITS - 1)), (WIDE'(1) <<< (BITS - 1)) - WIDE'(1)))

  // ---- Registers

  logic [SIDE_BITS-1:0] last_y, last_x;
  logic [OFFSET_BITS-1:0] last_offset;
  logic learning, depressing;
  logic signed [MEMBRANE_BITS-1:0] bias, threshold, initial_v;
  logic signed [EFFICACY_BITS-1:0] one, utilisation;
  logic signed [TRACE_BITS-1:0] impulse;
  logic signed [COEFFICIENT_BITS-1:0] decay, unused_share, efficacy_scale, a_plus, a_minus, pre_decay, post_decay;
  // {mode, shift} for each site.
  logic [8:0] roundings[16];

  logic [15:0] host_writes;
  assign idle = state == IDLE;
  assign host_writes = 16'(idle && write) << region;

  always_ff @(posedge clock) begin
    if (host_writes[ROUNDINGS]) roundings[address[3:0]] <= data_in[8:0];
    if (host_writes[REGISTERS])
      case (address)
        0: last_y <= SIDE_BITS'(data_in);
        1: last_x <= SIDE_BITS'(data_in);
        2: last_offset <= OFFSET_BITS'(data_in);
        3: learning <= data_in[0];
        4: depressing <= data_in[0];
        5: bias <= MEMBRANE_BITS'(data_in);
        6: threshold <= MEMBRANE_BITS'(data_in);
        7: initial_v <= MEMBRANE_BITS'(data_in);
        8: decay <= COEFFICIENT_BITS'(data_in);
        9: one <= EFFICACY_BITS'(data_in);
        10: utilisation <= EFFICACY_BITS'(data_in);
        11: unused_share <= COEFFICIENT_BITS'(data_in);
        12: efficacy_scale <= COEFFICIENT_BITS'(data_in);
        13: impulse <= TRACE_BITS'(data_in);
        14: a_plus <= COEFFICIENT_BITS'(data_in);
        15: a_minus <= COEFFICIENT_BITS'(data_in);
        16: pre_decay <= COEFFICIENT_BITS'(data_in);
        17: post_decay <= COEFFICIENT_BITS'(data_in);
        default: ;
      endcase
  end

  // ---- Addresses

  logic [SIDE_BITS-1:0] y, x, dy, dx;
  logic [OFFSET_BITS-1:0] offset, offset_at;
  logic [NEURON_BITS-1:0] target, sender, neuron_at, partner_at;
  logic [NEURON_BITS+OFFSET_BITS-1:0] synapse_at;
  logic at_synapse;

  function automatic logic [SIDE_BITS-1:0] ahead(input logic [SIDE_BITS-1:0] from, input logic [SIDE_BITS-1:0] by,
                                                 input logic [SIDE_BITS-1:0] last);
    ahead = by > last - from ? from + by - last - 1'b1 : from + by;
  endfunction

  function automatic logic [SIDE_BITS-1:0] behind(input logic [SIDE_BITS-1:0] from, input logic [SIDE_BITS-1:0] by,
                                                  input logic [SIDE_BITS-1:0] last);
    behind = by > from ? from - by + last + 1'b1 : from - by;
  endfunction

  assign target = {ahead(y, dy, last_y), ahead(x, dx, last_x)};
  assign sender = {behind(y, dy, last_y), behind(x, dx, last_x)};
  assign at_synapse = state == READ_SYNAPSE || state == DELIVER || state == DEPRESS || state == POTENTIATE;
  assign neuron_at = idle ? NEURON_BITS'(address) : {y, x};
  // Sums and traces are read at the far end of a synapse.
  assign partner_at = !at_synapse ? neuron_at : pass == SENDING ? target : sender;
  assign offset_at = idle ? OFFSET_BITS'(address) : offset;
  assign synapse_at = idle ? (NEURON_BITS + OFFSET_BITS)'(address) : {pass == SENDING ? {y, x} : sender, offset};

  // ---- Memories. Each gives `name`, and takes `name_in`.

  logic signed [MEMBRANE_BITS-1:0] v, v_in;
  logic signed [WIDE-1:0] sum, sum_in;
  logic signed [WEIGHT_BITS-1:0] weight, weight_in, lower, upper;
  logic signed [TRACE_BITS-1:0] pre_trace, post_trace, trace_in;
  logic signed [EFFICACY_BITS-1:0] u, r, efficacy, efficacy_in;
  logic signed [COEFFICIENT_BITS-1:0] facilitation, depression;
  // Steps since the last spike. It stops at the tables' last entry, which is 0.
  logic [GAP_BITS-1:0] gap, gap_in, gap_at;
  // A forced spike waits here until FIRE, which leaves whether the neuron fires in this step.
  logic fired, fired_in, fires;
  logic clearing;

  assign clearing = state == CLEAR;
  assign gap_at = idle ? GAP_BITS'(address) : gap;

  `define RAM(name, BITS, ADDRESS, at, enable, value, result) \
    spikefix_ram #(.WIDTH(BITS), .ADDRESS_BITS(ADDRESS)) name ( \
        .clock(clock), .address(at), .write(enable), .in(value), .out(result));

  `RAM(vs, MEMBRANE_BITS, NEURON_BITS, neuron_at, host_writes[V] || clearing || state == DIRECT, v_in, v)
  `RAM(spikes, 1, NEURON_BITS, neuron_at,
       host_writes[FORCED] || clearing || state == FIRE || state == POST_DECAY, fired_in, fired)
  `RAM(sums, WIDE, NEURON_BITS, partner_at, clearing || state == DELIVER || state == DIRECT, sum_in, sum)
  `RAM(pre_traces, TRACE_BITS, NEURON_BITS, partner_at, clearing || state == PRE_DECAY, trace_in, pre_trace)
  `RAM(post_traces, TRACE_BITS, NEURON_BITS, partner_at, clearing || state == POST_DECAY, trace_in, post_trace)
  `RAM(gaps, GAP_BITS, NEURON_BITS, neuron_at, clearing || state == LEAK, gap_in, gap)
  `RAM(us, EFFICACY_BITS, NEURON_BITS, neuron_at, clearing || state == FACILITATE, efficacy_in, u)
  `RAM(rs, EFFICACY_BITS, NEURON_BITS, neuron_at, clearing || state == RECOVER, efficacy_in, r)
  `RAM(efficacies, EFFICACY_BITS, NEURON_BITS, neuron_at, host_writes[EFFICACY] || state == SCALE, efficacy_in, efficacy)
  `RAM(weights, WEIGHT_BITS, NEURON_BITS + OFFSET_BITS, synapse_at,
       host_writes[WEIGHT] || state == DEPRESS || state == POTENTIATE, weight_in, weight)
  `RAM(offsets, NEURON_BITS, OFFSET_BITS, offset_at, host_writes[OFFSET], NEURON_BITS'(data_in), {dy, dx})
  `RAM(lowers, WEIGHT_BITS, OFFSET_BITS, offset_at, host_writes[LOWER], WEIGHT_BITS'(data_in), lower)
  `RAM(uppers, WEIGHT_BITS, OFFSET_BITS, offset_at, host_writes[UPPER], WEIGHT_BITS'(data_in), upper)
  `RAM(facilitations, COEFFICIENT_BITS, GAP_BITS, gap_at,
       host_writes[FACILITATION], COEFFICIENT_BITS'(data_in), facilitation)
  `RAM(depressions, COEFFICIENT_BITS, GAP_BITS, gap_at, host_writes[DEPRESSION], COEFFICIENT_BITS'(data_in), depression)

  always_comb
    case (region)
      PARAMETERS:
        case (address)
          0: data_out = MEMBRANE_BITS;
          1: data_out = INPUT_BITS;
          2: data_out = WEIGHT_BITS;
          3: data_out = TRACE_BITS;
          4: data_out = EFFICACY_BITS;
          5: data_out = COEFFICIENT_BITS;
          6: data_out = SIDE_BITS;
          7: data_out = OFFSET_BITS;
          8: data_out = GAP_BITS;
          9: data_out = OPERAND;
          default: data_out = HEADROOM;
        endcase
      V: data_out = 32'(v);
      WEIGHT: data_out = 32'(weight);
      EFFICACY: data_out = 32'(efficacy);
      PRE_TRACE: data_out = 32'(pre_trace);
      POST_TRACE: data_out = 32'(post_trace);
      default: data_out = 0;
    endcase

  // ---- Arithmetic

  logic signed [OPERAND-1:0] a, b;
  logic signed [WIDE-1:0] product, leaked;
  // The last result of depression's chain of products.
  logic signed [EFFICACY_BITS-1:0] carried;
  logic signed [INPUT_BITS-1:0] direct;
  logic signed [TRACE_BITS-1:0] trace, raised;
  logic [8:0] rounding;

  assign fires = fired || v >= threshold;
  assign spike = state == FIRE && fires;
  assign spike_address = {y, x};
  assign direct = `FIT(INPUT_BITS, sum);
  assign trace = state == PRE_DECAY ? pre_trace : post_trace;
  assign raised = fired ? `FIT(TRACE_BITS, WIDE'(trace) + WIDE'(impulse)) : trace;
  assign rounding = roundings[state[3:0]];

  always_comb
    case (state)
      SPEND:      {a, b} = {OPERAND'(r), OPERAND'(u)};
      RECOVER:    {a, b} = {OPERAND'(carried), OPERAND'(depression)};
      REST:       {a, b} = {OPERAND'(u), OPERAND'(unused_share)};
      FACILITATE: {a, b} = {OPERAND'(carried), OPERAND'(facilitation)};
      RELEASE:    {a, b} = {OPERAND'(carried), OPERAND'(r)};
      SCALE:      {a, b} = {OPERAND'(carried), OPERAND'(efficacy_scale)};
      DELIVER:    {a, b} = {OPERAND'(weight), depressing ? OPERAND'(efficacy) : OPERAND'(1)};
      DEPRESS:    {a, b} = {OPERAND'(post_trace), OPERAND'(a_minus)};
      POTENTIATE: {a, b} = {OPERAND'(pre_trace), OPERAND'(a_plus)};
      LEAK:       {a, b} = {OPERAND'(v), OPERAND'(decay)};
      DIRECT:     {a, b} = {OPERAND'(direct), OPERAND'(1)};
      PRE_DECAY:  {a, b} = {OPERAND'(raised), OPERAND'(pre_decay)};
      POST_DECAY: {a, b} = {OPERAND'(raised), OPERAND'(post_decay)};
      default:    {a, b} = '0;
    endcase

  spikefix_multiply #(.OPERAND(OPERAND), .HEADROOM(HEADROOM), .WIDE(WIDE)) multiply (
      .a(a), .b(b), .mode(rounding[8:7]), .shift(rounding[6:0]),
      .by_magnitude(state == DEPRESS || state == POTENTIATE), .result(product));

  // What the memories take. The defaults are for the host's writes and for CLEAR.
  always_comb begin
    v_in = idle ? MEMBRANE_BITS'(data_in) : initial_v;
    fired_in = idle && data_in[0];
    weight_in = WEIGHT_BITS'(data_in);
    efficacy_in = idle ? EFFICACY_BITS'(data_in) : '0;
    sum_in = '0;
    trace_in = '0;
    gap_in = '1;
    case (state)
      FIRE: fired_in = fires;
      SPEND: efficacy_in = `FIT(EFFICACY_BITS, WIDE'(r) - product - WIDE'(one));
      RECOVER: efficacy_in = `FIT(EFFICACY_BITS, WIDE'(one) + product);
      FACILITATE: efficacy_in = `FIT(EFFICACY_BITS, WIDE'(utilisation) + product);
      REST, RELEASE, SCALE: efficacy_in = `FIT(EFFICACY_BITS, product);
      DELIVER: sum_in = sum + product;
      DEPRESS: weight_in = WEIGHT_BITS'(clamp(WIDE'(weight) - product, WIDE'(lower), WIDE'(upper)));
      POTENTIATE: weight_in = WEIGHT_BITS'(clamp(WIDE'(weight) + product, WIDE'(lower), WIDE'(upper)));
      LEAK: gap_in = fired ? GAP_BITS'(1) : &gap ? gap : gap + 1'b1;
      DIRECT: v_in = `FIT(MEMBRANE_BITS, fired ? WIDE'(v) - WIDE'(threshold) : leaked + WIDE'(bias) + product);
      PRE_DECAY, POST_DECAY: trace_in = `FIT(TRACE_BITS, product);
      default: ;
    endcase
  end

  always_ff @(posedge clock) begin
    carried <= efficacy_in;
    if (state == LEAK) leaked <= product;
  end

  // ---- Control. Going to READ_NEURON moves on to the next neuron, and READ_OFFSET from a synapse to the next.

  state_t after_synapse;
  logic last_neuron;
  assign after_synapse = offset == last_offset ? READ_NEURON : READ_OFFSET;
  assign last_neuron = y == last_y && x == last_x;

  always_comb
    case (state)
      IDLE: next = step || clear ? READ_NEURON : IDLE;
      READ_NEURON: next = pass == SENDING ? FIRE : pass == POTENTIATING ? RECALL : pass == UPDATING ? LEAK : CLEAR;
      FIRE: next = !fires ? READ_NEURON : depressing ? SPEND : READ_OFFSET;
      SPEND: next = RECOVER;
      RECOVER: next = REST;
      REST: next = FACILITATE;
      FACILITATE: next = RELEASE;
      RELEASE: next = SCALE;
      SCALE: next = READ_OFFSET;
      RECALL: next = fired ? READ_OFFSET : READ_NEURON;
      READ_OFFSET: next = READ_SYNAPSE;
      READ_SYNAPSE: next = pass == SENDING ? DELIVER : POTENTIATE;
      DELIVER: next = learning ? DEPRESS : after_synapse;
      DEPRESS, POTENTIATE: next = after_synapse;
      LEAK: next = DIRECT;
      DIRECT: next = PRE_DECAY;
      PRE_DECAY: next = POST_DECAY;
      default: next = READ_NEURON;
    endcase

  always_ff @(posedge clock) begin
    state <= next;
    if (next == READ_OFFSET) offset <= at_synapse ? offset + 1'b1 : '0;
    if (idle) begin
      {y, x} <= '0;
      pass   <= clear ? CLEARING : SENDING;
    end else if (next == READ_NEURON) begin
      x <= x == last_x ? '0 : x + 1'b1;
      if (x == last_x) y <= y == last_y ? '0 : y + 1'b1;
      if (last_neuron) pass <= pass == SENDING && learning ? POTENTIATING : UPDATING;
      if (last_neuron && (pass == UPDATING || pass == CLEARING)) state <= IDLE;
    end
    if (reset) state <= IDLE;
  end

  `undef FIT
  `undef RAM
endmodule
