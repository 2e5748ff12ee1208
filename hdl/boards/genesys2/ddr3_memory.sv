`default_nettype none

// The board's 1 GiB of DDR3 behind the part of AXI4 that the core uses.
// The memory runs at 1600 MT/s, and mem_clk at 200 MHz.
module ddr3_memory (
    input  wire          sys_clk_p,
    input  wire          sys_clk_n,
    input  wire          rst,  // asynchronous
    output wire          mem_clk,
    output wire          calibrated,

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
    inout  wire  [3:0]   ddr3_dqs_n,

    input  wire          axi_arvalid,
    output wire          axi_arready,
    input  wire  [1:0]   axi_arid,
    input  wire  [29:0]  axi_araddr,
    input  wire  [7:0]   axi_arlen,
    output wire          axi_rvalid,
    output wire  [1:0]   axi_rid,
    output wire  [127:0] axi_rdata,
    input  wire          axi_awvalid,
    output wire          axi_awready,
    input  wire  [1:0]   axi_awid,
    input  wire  [29:0]  axi_awaddr,
    input  wire  [7:0]   axi_awlen,
    input  wire          axi_wvalid,
    output wire          axi_wready,
    input  wire  [127:0] axi_wdata,
    input  wire          axi_wlast,
    output wire          axi_bvalid,
    output wire  [1:0]   axi_bid
);
    // Marking a burst modifiable lets the controller pack pairs of beats into its own 256 bits.
    localparam [2:0] SIXTEEN_BYTES = 3'd4;
    localparam [1:0] INCR = 2'b01;
    localparam [3:0] MODIFIABLE = 4'b0011;

    wire [11:0] unused_temperature;
    wire [8:0] unused;
    wire mem_rst;
    logic running_reg;

    ddr3_mig controller (
        .sys_clk_p, .sys_clk_n,
        .sys_rst(rst),
        .ui_clk(mem_clk),
        .ui_clk_sync_rst(mem_rst),
        .aresetn(running_reg),
        .init_calib_complete(calibrated),
        .app_sr_req(1'b0),
        .app_ref_req(1'b0),
        .app_zq_req(1'b0),
        .ddr3_addr, .ddr3_ba, .ddr3_ras_n, .ddr3_cas_n, .ddr3_we_n, .ddr3_reset_n, .ddr3_ck_p, .ddr3_ck_n,
        .ddr3_cke, .ddr3_cs_n, .ddr3_odt, .ddr3_dm, .ddr3_dq, .ddr3_dqs_p, .ddr3_dqs_n,
        .s_axi_arvalid(axi_arvalid),
        .s_axi_arready(axi_arready),
        .s_axi_arid(axi_arid),
        .s_axi_araddr(axi_araddr),
        .s_axi_arlen(axi_arlen),
        .s_axi_rvalid(axi_rvalid),
        .s_axi_rid(axi_rid),
        .s_axi_rdata(axi_rdata),
        .s_axi_awvalid(axi_awvalid),
        .s_axi_awready(axi_awready),
        .s_axi_awid(axi_awid),
        .s_axi_awaddr(axi_awaddr),
        .s_axi_awlen(axi_awlen),
        .s_axi_wvalid(axi_wvalid),
        .s_axi_wready(axi_wready),
        .s_axi_wdata(axi_wdata),
        .s_axi_wlast(axi_wlast),
        .s_axi_bvalid(axi_bvalid),
        .s_axi_bid(axi_bid),
        .s_axi_arsize(SIXTEEN_BYTES),
        .s_axi_arburst(INCR),
        .s_axi_arcache(MODIFIABLE),
        .s_axi_arlock(1'b0),
        .s_axi_arprot(3'd0),
        .s_axi_arqos(4'd0),
        .s_axi_awsize(SIXTEEN_BYTES),
        .s_axi_awburst(INCR),
        .s_axi_awcache(MODIFIABLE),
        .s_axi_awlock(1'b0),
        .s_axi_awprot(3'd0),
        .s_axi_awqos(4'd0),
        .s_axi_wstrb(16'hFFFF),
        .s_axi_rready(1'b1),
        .s_axi_bready(1'b1),
        .s_axi_rresp(unused[1:0]),
        .s_axi_bresp(unused[3:2]),
        .s_axi_rlast(unused[4]),
        .mmcm_locked(unused[5]),
        .app_sr_active(unused[6]),
        .app_ref_ack(unused[7]),
        .app_zq_ack(unused[8]),
        .device_temp(unused_temperature)
    );

    always_ff @(posedge mem_clk) running_reg <= !mem_rst;
endmodule

`default_nettype wire
