// Compares a PIN with a guess, whose digits it asks a bus for one by one. With PAUSE = 1, a wrong digit costs a cycle.
module pin #(parameter PAUSE = 0) (
    input clk, rst, start, ack,
    input [7:0] pin,
    input [1:0] digit,
    output request, busy,
    output reg wrong
);
  reg [2:0] left;
  reg waiting, pausing;
  wire [1:0] at = left - 3'd1;
  wire differs = digit != pin[2*at+:2];
  assign busy = left != 0;
  assign request = busy && !waiting && !pausing;

  always @(posedge clk)
    if (rst) {left, waiting, pausing, wrong} <= 0;
    else if (!busy) begin
      if (start) {left, wrong} <= {3'd4, 1'b0};
    end else if (ack) {left, waiting, pausing, wrong} <= {left - 3'd1, 1'b0, PAUSE && differs, wrong || differs};
    else {waiting, pausing} <= {waiting || request, 1'b0};
endmodule
