`default_nettype none

// The sink connector's four lanes and the link's clock. Each lane's elastic buffer takes its bits to link_clk,
// which works without clock correction because a source sends all lanes from one clock.
module link_receiver (
    input  wire          refclk,       // 135 MHz, straight from its input buffer
    input  wire          control_clk,  // the same, on the global network
    input  wire          control_rst,
    input  wire  [3:0]   rx_p,
    input  wire  [3:0]   rx_n,
    output logic         locked,       // on control_clk, as are the next two
    output logic [3:0]   pll_locked,
    output logic [3:0]   receiver_ready,

    input  wire          core_reset,   // asynchronous
    input  wire          usb_clk,
    input  wire  [4:0]   link_rate,
    input  wire          uses_connector,
    input  wire          clock_from_lane3,  // it may change only while the connector is not in use

    output wire          link_clk,
    output logic [159:0] rx_raw,
    output logic [3:0]   rx_live
);
    logic [159:0] raw;
    logic [63:0] drp_read_data;
    logic [15:0] drp_write_data;
    logic [8:0] drp_address;
    logic [6:0] request;
    logic [3:0] drp_enable, drp_ready, cpll_locked, locked_seen, reset_done;
    logic [3:0] done_seen, buffer_error, buffer_reset, local_clk, recovered_clk;
    logic drp_write, cpll_reset, tx_reset, rx_reset, user_ready, select_local;
    logic select_recovered, receiving, enable, heard, usb_rst, request_rst;

    logic from_lane3, clock_lane_live_reg;
    wire qpll_clk, qpll_refclk, lane_clk;

    wire unused = &{1'b0, local_clk[3:1], recovered_clk[2:1]};
    assign locked = &locked_seen;
    assign {pll_locked, receiver_ready} = {locked_seen, done_seen};

    // While the core is in reset the request reads as rate 0, which gives it the local clock.
    synchronizer usb_reset (.clk(usb_clk), .in(core_reset), .out(usb_rst));

    synchronizer #(10) to_control (
        .clk(control_clk),
        .in({core_reset, cpll_locked, reset_done, clock_lane_live_reg}),
        .out({request_rst, locked_seen, done_seen, heard})
    );

    synchronizer #(2) to_link (.clk(link_clk), .in({request[6], receiving}), .out({from_lane3, enable}));

    value_crossing #(7) requests (
        .in_clk(usb_clk), .in_rst(usb_rst), .in({clock_from_lane3, uses_connector, link_rate}),
        .out_clk(control_clk), .out_rst(request_rst), .out(request)
    );

    rate_control control (
        .*,
        .clk(control_clk),
        .rst(control_rst),
        .rate(request[4:0]),
        .uses_connector(request[5]),
        .reset_done(&done_seen)
    );

    gtx_common quad (.*);

    // A reversed link of one or two lanes leaves lane 0 without a signal. This buffer switches without waiting for its
    // clocks, which may be stopped; link_buffer does not pass it on at that time.
    BUFGCTRL lane_buffer (
        .I0(recovered_clk[0]), .S0(!request[6]), .CE0(1'b1), .IGNORE0(1'b1),
        .I1(recovered_clk[3]), .S1(request[6]), .CE1(1'b1), .IGNORE1(1'b1), .O(lane_clk)
    );

    // The select pins are the ones that may change at any moment without a glitch. With neither high, the clock pauses.
    BUFGCTRL link_buffer (
        .I0(local_clk[0]), .S0(select_local), .CE0(1'b1), .IGNORE0(1'b0),
        .I1(lane_clk), .S1(select_recovered), .CE1(1'b1), .IGNORE1(1'b0), .O(link_clk)
    );

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        gtx_lane #(.MAKES_CLOCKS(lane == 0)) transceiver (
            .refclk, .qpll_clk, .qpll_refclk,
            .rx_p(rx_p[lane]),
            .rx_n(rx_n[lane]),
            .cpll_reset, .tx_reset, .rx_reset, .user_ready,
            .cpll_locked(cpll_locked[lane]),
            .local_clk(local_clk[lane]),
            .recovered_clk(recovered_clk[lane]),
            .link_clk,
            .raw(raw[40*lane+:40]),
            .reset_done(reset_done[lane]),
            .buffer_error(buffer_error[lane]),
            .buffer_reset(buffer_reset[lane]),
            .drp_clk(control_clk),
            .drp_enable(drp_enable[lane]),
            .drp_write(drp_write && drp_enable[lane]),
            .drp_address, .drp_write_data,
            .drp_ready(drp_ready[lane]),
            .drp_read_data(drp_read_data[16*lane+:16])
        );

        lane_monitor monitor (
            .clk(link_clk),
            .enable,
            .clock_good(lane == (from_lane3 ? 3 : 0) || clock_lane_live_reg),
            .raw(rx_raw[40*lane+:40]),
            .reset_done(reset_done[lane]),
            .buffer_error(buffer_error[lane]),
            .buffer_reset(buffer_reset[lane]),
            .live(rx_live[lane])
        );
    end

    always_ff @(posedge link_clk) begin
        rx_raw <= raw;
        clock_lane_live_reg <= from_lane3 ? rx_live[3] : rx_live[0];
    end
endmodule

`default_nettype wire
