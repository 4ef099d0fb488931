// A black box, a cut, an x and an assumption in the source.
module rom (input [1:0] at, output [1:0] q);
endmodule

module boxes (input clk, pick, input [1:0] at, output reg [1:0] out = 0);
  wire [1:0] q;
  reg [1:0] last = 0, digest = 0;
  reg picked = 0;
  rom keys (at, q);
  always @(posedge clk) begin
    assume (!(pick && picked));
    picked <= pick;
    last <= pick ? q : at == 3 ? 2'bx : at;
    digest <= digest + q;
    out <= picked && !pick ? digest : last;
  end
endmodule
