// Two clocks, and a leak across them.
module clocks (input write_clk, read_clk, key, output reg out = 0);
  reg held = 0;
  reg [1:0] sync = 0;
  always @(posedge write_clk) held <= key;
  always @(posedge read_clk) {out, sync} <= {sync, held};
endmodule
