`default_nettype none

// The FT601's pins. The chip wants its inputs held for half a cycle, so each of the core's outputs is launched again
// from its I/O cell, later within the same cycle. Transfers are whole words, so the byte enables are driven high and
// never read.
module ft601_pads (
    input  wire         ft_clk,
    inout  wire  [31:0] ft_data,
    inout  wire  [3:0]  ft_be,
    output wire         ft_oe_n,
    output wire         ft_rd_n,
    output wire         ft_wr_n,
    output wire         ft_siwu_n,
    output wire         ft_reset_n,

    input  wire         control_clk,
    input  wire         rst,
    output wire         usb_clk,
    input  wire         core_oe_n,
    input  wire         core_rd_n,
    input  wire         core_wr_n,
    input  wire         ft_drive,
    input  wire  [31:0] ft_data_out,
    output wire  [31:0] ft_data_in
);
    wire launch_clk;
    wire [35:0] released;
    wire [31:0] word;
    wire [3:0] unused_enables;
    logic running_reg = 1'b0;

    always_ff @(posedge control_clk) running_reg <= !rst;

    assign {ft_siwu_n, ft_reset_n} = {1'b1, running_reg};

    ft601_clocks clocks (.ft_clk, .control_clk, .usb_clk, .launch_clk);

    ft601_launch #(3) strobes (
        .clk(launch_clk), .in({core_oe_n, core_rd_n, core_wr_n}), .out({ft_oe_n, ft_rd_n, ft_wr_n})
    );
    ft601_launch #(32) words (.clk(launch_clk), .in(ft_data_out), .out(word));
    ft601_launch #(36) releases (.clk(launch_clk), .in({36{!ft_drive}}), .out(released));

    for (genvar i = 0; i < 32; i++) begin : data
        IOBUF pad (.IO(ft_data[i]), .I(word[i]), .T(released[i]), .O(ft_data_in[i]));
    end

    for (genvar i = 0; i < 4; i++) begin : enables
        IOBUF pad (.IO(ft_be[i]), .I(1'b1), .T(released[32+i]), .O(unused_enables[i]));
    end
endmodule

`default_nettype wire
