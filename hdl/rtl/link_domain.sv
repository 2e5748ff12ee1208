`default_nettype none

// Everything on the link's clock: the source, the loopback channel and the sink, with their crossings to the USB clock.
module link_domain (
    input  wire                        clk,
    input  wire                        rst,
    input  wire  [159:0]               connector_raw,
    input  wire  [3:0]                 connector_live,
    input  sink_pkg::settings_t        settings,
    output sink_pkg::link_state_t      link_state,

    input  wire                        usb_clk,
    input  wire                        usb_rst,
    input  wire                        write_valid,
    output logic                       write_ready,
    input  message_pkg::link_write_t   link_write,
    output logic                       out_valid,
    input  wire                        out_ready,
    output message_pkg::link_event_t   out_event,
    output logic                       usb_playing,
    output message_pkg::counters_t     usb_counters,

    input  wire                        mem_clk,
    input  wire                        mem_rst,
    output store_pkg::read_request_t   list_request,
    input  store_pkg::read_response_t  list_response,
    output store_pkg::read_request_t   line_request,
    input  store_pkg::read_response_t  line_response,
    output store_pkg::write_request_t  capture_request,
    input  store_pkg::write_response_t capture_response
);
    message_pkg::link_write_t written;
    message_pkg::counters_t counters;
    message_pkg::frame_received_t report;
    source_pkg::frame_t to_show;
    source_pkg::cable_t cable;
    sink_pkg::capture_t capture;
    sink_pkg::buffer_t buffer;
    sink_pkg::packet_part_t part;
    sink_pkg::news_t news;
    logic [287:0] attributes;
    logic [159:0] codes, looped, raw_reg;
    logic [31:0] id, error_seed;
    logic [3:0] serial, looped_live, live_reg;
    logic [2:0] training;
    logic [1:0] lanes_log, segments_log;
    logic write, restart, clear, transmitting, enhanced, assr, video, show, flip_arm, from_connector, untrained;
    logic sending, frame_begins, underrun, attributes_received, finishing, reported, buffer_overrun, part_valid;

    wire [7:0] crossing = settings.wiring.crossing;
    wire [3:0] inverted = settings.wiring.inverted;

    async_fifo #($bits(written), 5) writes (
        .in_clk(usb_clk), .in_rst(usb_rst), .in_valid(write_valid), .in_ready(write_ready), .in_data(link_write),
        .out_clk(clk), .out_rst(rst), .out_valid(write), .out_ready(1'b1), .out_data(written)
    );

    link_registers registers (.*);
    link_source source (.*);
    loopback_channel channel (.*, .rst(clear), .in(codes), .out(looped), .live(looped_live));
    link_sink sink (.*, .raw(raw_reg), .live(live_reg));
    link_events events (.*, .underrun(underrun || buffer_overrun));

    value_crossing #(1 + $bits(counters)) to_usb (
        .in_clk(clk), .in_rst(rst), .in({sending, counters}),
        .out_clk(usb_clk), .out_rst(usb_rst), .out({usb_playing, usb_counters})
    );

    always_ff @(posedge clk) begin
        {live_reg, raw_reg} <= {looped_live, looped};
        if (from_connector) begin
            for (int lane = 0; lane < 4; lane++) begin
                for (int from = 0; from < 4; from++) begin
                    if (crossing[2*lane+:2] == 2'(lane ^ from)) begin
                        live_reg[lane] <= connector_live[from];
                        raw_reg[40*lane+:40] <= connector_raw[40*from+:40] ^ {40{inverted[lane]}};
                    end
                end
            end
        end
    end
endmodule

`default_nettype wire
