`default_nettype none

// Everything on the link's clock: the source, the loopback channel and the sink, with their crossings to the USB clock.
module link_domain (
    input  wire          clk,
    input  wire          rst,
    input  wire  [159:0] connector_raw,
    input  wire  [3:0]   connector_live,
    input  wire  [15:0]  settings,
    input  wire  [127:0] thresholds,
    output logic [12:0]  lane_state,
    output logic [63:0]  error_sums,
    output logic [48:0]  last_crc,

    input  wire          usb_clk,
    input  wire          usb_rst,
    input  wire          write_valid,
    output logic         write_ready,
    input  wire  [5:0]   write_address,
    input  wire  [31:0]  write_data,
    output logic         out_valid,
    input  wire          out_ready,
    output logic [1:0]   out_kind,
    output logic [3:0]   out_serial,
    output logic [31:0]  out_word,
    output logic         usb_playing,
    output logic [223:0] usb_counters,

    input  wire          mem_clk,
    input  wire          mem_rst,
    output logic [1:0]   fetch_valid,
    input  wire  [1:0]   fetch_ready,
    output logic [59:0]  fetch,
    input  wire  [1:0]   fetched_valid,
    input  wire  [127:0] fetched,
    output logic         burst_valid,
    input  wire          burst_ready,
    output logic [29:0]  burst,
    output logic         beat_valid,
    input  wire          beat_ready,
    output logic [127:0] beat,
    input  wire          burst_done
);
    logic [287:0] show_attributes, attributes;
    logic [223:0] counters;
    logic [159:0] codes, looped, raw_reg, report;
    logic [129:0] plan;
    logic [31:0] data, show_id, id, wiring, flip_frame, flip_symbol, error_seed;
    logic [29:0] show_list;
    logic [25:0] capture_first, capture_second;
    logic [15:0] capture_lines;
    logic [11:0] flip_bits, capture_stride;
    logic [5:0] address;
    logic [3:0] serial, looped_live, live_reg;
    logic [2:0] training;
    logic [1:0] lanes_log;
    logic write, restart, clear, transmitting, enhanced, assr, video, show, flip_arm, from_connector, untrained;
    logic playing, frame_begins, underrun, attributes_received, reported;

    async_fifo #(38, 5) writes (
        .in_clk(usb_clk), .in_rst(usb_rst), .in_valid(write_valid), .in_ready(write_ready), .in_data({write_address, write_data}),
        .out_clk(clk), .out_rst(rst), .out_valid(write), .out_ready(1'b1), .out_data({address, data})
    );

    link_registers registers (.*, .attributes(show_attributes));
    link_source source (.*);
    loopback_channel channel (.*, .rst(clear), .in(codes), .out(looped), .live(looped_live));
    link_sink sink (.*, .raw(raw_reg), .live(live_reg));
    link_events events (.*);
    value_crossing #(225) to_usb (.in_clk(clk), .in_rst(rst), .in({playing, counters}), .out_clk(usb_clk), .out_rst(usb_rst), .out({usb_playing, usb_counters}));

    always_ff @(posedge clk) {live_reg, raw_reg} <= from_connector ? {connector_live, connector_raw} : {looped_live, looped};
endmodule

`default_nettype wire
