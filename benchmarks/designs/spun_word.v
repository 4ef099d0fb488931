// A padded word is rotated by a random amount that nobody sees. H sees the pad, and must cancel all of it.
module spun_word #(parameter A = 5) (
  input clk, input [(1<<A)-1:0] secret, input [(1<<A)-1:0] noise, input [A-1:0] amount,
  output reg [(1<<A)-1:0] out = 0, output reg [(1<<A)-1:0] pad = 0
);
  localparam W = 1 << A;
  reg ready = 0;
  wire [2*W-1:0] twice = {2{secret ^ pad}} >> amount;
  always @(posedge clk) begin
    {ready, pad} <= {1'b1, noise};
    if (ready) out <= twice[W-1:0];
  end
endmodule
