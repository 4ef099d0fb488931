// A seed goes through one add-rotate-xor round a cycle, and after R of them pads a word. H sees the seed.
module arx_pad #(parameter W = 16, R = 6) (
  input clk, input [2*W-1:0] secret, input [2*W-1:0] noise, output reg [2*W-1:0] cipher = 0, output reg [2*W-1:0] seed = 0
);
  reg [W-1:0] x = 0, y = 0;
  reg [3:0] round = 0;
  wire [W-1:0] sum = {x[0], x[W-1:1]} + y;
  always @(posedge clk) begin
    round <= round == R + 1 ? 0 : round + 1;
    if (round == 0) {x, y, seed} <= {noise, noise};
    else if (round <= R) {x, y} <= {sum, sum ^ {y[W-2:0], y[W-1]}};
    else cipher <= secret ^ {x, y};
  end
endmodule
