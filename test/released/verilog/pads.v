// A one-time pad that is drawn a cycle ahead.
module pads (input clk, send, input [1:0] secret, coin, output reg [1:0] out = 0);
  reg [1:0] pad;
  reg sent = 0;
  always @(posedge clk) begin
    pad <= coin;
    sent <= send;
    out <= send && !sent ? secret + pad : 2'd0;
  end
endmodule
