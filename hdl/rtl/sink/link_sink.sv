`default_nettype none

// The half of the sink that runs on the link's clock: from raw bits to frames. sink_control is the other half.
module link_sink (
    input  wire                          clk,
    input  wire                          rst,
    input  wire                          clear,
    input  sink_pkg::settings_t          settings,
    input  wire                          untrained,
    input  wire  [1:0]                   segments_log,
    input  wire  [31:0]                  error_seed,
    input  wire  [159:0]                 raw,
    input  wire  [3:0]                   live,
    input  sink_pkg::capture_t           capture,
    input  sink_pkg::buffer_t            buffer,

    output sink_pkg::link_state_t        link_state,
    output message_pkg::counters_t       counters,
    output logic                         attributes_received,
    output logic [287:0]                 attributes,
    output logic                         finishing,
    output logic                         reported,
    output message_pkg::frame_received_t report,
    output logic                         buffer_overrun,
    output logic                         part_valid,
    output sink_pkg::packet_part_t       part,
    output sink_pkg::news_t              news,

    input  wire                          mem_clk,
    input  wire                          mem_rst,
    output store_pkg::write_request_t    capture_request,
    input  store_pkg::write_response_t   capture_response
);
    sink_pkg::place_t buffer_place;
    sink_pkg::vsc_t vsc;
    logic [143:0] skewed, symbols;
    logic [127:0] bytes;
    logic [47:0] frame_crc_reg;
    logic [15:0] lags;
    logic [7:0] id;
    logic [3:0] saw_tps1, saw_equalisation, forget_reg, locked_reg, in_use_reg;
    logic [3:0] is_data, is_chunk_end, is_control, opens_attributes, opens_packet, is_end;
    logic [2:0] epoch_reg, settled_epoch_reg;
    logic [1:0] id_slot, link_lanes_log_reg;
    logic frame_toggle_reg, aligned, lose_reg, stopped_reg, line_begins, line_ends;
    logic id_valid, other_seed, enhanced, slipped, silent, video_valid;
    logic heard, spoiled, buffers, frame_begins, frame_ends;

    wire [1:0] lanes_log = settings.lanes_log;
    wire decompresses = settings.decompresses;
    wire [3:0] probing = settings.probing;
    // A real source may glitch as its pattern begins, so its lanes are measured only after that.
    wire unsettled = settings.live_source && (saw_equalisation & in_use_reg) != in_use_reg;
    wire unused = &{1'b0, settings.wiring};
    wire new_epoch = settings.epoch != epoch_reg;

    assign link_state.epoch = settled_epoch_reg;
    assign link_state.live = live;
    assign link_state.saw_tps1 = saw_tps1;
    assign link_state.saw_equalisation = saw_equalisation;
    assign link_state.aligned = aligned;
    assign link_state.frame_toggle = frame_toggle_reg;
    assign link_state.frame_crc = frame_crc_reg;

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        logic [39:0] noisy;
        logic looks_inverted;

        assign counters.lags[8*lane+:8] = {3'd0, looks_inverted, lags[4*lane+:4]};

        bit_errors #(32'h3C6EF372 * (lane + 1)) cable (
            .clk,
            .seed(error_seed),
            .threshold(settings.error_thresholds[32*lane+:32]),
            .in(raw[40*lane+:40]),
            .out(noisy)
        );

        lane_receiver receiver (
            .clk,
            .rst(clear),
            .forget(forget_reg[lane]),
            .hunt(!locked_reg[lane] && in_use_reg[lane] && live[lane]),
            .live_source(settings.live_source),
            .probing(probing[lane]),
            .looks_inverted,
            .counting(locked_reg[lane]),
            .counted(settings.counted_errors),
            .raw(noisy),
            .symbols(skewed[36*lane+:36]),
            .saw_tps1(saw_tps1[lane]),
            .saw_equalisation(saw_equalisation[lane]),
            .errors(counters.symbol_errors[32*lane+:32]),
            .counted_errors(link_state.error_sums[16*lane+:16])
        );
    end

    lane_deskew deskew (
        .clk,
        .rst(clear),
        .lose(lose_reg),
        .within_patterns(settings.live_source),
        .in_use(in_use_reg),
        .in(skewed),
        .out(symbols),
        .aligned, .lags
    );

    deframer stream (.*, .rst(stopped_reg), .assr(settings.assr), .in_use(in_use_reg));

    // Where the lanes are several links, the first alone gives the MSA and the packets.
    attributes_receiver msa (
        .*,
        .rst(stopped_reg),
        .lanes_log(link_lanes_log_reg),
        .opens(opens_attributes),
        .received(attributes_received)
    );

    packet_receiver packets (.*, .rst(stopped_reg), .lanes_log(link_lanes_log_reg), .opens(opens_packet));
    vsc_receiver refresh_packets (.*);

    self_refresh refresh (
        .*,
        .rst(clear),
        .settings(settings.refresh),
        .checked(reported && report.flags.buffered && report.flags.decoded),
        .crc(report.crc),
        .place(buffer_place)
    );

    frame_checker frames (
        .*,
        .stopped(stopped_reg),
        .attributes_width({attributes[175:168], attributes[183:176]}),
        .misc0(attributes[271:264]),
        .ids(counters.ids),
        .other_seed_ids(counters.other_seed_ids)
    );

    always_ff @(posedge clk) begin
        in_use_reg <= lanes_log[1] ? 4'hF : lanes_log[0] ? 4'h3 : 4'h1;
        link_lanes_log_reg <= lanes_log > segments_log ? lanes_log - segments_log : 2'd0;
        {settled_epoch_reg, epoch_reg} <= {epoch_reg, settings.epoch};
        forget_reg <= clear || silent || new_epoch ? 4'hF : ~(settings.may_recover & live);
        lose_reg <= clear || silent || slipped || new_epoch || unsettled
            || (settings.may_recover & live & in_use_reg) != in_use_reg;
        locked_reg <= live & in_use_reg & (untrained && aligned ? 4'hF : saw_equalisation & settings.may_lock);
        stopped_reg <= !aligned || (locked_reg & in_use_reg) != in_use_reg;

        if (reported && report.flags.decoded) begin
            frame_toggle_reg <= !frame_toggle_reg;
            frame_crc_reg <= report.crc;
        end
        if (rst) {frame_toggle_reg, frame_crc_reg} <= '0;
    end
endmodule

`default_nettype wire
