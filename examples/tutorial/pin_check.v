// Compares a guess with a PIN of four digits, one digit per cycle, the lowest first.
module pin_check (
    input clk,
    input start,
    input [15:0] pin,
    input [15:0] guess,
    output reg done = 0,
    output reg accepted = 0
);
  reg [15:0] mismatch = 0;  // The digits still to be looked at. A correct one is 0.
  reg [2:0] left = 0;       // How many they are.

  wire wrong = mismatch[3:0] != 0;
  wire stop = left == 1 || wrong;

  always @(posedge clk) begin
    done <= 0;
    if (left != 0) begin
      mismatch <= mismatch >> 4;
      left <= stop ? 0 : left - 1;
      done <= stop;
      if (wrong) accepted <= 0;
    end else if (start) begin
      mismatch <= pin ^ guess;
      left <= 4;
      accepted <= 1;
    end
  end
endmodule
