// Sends a secret bit under a mask, which is made of two fair coins.
module mask (
    input clk, secret, r1, r2,
    output reg sent = 0
);
  always @(posedge clk) sent <= secret ^ (r1 & r2);
endmodule
