// A nonlinear shift register on three shares, with no fresh mask. The bit that leaves keeps the shares uniform.
module shifter #(parameter W = 6, UNIFORM = 1) (input clk, load, input [W-1:0] d0, d1, d2);
  reg [W-1:0] s0 = 0, s1 = 0, s2 = 0;
  function [W-1:0] step(input [W-1:0] own, x, y);
    step = {own[W-2:0], own[W-1] & UNIFORM[0] ^ x[0] & x[1] ^ x[0] & y[1] ^ y[0] & x[1]};
  endfunction
  always @(posedge clk) {s0, s1, s2} <= load ? {d0, d1, d2} : {step(s0, s1, s2), step(s1, s2, s0), step(s2, s0, s1)};
endmodule
