// A queue of four bytes, and a checker that follows one byte through it.
// With DEPTH 5 the queue accepts a byte too many, and overwrites the oldest.

module queue #(parameter DEPTH = 4) (
    input clock, push, pop,
    input [7:0] in,
    output [7:0] out,
    output pushed, popped,
    output reg [2:0] head, tail
);
  initial {head, tail} = 0;
  reg [7:0] cells[0:3];
  wire [2:0] count = tail - head;
  assign pushed = push && count != DEPTH;
  assign popped = pop && count != 0;
  assign out = cells[head[1:0]];

  always @(posedge clock) begin
    if (pushed) cells[tail[1:0]] <= in;
    tail <= tail + pushed;
    head <= head + popped;
  end
endmodule

module top #(parameter DEPTH = 4) (input clock, push, pop, follow, input [7:0] in);
  wire [7:0] out;
  wire [2:0] head, tail;
  wire pushed, popped;
  queue #(.DEPTH(DEPTH)) dut (clock, push, pop, in, out, pushed, popped, head, tail);

  reg following = 0;
  reg [2:0] position;
  reg [7:0] expected;
  wire [2:0] count = tail - head;
  wire arrived = following && head == position;

  always @(posedge clock) begin
    if (!following && follow && pushed) begin
      following <= 1;
      position <= tail;
      expected <= in;
    end
    if (arrived && popped) following <= 0;
  end

  always @* begin
`ifdef ONLY_COUNT
    assert (count <= 4);
`else
    if (arrived) assert (out == expected);
`endif
    cover (arrived && out == 8'hd3 && head == 2);
  end
endmodule
