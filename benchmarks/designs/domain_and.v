// A domain-oriented AND that stands up to ORDER probes. Each pair of domains has a mask, and with REUSE = 1 they all have one.
module domain_and #(parameter ORDER = 1, REUSE = 0, parameter SHARES = ORDER + 1) (
  input clk, input [SHARES-1:0] a, b, input [SHARES*SHARES-1:0] masks, output [SHARES-1:0] product
);
  for (genvar i = 0; i < SHARES; i = i + 1) begin : domain
    wire [SHARES-1:0] mask;
    for (genvar j = 0; j < SHARES; j = j + 1)
      assign mask[j] = i == j ? 1'b0 : masks[REUSE ? 0 : i < j ? SHARES * i + j : SHARES * j + i];
    reg [SHARES-1:0] terms = 0;
    always @(posedge clk) terms <= {SHARES{a[i]}} & b ^ mask;
    assign product[i] = ^terms;
  end
endmodule
