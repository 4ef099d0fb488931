// Pads wait in a queue until L asks for a word to be sent. H may see each pad as it enters, or once it has been spent.
module pad_queue #(parameter W = 32, A = 2) (
  input clk, input [W-1:0] secret, input [W-1:0] noise, input send,
  output reg [W-1:0] cipher = 0, output reg [W-1:0] entered = 0, output reg [W-1:0] spent = 0
);
  reg [(W<<A)-1:0] pads = 0;
  reg [A:0] head = 0, tail = 0;
  wire empty = head == tail, full = (head ^ tail) == 1 << A;
  always @(posedge clk) begin
    if (!full) {pads[tail[A-1:0]*W +: W], entered, tail} <= {noise, noise, tail + 1'b1};
    if (send && !empty) {cipher, spent, head} <= {secret ^ pads[head[A-1:0]*W +: W], pads[head[A-1:0]*W +: W], head + 1'b1};
  end
endmodule
