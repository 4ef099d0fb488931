// A gated clock, a latch and a falling edge.
module latches (input clk, enable, mine, input [1:0] key, data, output [1:0] out);
  reg open, owned = 0;
  reg [1:0] bus = 0, held = 0, late = 0;
  always @* if (!clk) open = enable;
  wire gated = clk & open;
  always @(posedge gated) begin
    bus <= mine ? key : data;
    owned <= mine;
  end
  always @* if (clk) held = owned ? 2'd0 : bus;
  always @(negedge clk) late <= late + held;
  assign out = late;
endmodule
