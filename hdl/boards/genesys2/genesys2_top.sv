`default_nettype none

// LinkSim on a Digilent Genesys 2 with an FTDI UMFT601X-B card, as docs/reference/genesys2.md describes.
module genesys2_top #(
    parameter [63:0] GATEWARE_ID = 64'd0  // build.tcl sets it
) (
    input  wire          sys_clk_p,
    input  wire          sys_clk_n,
    input  wire          button_n,
    output wire  [7:0]   led,

    input  wire          ft_clk,
    inout  wire  [31:0]  ft_data,
    inout  wire  [3:0]   ft_be,
    input  wire          ft_rxf_n,
    input  wire          ft_txe_n,
    output wire          ft_oe_n,
    output wire          ft_rd_n,
    output wire          ft_wr_n,
    output wire          ft_siwu_n,
    output wire          ft_reset_n,

    input  wire          dp_refclk_p,
    input  wire          dp_refclk_n,
    input  wire  [3:0]   dp_rx_p,
    input  wire  [3:0]   dp_rx_n,
    input  wire          dp_aux_in_p,
    input  wire          dp_aux_in_n,
    output wire          dp_aux_out_p,
    output wire          dp_aux_out_n,
    inout  wire          dp_hpd,
    input  wire  [7:0]   pins_in,

    output wire  [14:0]  ddr3_addr,
    output wire  [2:0]   ddr3_ba,
    output wire          ddr3_ras_n,
    output wire          ddr3_cas_n,
    output wire          ddr3_we_n,
    output wire          ddr3_reset_n,
    output wire  [0:0]   ddr3_ck_p,
    output wire  [0:0]   ddr3_ck_n,
    output wire  [0:0]   ddr3_cke,
    output wire  [0:0]   ddr3_cs_n,
    output wire  [0:0]   ddr3_odt,
    output wire  [3:0]   ddr3_dm,
    inout  wire  [31:0]  ddr3_dq,
    inout  wire  [3:0]   ddr3_dqs_p,
    inout  wire  [3:0]   ddr3_dqs_n
);
    // The rows of rate_table: 1.62, 2.16, 2.7, 3.24, 4.32 and 5.4 Gb/s.
    localparam [31:0] RATES = 32'h00111540;

    wire refclk, control_clk, usb_clk, link_clk, mem_clk;
    wire control_rst, core_reset, calibrated, locked, unused_half_refclk;
    wire ft_drive, uses_connector, aux_in, aux_out, aux_drive, unused_may_hurry, unused_idle;
    wire core_oe_n, core_rd_n, core_wr_n;
    wire clock_from_lane3;
    wire [159:0] rx_raw;
    wire [63:0] unused_now;
    wire [31:0] ft_data_in, ft_data_out;
    wire [4:0] link_rate;
    wire [3:0] rx_live, pll_locked, receiver_ready;
    wire hpd_out, hpd_in, started_late;

    wire [127:0] axi_rdata, axi_wdata;
    wire [29:0] axi_araddr, axi_awaddr;
    wire [7:0] axi_arlen, axi_awlen;
    wire [1:0] axi_arid, axi_rid, axi_awid, axi_bid;
    wire axi_arvalid, axi_arready, axi_rvalid, axi_awvalid, axi_awready, axi_wvalid, axi_wready, axi_wlast, axi_bvalid;

    // In the order of BoardSignals. This board has them all.
    wire [23:0] board_signals =
        {rx_live, receiver_ready, pll_locked, started_late, calibrated, hpd_in, aux_in, pins_in};
    wire [31:0] board_wired = 32'hFFFFFF | wire_pkg::BOARD_SIGNALS_CLOCKS | wire_pkg::BOARD_SIGNALS_REAL_TIME;

    assign led = {rx_live, hpd_out, !core_reset, locked, calibrated};

    // The reference also clocks the resets and the rate control, because it is the one clock that never stops.
    IBUFDS_GTE2 reference (.I(dp_refclk_p), .IB(dp_refclk_n), .CEB(1'b0), .O(refclk), .ODIV2(unused_half_refclk));
    BUFG control_buffer (.I(refclk), .O(control_clk));

    // The board joins these two pairs.
    IBUFDS aux_input (.I(dp_aux_in_p), .IB(dp_aux_in_n), .O(aux_in));
    OBUFTDS aux_output (.I(aux_out), .T(!aux_drive), .O(dp_aux_out_p), .OB(dp_aux_out_n));

    // Always driven, and read back so that the self-test can find a short.
    IOBUF hpd_pad (.IO(dp_hpd), .I(hpd_out), .T(1'b0), .O(hpd_in));

    board_reset resets (.*);
    ft601_pads usb (.*, .rst(control_rst));
    link_receiver receiver (.*, .rx_p(dp_rx_p), .rx_n(dp_rx_n));
    ddr3_memory memory (.*, .rst(control_rst));

    linksim_core #(.RATES(RATES)) core (
        .*,
        .reset(core_reset),
        .ft_oe_n(core_oe_n),
        .ft_rd_n(core_rd_n),
        .ft_wr_n(core_wr_n),
        .gateware_id(GATEWARE_ID),
        .hurry(1'b0),
        .may_hurry(unused_may_hurry),
        .idle(unused_idle),
        .now(unused_now)
    );
endmodule

`default_nettype wire
