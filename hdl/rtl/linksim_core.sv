`default_nettype none

// LinkSim's gateware without any vendor's primitives: an eDP sink, a source to drive it, and the wire protocol of
// docs/reference/wire-protocol.md on an FT601's bus. The three clocks are unrelated.
module linksim_core #(
    // Bit n is set if the transceivers can do n x 0.27 Gb/s.
    parameter [31:0] RATES = 32'h7FFFFFC0
) (
    input  wire          reset,  // asynchronous; hold it for eight cycles of every clock

    // The FT601's own 100 MHz.
    input  wire          usb_clk,
    input  wire          ft_rxf_n,
    input  wire          ft_txe_n,
    output logic         ft_oe_n,
    output logic         ft_rd_n,
    output logic         ft_wr_n,
    input  wire  [31:0]  ft_data_in,
    output logic [31:0]  ft_data_out,
    output logic         ft_drive,

    // A fortieth of link_rate, or any of those rates while link_rate is 0. It may pause, but must never glitch.
    input  wire          link_clk,
    output logic [4:0]   link_rate,       // on usb_clk, in 0.27 Gb/s
    output logic         uses_connector,  // on usb_clk: link_clk must be recovered from the connector's lane 0
    output logic         clock_from_lane3,  // on usb_clk: or rather from its lane 3
    input  wire  [159:0] rx_raw,          // on link_clk: 40 unaligned bits for each lane, the first lowest
    input  wire  [3:0]   rx_live,         // on link_clk: the lane has a signal at link_rate

    // The connector's slow signals, which are asynchronous. The pins are bits 7:0 of Pins.
    input  wire          aux_in,
    output logic         aux_out,
    output logic         aux_drive,
    output logic         hpd_out,
    input  wire  [7:0]   pins_in,

    // For Probe: the ids of the board's and the core's sources, the BoardSignals that the board has, and their
    // levels, which are asynchronous.
    input  wire  [63:0]  gateware_id,
    input  wire  [31:0]  board_wired,
    input  wire  [23:0]  board_signals,

    // The line store, 1 GiB: the rest of AXI4 is constant, as axi_master says.
    input  wire          mem_clk,
    output logic         axi_arvalid,
    input  wire          axi_arready,
    output logic [1:0]   axi_arid,
    output logic [29:0]  axi_araddr,
    output logic [7:0]   axi_arlen,
    input  wire          axi_rvalid,
    input  wire  [1:0]   axi_rid,
    input  wire  [127:0] axi_rdata,
    output logic         axi_awvalid,
    input  wire          axi_awready,
    output logic [1:0]   axi_awid,
    output logic [29:0]  axi_awaddr,
    output logic [7:0]   axi_awlen,
    output logic         axi_wvalid,
    input  wire          axi_wready,
    output logic [127:0] axi_wdata,
    output logic         axi_wlast,
    input  wire          axi_bvalid,
    input  wire  [1:0]   axi_bid,

    // For simulation, on usb_clk. On a board, tie hurry low.
    input  wire          hurry,
    output logic         may_hurry,  // nothing is going on but a long wait
    output logic         idle,       // nothing is left to do until the host sends more
    output logic [63:0]  now
);
    logic usb_rst, link_rst, mem_rst, hello, tick, clearing;

    // Commands, events and registers.
    message_pkg::answer_t answer;
    message_pkg::aux_t aux_request, aux_reply, request, reply;
    message_pkg::counters_t counters;
    message_pkg::link_event_t link_event;
    message_pkg::link_write_t link_write;
    message_pkg::status_t status;
    message_pkg::transmitter_t transmitter;
    logic [31:0] command_word, event_word, credit, write_data, pwm_high, pwm_low, drive;
    logic [15:0] aux_timeout;
    logic [13:0] write_address;
    logic [7:0] wanted_pins, source_pins, connector_pins, pins_reg;
    logic [5:0] sink_options;
    logic [4:0] source_rate;
    logic [3:0] show_serial;
    logic command_valid, command_ready, event_room, event_valid, credit_due, credit_sent;
    logic answer_due, answer_sent, write, playable, playing;
    logic link_valid, link_ready, link_event_valid, link_event_ready, aux_start, aux_done, heard, replied, hpd;
    logic master_level, sink_level, sink_driving, connector_line, streams_idle;
    logic queue_empty, sequencer_idle, collector_idle, waiting, calm;

    // The probe.
    message_pkg::probed_t probed;
    logic [1:0] probe_actions;
    logic probe_start, probe_done, started_late, probe_drives_aux, probe_aux_level, probe_raises_hpd;

    // The sink's two halves, and the store's clients.
    sink_pkg::panel_t panel;
    sink_pkg::settings_t settings;
    sink_pkg::link_state_t link_state;
    sink_pkg::news_t news;
    store_pkg::read_request_t list_request, line_request, readback_request;
    store_pkg::read_response_t list_response, line_response, readback_response;
    store_pkg::write_request_t capture_request, upload_request;
    store_pkg::write_response_t capture_response, upload_response;

    wire restart = usb_rst || hello;
    wire connector_aux = (32'(sink_options) & wire_pkg::SINK_OPTIONS_CONNECTOR_AUX) != 0;
    wire from_connector_pins = (32'(sink_options) & wire_pkg::SINK_OPTIONS_CONNECTOR_PINS) != 0;
    wire frame_sent = link_event_valid && link_event_ready && link_event.kind == link_pkg::EVENT_SENT;
    wire news_valid = link_event_valid && link_event_ready && link_event.kind == link_pkg::EVENT_NEWS;
    wire [31:0] link_word = link_event.word;

    assign news = link_word[$bits(news)-1:0];
    assign uses_connector = (32'(sink_options) & wire_pkg::SINK_OPTIONS_CONNECTOR_LINK) != 0;
    assign aux_out = probe_drives_aux ? probe_aux_level : sink_level;
    assign aux_drive = (sink_driving && connector_aux) || probe_drives_aux;
    assign hpd_out = (hpd && connector_aux) || probe_raises_hpd;
    assign idle = streams_idle && collector_idle && queue_empty && sequencer_idle;
    assign may_hurry = streams_idle
        && collector_idle
        && waiting
        && calm
        && link_rate == 0
        && (32'(wanted_pins) & wire_pkg::PINS_LED_PWM) == 0;

    synchronizer usb_reset (.clk(usb_clk), .in(reset), .out(usb_rst));
    synchronizer link_reset (.clk(link_clk), .in(reset), .out(link_rst));
    synchronizer mem_reset (.clk(mem_clk), .in(reset), .out(mem_rst));
    synchronizer #(9) connector (.clk(usb_clk), .in({aux_in, pins_in}), .out({connector_line, connector_pins}));

    board_clock clock (.clk(usb_clk), .rst(clearing), .hurry, .now, .tick);

    host_port host (.*, .clk(usb_clk), .rst(usb_rst));

    sequencer #(RATES) commands (
        .*,
        .clk(usb_clk),
        .rst(restart),
        .in_valid(command_valid),
        .in_ready(command_ready),
        .in_word(command_word),
        .idle(sequencer_idle),
        .show_begun(frame_sent && link_event.serial == show_serial)
    );

    event_collector collector (
        .*,
        .clk(usb_clk),
        .rst(usb_rst),
        .muted(clearing),
        .pins({hpd, pins_reg}),
        .link_valid(link_event_valid),
        .link_ready(link_event_ready),
        .link_kind(link_event.kind),
        .room(event_room),
        .out_valid(event_valid),
        .out_word(event_word),
        .idle(collector_idle)
    );

    control_registers registers (
        .*,
        .clk(usb_clk),
        .rst(restart),
        .address(write_address),
        .data(write_data),
        .pins(wanted_pins),
        .rate(source_rate)
    );

    board_probe probe (
        .*,
        .clk(usb_clk),
        .rst(restart),
        .start(probe_start),
        .actions(probe_actions),
        .done(probe_done),
        .report(probed),
        .drives_aux(probe_drives_aux),
        .aux_level(probe_aux_level),
        .raises_hpd(probe_raises_hpd)
    );

    pin_driver driver (.clk(usb_clk), .wanted(wanted_pins), .pwm_high, .pwm_low, .pins(source_pins));

    aux_master master (
        .clk(usb_clk),
        .rst(restart),
        .tick,
        .timeout(aux_timeout),
        .start(aux_start),
        .request(aux_request),
        .done(aux_done),
        .reply(aux_reply),
        .level(master_level),
        .line(sink_level && !connector_aux)
    );

    sink_control sink (
        .*, .clk(usb_clk), .rst(restart), .pins(pins_reg), .source_drive(drive),
        .aux_line(connector_aux ? connector_line : master_level), .aux_driving(sink_driving), .aux_level(sink_level)
    );

    link_domain link (
        .*, .clk(link_clk), .rst(link_rst), .connector_raw(rx_raw), .connector_live(rx_live),
        .write_valid(link_valid), .write_ready(link_ready),
        .out_valid(link_event_valid), .out_ready(link_event_ready), .out_event(link_event),
        .usb_playing(playing), .usb_counters(counters)
    );

    axi_master memory (.*, .clk(mem_clk), .rst(mem_rst));

    always_ff @(posedge usb_clk) pins_reg <= from_connector_pins ? connector_pins : source_pins;
endmodule

`default_nettype wire
