// A toy cipher of two rounds. With TROJAN = 1, the idle output shows the key once a block has been sent.
module cipher #(parameter TROJAN = 0) (
    input clk, start,
    input [3:0] text,
    output reg done = 0,
    output [3:0] out
);
  reg [3:0] key, half = 0, held = 0;
  reg running = 0, used = 0;
  wire [3:0] result = {half[2:0], half[3]} + 4'd5;
  assign out = done ? held : TROJAN && used ? key : 0;

  always @(posedge clk) begin
    key <= key;
    running <= start;
    done <= running;
    if (start) half <= text + key;
    if (running) held <= result;
    if (done) used <= 1;
  end
endmodule
