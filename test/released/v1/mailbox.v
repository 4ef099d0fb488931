// A word is shown only once its tag says that it is public.
module mailbox (input clk, input is_secret, input [1:0] secret, data, output reg [1:0] shown = 0);
  reg tagged_secret = 0;
  reg [1:0] word = 0;
  reg awake = 0;
  always @(posedge clk) begin
    awake <= !awake;
    tagged_secret <= is_secret;
    word <= is_secret ? secret : data;
    if (awake && !tagged_secret) shown <= word;
  end
endmodule
