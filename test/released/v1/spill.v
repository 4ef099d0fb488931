// L can read the word of a large memory that H writes.
module spill (input clk, input turn, input [4:0] high_address, low_address, input [1:0] secret, data,
               output reg [1:0] shown = 0);
  reg [127:0] words[0:63];
  always @(posedge clk) begin
    words[turn ? {1'b1, high_address} : {1'b0, low_address}] <= turn ? secret : data;
    shown <= words[low_address + 6'd1];
  end
endmodule
