// A Feistel cipher on two shares, which runs for as long as `load` is low. A round takes two cycles: the first stores
// the four terms of a domain-oriented AND, and the second sums them.
module domain_cipher #(parameter W = 16) (
  input clk, load, input [2*W-1:0] block0, block1, input [W-1:0] masks, output [2*W-1:0] result0, result1
);
  function [W-1:0] turn(input [W-1:0] x, input integer by);
    turn = {x, x} >> by;
  endfunction
  reg summing = 0;
  reg [W-1:0] left0 = 0, left1 = 0, right0 = 0, right1 = 0, inner0 = 0, inner1 = 0, cross0 = 0, cross1 = 0;
  always @(posedge clk) begin
    summing <= !load && !summing;
    inner0 <= left0 & turn(left0, 1) ^ right0;
    inner1 <= left1 & turn(left1, 1) ^ right1;
    cross0 <= left0 & turn(left1, 1) ^ masks;
    cross1 <= left1 & turn(left0, 1) ^ masks;
    if (load) {left0, right0, left1, right1} <= {block0, block1};
    else if (summing) {left0, right0, left1, right1} <= {inner0 ^ cross0, left0, inner1 ^ cross1, left1};
  end
  assign {result0, result1} = {left0, right0, left1, right1};
endmodule
