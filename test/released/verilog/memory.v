// A tagged memory, of which L may read only the words that it wrote itself.
module memory (input clk, write, secret, input [1:0] at, data, key, output reg [1:0] out = 0);
  reg [1:0] words [0:3];
  reg [3:0] hidden = 0;
  always @(posedge clk) begin
    if (write) begin
      words[at] <= secret ? key : data;
      hidden[at] <= secret;
    end
    out <= hidden[at] ? 2'd0 : words[at];
  end
endmodule
