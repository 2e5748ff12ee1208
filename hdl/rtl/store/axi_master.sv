`default_nettype none

// Shares one AXI4 port of 128 bits among three readers and two writers; a lower number goes first. A port's number is
// its AXI id. Bursts are INCR with full-width beats and all strobes set, and responses are always accepted.
module axi_master (
    input  wire                        clk,
    input  wire                        rst,

    // Readers 0 to 2.
    input  store_pkg::read_request_t   list_request,
    output store_pkg::read_response_t  list_response,
    input  store_pkg::read_request_t   line_request,
    output store_pkg::read_response_t  line_response,
    input  store_pkg::read_request_t   readback_request,
    output store_pkg::read_response_t  readback_response,

    // Writers 0 and 1.
    input  store_pkg::write_request_t  capture_request,
    output store_pkg::write_response_t capture_response,
    input  store_pkg::write_request_t  upload_request,
    output store_pkg::write_response_t upload_response,

    output logic                       axi_arvalid,
    input  wire                        axi_arready,
    output logic [1:0]                 axi_arid,
    output logic [29:0]                axi_araddr,
    output logic [7:0]                 axi_arlen,
    input  wire                        axi_rvalid,
    input  wire  [1:0]                 axi_rid,
    input  wire  [127:0]               axi_rdata,
    output logic                       axi_awvalid,
    input  wire                        axi_awready,
    output logic [1:0]                 axi_awid,
    output logic [29:0]                axi_awaddr,
    output logic [7:0]                 axi_awlen,
    output logic                       axi_wvalid,
    input  wire                        axi_wready,
    output logic [127:0]               axi_wdata,
    output logic                       axi_wlast,
    input  wire                        axi_bvalid,
    input  wire  [1:0]                 axi_bid
);
    store_pkg::burst_t to_read, to_write;
    logic [127:0] fetched_reg;
    logic [3:0] left_reg;
    logic [2:0] fetched_valid_reg;
    logic [1:0] burst_done_reg;
    logic writing_reg;

    wire [2:0] fetch_valid = {readback_request.valid, line_request.valid, list_request.valid};
    wire [1:0] burst_valid = {upload_request.burst_valid, capture_request.burst_valid};
    wire [1:0] beat_valid = {upload_request.beat_valid, capture_request.beat_valid};
    wire [1:0] reader = fetch_valid[0] ? 2'd0 : fetch_valid[1] ? 2'd1 : 2'd2;
    wire writer = !burst_valid[0];
    wire can_begin = !writing_reg && !axi_awvalid;
    wire can_send = writing_reg && (!axi_wvalid || axi_wready);
    wire [2:0] fetch_ready = axi_arvalid ? 3'd0 : 3'd1 << reader;
    wire [1:0] burst_ready = can_begin ? 2'd1 << writer : 2'd0;
    wire [1:0] beat_ready = can_send ? 2'd1 << axi_awid[0] : 2'd0;

    assign to_read = fetch_valid[0] ? list_request.burst : fetch_valid[1] ? line_request.burst : readback_request.burst;
    assign to_write = writer ? upload_request.burst : capture_request.burst;

    assign list_response.ready = fetch_ready[0];
    assign list_response.beat_valid = fetched_valid_reg[0];
    assign list_response.beat = fetched_reg;

    assign line_response.ready = fetch_ready[1];
    assign line_response.beat_valid = fetched_valid_reg[1];
    assign line_response.beat = fetched_reg;

    assign readback_response.ready = fetch_ready[2];
    assign readback_response.beat_valid = fetched_valid_reg[2];
    assign readback_response.beat = fetched_reg;

    assign capture_response.burst_ready = burst_ready[0];
    assign capture_response.beat_ready = beat_ready[0];
    assign capture_response.burst_done = burst_done_reg[0];

    assign upload_response.burst_ready = burst_ready[1];
    assign upload_response.beat_ready = beat_ready[1];
    assign upload_response.burst_done = burst_done_reg[1];

    always_ff @(posedge clk) begin
        fetched_valid_reg <= axi_rvalid ? 3'd1 << axi_rid : 3'd0;
        if (axi_rvalid) fetched_reg <= axi_rdata;
        burst_done_reg <= axi_bvalid ? 2'd1 << axi_bid : 2'd0;

        if (axi_arvalid) begin
            axi_arvalid <= !axi_arready;
        end else if (fetch_valid != 0) begin
            axi_arvalid <= 1'b1;
            axi_arid <= reader;
            axi_araddr <= {to_read.address, 4'd0};
            axi_arlen <= 8'(to_read.more);
        end

        if (axi_awready) axi_awvalid <= 1'b0;
        if (axi_wready) axi_wvalid <= 1'b0;
        if (can_begin && burst_valid != 0) begin
            axi_awvalid <= 1'b1;
            axi_awid <= {1'b0, writer};
            axi_awaddr <= {to_write.address, 4'd0};
            axi_awlen <= 8'(to_write.more);
            {writing_reg, left_reg} <= {1'b1, to_write.more};
        end else if (can_send && beat_valid[axi_awid[0]]) begin
            {axi_wvalid, axi_wlast} <= {1'b1, left_reg == 0};
            axi_wdata <= axi_awid[0] ? upload_request.beat : capture_request.beat;
            left_reg <= left_reg - 1'b1;
            writing_reg <= left_reg != 0;
        end

        if (rst) {axi_arvalid, axi_awvalid, axi_wvalid, writing_reg, fetched_valid_reg, burst_done_reg} <= '0;
    end
endmodule

`default_nettype wire
