// Asynchronous resets of both polarities, in a unit whose time does not depend on its operand.
module timer (input clk, clear, start, output reg [1:0] left);
  always @(posedge clk or posedge clear)
    if (clear) left <= 0;
    else if (start) left <= 3;
    else if (left != 0) left <= left - 1;
endmodule

module resets (input clk, rst_n, start, input [2:0] operand, output [2:0] shown, output busy);
  wire [1:0] left;
  reg [2:0] work;
  reg clean;
  timer t (clk, !rst_n, start, left);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      work <= 5;
      clean <= 1;
    end else if (start) begin
      work <= operand;
      clean <= 0;
    end else if (left == 1) begin
      work <= 2;
      clean <= 1;
    end else if (busy) work <= work << 1;
  assign busy = left != 0;
  assign shown = busy ? 3'd0 : work;
endmodule
