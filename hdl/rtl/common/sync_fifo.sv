`default_nettype none

// A FIFO on one clock. The writer must not write more words than there is room for.
module sync_fifo #(
    parameter WIDTH = 32,
    parameter DEPTH_LOG = 10,
    parameter ROOM = 32
) (
    input  wire              clk,
    input  wire              rst,
    input  wire              in_valid,
    input  wire  [WIDTH-1:0] in_data,
    output logic             has_room,  // for ROOM words, as of the clock before
    output logic             out_valid,
    input  wire              out_ready,
    output logic [WIDTH-1:0] out_data,
    output logic             empty
);
    logic [DEPTH_LOG-1:0] write_reg, read_reg;
    logic read, fetching;

    wire [DEPTH_LOG-1:0] level = write_reg - read_reg;
    assign empty = write_reg == read_reg && !fetching && !out_valid;

    fifo_memory #(WIDTH, DEPTH_LOG) storage (
        .in_clk(clk), .write(in_valid), .write_address(write_reg), .in_data,
        .out_clk(clk), .out_rst(rst), .available(write_reg != read_reg), .read_address(read_reg),
        .read, .fetching, .out_valid, .out_ready, .out_data
    );

    always_ff @(posedge clk) begin
        if (in_valid) write_reg <= write_reg + 1'b1;
        if (read) read_reg <= read_reg + 1'b1;
        has_room <= level < DEPTH_LOG'(2**DEPTH_LOG - ROOM - 2);
        if (rst) begin
            write_reg <= '0;
            read_reg <= '0;
        end
    end
endmodule

`default_nettype wire
