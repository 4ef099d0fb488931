// H writes the upper half of a large memory, and L reads and writes the lower half.
module halves (input clk, input turn, input [4:0] high_address, low_address, input [1:0] secret, data,
               output reg [1:0] shown = 0);
  reg [127:0] words[0:63];
  always @(posedge clk) begin
    words[turn ? {1'b1, high_address} : {1'b0, low_address}] <= turn ? secret : data;
    shown <= words[{1'b0, low_address}];
  end
endmodule
