// A memory with one port. What is read appears one cycle after its address, as in a block RAM.
module spikefix_ram #(
    parameter int WIDTH = 16,
    parameter int ADDRESS_BITS = 10
) (
    input  logic                    clock,
    input  logic [ADDRESS_BITS-1:0] address,
    input  logic                    write,
    input  logic [       WIDTH-1:0] in,
    output logic [       WIDTH-1:0] out
);
  logic [WIDTH-1:0] words[2**ADDRESS_BITS];

  always_ff @(posedge clock) begin
    if (write) words[address] <= in;
    out <= words[address];
  end
endmodule
