// A domain-oriented AND of two secrets in two shares each. FRESH = 0 leaves out the mask, and REGISTERS = 0 the registers.
module masked_and #(parameter FRESH = 1, REGISTERS = 1) (
    input clk, x0, x1, y0, y1, mask,
    output z0, z1
);
  wire used = FRESH && mask;
  wire [1:0] same = {x1 & y1, x0 & y0};
  wire [1:0] mixed = {x1 & y0 ^ used, x0 & y1 ^ used};

  if (REGISTERS) begin : stage
    reg [1:0] kept_same = 0, kept_mixed = 0;
    always @(posedge clk) {kept_same, kept_mixed} <= {same, mixed};
    assign {z1, z0} = kept_same ^ kept_mixed;
  end else assign {z1, z0} = same ^ mixed;
endmodule
