// Multiplies by shifting and adding. In its fast mode, it stops as soon as the rest of b is zero.
module multiplier (
    input clk, rst, start, fast,
    input [7:0] a, b,
    output busy,
    output reg [15:0] product
);
  reg [15:0] addend;
  reg [7:0] rest;
  reg [3:0] steps;
  reg hurried;
  assign busy = steps != 0;

  always @(posedge clk)
    if (rst) steps <= 0;
    else if (busy) begin
      if (rest[0]) product <= product + addend;
      addend <= addend << 1;
      rest   <= rest >> 1;
      steps  <= hurried && rest == 0 ? 0 : steps - 1;
    end else if (start) begin
      {product, addend, rest} <= {16'd0, 8'd0, a, b};
      {steps, hurried} <= {4'd8, fast};
    end
endmodule
