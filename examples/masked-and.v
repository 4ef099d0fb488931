// An AND of two secrets in two shares each. With FRESH = 0, the cross terms lack their random mask.
module masked_and #(parameter FRESH = 1) (
    input clk, x0, x1, y0, y1, mask,
    output z0, z1
);
  wire used = FRESH && mask;
  reg [1:0] same = 0, mixed = 0;
  assign {z1, z0} = same ^ mixed;

  always @(posedge clk) begin
    same  <= {x1 & y1, x0 & y0};
    mixed <= {x1 & y0 ^ used, x0 & y1 ^ used};
  end
endmodule
