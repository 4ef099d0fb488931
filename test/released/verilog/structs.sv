// Structs, an enumeration, a packed array, an interface and generate blocks.
package kinds;
  typedef enum logic [1:0] { EMPTY, PUBLIC, SECRET } state_t;
  typedef struct packed { state_t state; logic [1:0] data; } slot_t;
endpackage

interface link;
  kinds::slot_t slot;
endinterface

module stage (input clk, link from, link to);
  kinds::slot_t slot = '0;
  always_ff @(posedge clk) slot <= from.slot;
  assign to.slot = slot;
endmodule

module structs import kinds::*; (input clk, mine, input [1:0][1:0] words, output [1:0] out, output logic [1:0] seen);
  link a (), b (), c ();
  assign a.slot = mine ? '{SECRET, words[1]} : '{PUBLIC, words[0]};
  stage first (clk, a, b), second (clk, b, c);
  assign out = c.slot.state == PUBLIC ? c.slot.data : '0;
  for (genvar i = 0; i < 2; i++) begin
    logic sticky = 0;
    always_ff @(posedge clk) sticky <= sticky | out[i];
    assign seen[i] = sticky;
  end
endmodule
