// Raises `base` to the power `key`, modulo 256, by squaring and multiplying. The key's top bit comes first.
module power (
    input clk,
    input start,
    input [3:0] key,
    input [7:0] base,
    output reg done = 0,
    output reg [7:0] result = 0
);
  reg [3:0] bits = 0;  // The rest of the key.
  reg [2:0] left = 0;  // How many bits that is.
  reg [7:0] factor = 0;
  reg multiply = 0;

  // A bit that is 0 needs no multiplication, so it is finished after the squaring.
  wire finished = multiply || !bits[3];

  always @(posedge clk) begin
    done <= 0;
    if (left != 0) begin
      if (!multiply) result <= result * result;
      else if (bits[3]) result <= result * factor;
      multiply <= !finished;
      if (finished) begin
        bits <= bits << 1;
        left <= left - 1;
        done <= left == 1;
      end
    end else if (start) begin
      bits <= key;
      left <= 4;
      factor <= base;
      result <= 1;
    end
  end
endmodule
