// Raises a message to a stored key, modulo 251, by square-and-multiply. A multiplication takes a cycle only where the
// key has a 1, so the time until `done` gives away how many it has. With CONSTANT_TIME = 1 every bit takes two cycles.
module modexp #(parameter CONSTANT_TIME = 0) (
    input clk,
    input start,
    input [7:0] message,
    output reg [7:0] result = 0,
    output reg done = 0
);
  localparam IDLE = 0, SQUARE = 1, MULTIPLY = 2;

  reg [7:0] key;  // No start value: the policy lets H pick it.
  reg [7:0] base = 0;
  reg [2:0] position = 0;
  reg [1:0] state = IDLE;

  wire [15:0] product = result * (state == SQUARE ? result : base);

  always @(posedge clk) begin
    done <= 0;
    if (state == IDLE) begin
      if (start) begin
        state <= SQUARE;
        position <= 7;
        base <= message;
        result <= 1;
      end
    end else begin
      if (state == SQUARE || key[position]) result <= product % 251;
      if (state == SQUARE && (key[position] || CONSTANT_TIME)) state <= MULTIPLY;
      else begin
        position <= position - 1;
        state <= position == 0 ? IDLE : SQUARE;
        done <= position == 0;
      end
    end
  end
endmodule
