// Compares a four-digit guess with a stored PIN, one digit per cycle. It gives up at the first wrong digit, so the
// time until `done` tells how many digits were right. With CONSTANT_TIME = 1 it always takes four cycles.
module pin_check #(parameter CONSTANT_TIME = 0) (
    input clk,
    input start,
    input [15:0] guess,
    output reg done = 0,
    output reg unlocked = 0
);
  reg [15:0] pin;  // No start value: the policy lets H pick it.
  reg [15:0] entered = 0;
  reg [1:0] digit = 0;
  reg busy = 0, right = 0;

  wire same = entered[4*digit +: 4] == pin[4*digit +: 4];

  always @(posedge clk) begin
    done <= 0;
    if (busy) begin
      digit <= digit + 1;
      right <= right && same;
      if (digit == 3 || (!same && !CONSTANT_TIME)) begin
        busy <= 0;
        done <= 1;
        unlocked <= right && same;
      end
    end else if (start) begin
      entered <= guess;
      digit <= 0;
      busy <= 1;
      right <= 1;
    end
  end
endmodule
