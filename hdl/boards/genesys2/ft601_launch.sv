`default_nettype none

// Registers for the I/O cells, which start high: no strobe is active, and no pad is driven. They are primitives so
// that equal ones are not merged, since each cell needs its own.
module ft601_launch #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    for (genvar i = 0; i < WIDTH; i++) begin : bits
        (* IOB = "TRUE" *) FDRE #(.INIT(1'b1)) register (.C(clk), .CE(1'b1), .R(1'b0), .D(in[i]), .Q(out[i]));
    end
endmodule

`default_nettype wire
