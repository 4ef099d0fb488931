// An accumulator machine with one bus for instructions and data. An instruction is an opcode and an operand of 5 bits.
module processor (
    input clk, rst_n, ready,
    input [7:0] rdata,
    output valid, fetching,
    output [4:0] address
);
  localparam LOAD = 0, ADD = 1, XOR = 2, JUMP = 3, SHIFT = 4, BRANCH = 5;
  localparam FETCH = 0, EXECUTE = 1, SHIFTING = 2;
  reg [1:0] state;
  reg [2:0] op, distance;
  reg [4:0] pc, operand;
  reg [7:0] acc;

  assign fetching = state == FETCH;
  assign valid = fetching || state == EXECUTE && op != JUMP && op != BRANCH;
  // While the bus is idle, it shows the accumulator.
  assign address = fetching ? pc : valid ? operand : acc[4:0];

  always @(posedge clk)
    if (!rst_n) {state, pc} <= 0;
    else if (fetching) begin
      if (ready) {op, operand, pc, state} <= {rdata, pc + 5'd1, 2'd1};
    end else if (state == SHIFTING) begin
      if (distance == 0) state <= FETCH;
      else {acc, distance} <= {acc << 1, distance - 3'd1};
    end else if (ready || !valid) begin
      state <= op == SHIFT ? SHIFTING : FETCH;
      case (op)
        LOAD: acc <= rdata;
        ADD: acc <= acc + rdata;
        XOR: acc <= acc ^ rdata;
        JUMP: pc <= operand;
        SHIFT: distance <= rdata[2:0];
        BRANCH: if (acc == 0) pc <= operand;
      endcase
    end
endmodule
