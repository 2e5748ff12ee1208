`default_nettype none

// The half of the sink that runs on the USB clock: power, HPD, AUX, the DPCD, the lock table and the latches.
module sink_control (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   tick,
    input  wire                   write,
    input  wire  [13:0]           write_address,
    input  wire  [31:0]           write_data,
    input  wire  [5:0]            sink_options,
    input  sink_pkg::panel_t      panel,

    input  wire  [7:0]            pins,
    input  wire  [4:0]            source_rate,
    input  wire  [31:0]           source_drive,
    input  wire                   aux_line,
    output logic                  aux_driving,
    output logic                  aux_level,
    output logic                  hpd,
    output logic [4:0]            link_rate,  // that the link's clock must have

    output logic                  clock_from_lane3,  // of the connector, and not from its lane 0
    input  wire                   link_clk,
    input  wire                   link_rst,
    input  wire                   usb_rst,
    output sink_pkg::settings_t   settings,  // these two are on the link's clock
    input  sink_pkg::link_state_t link_state,
    input  wire                   news_valid,
    input  sink_pkg::news_t       news,

    output message_pkg::status_t  status,
    output logic                  heard,
    output message_pkg::aux_t     request,
    output logic                  replied,
    output message_pkg::aux_t     reply,
    output logic                  calm
);
    // The two records that cross, as they are on this clock.
    sink_pkg::settings_t wanted;
    sink_pkg::link_state_t seen;

    logic [19:0] dpcd_address;
    logic [7:0] dpcd_data, dpcd_byte, dpcd_rate, poke_value;
    logic [4:0] lane_count;
    logic [31:0] lane_set;
    logic [16:0] link_status;
    logic [15:0] requests;
    logic [3:0] training_pattern, counting;
    logic [2:0] power_state;
    logic dpcd_read, dpcd_write, dpcd_writing, loading, ready, shows_black, shows_video, trained, current;
    logic frame_toggle_reg, aux_calm, panel_calm, script_calm;
    logic self_test, backlight, shows_self_test, hpd_low, hpd_high, aux_unlock, script_unlock, poke, poke_ready;
    logic [11:0] poke_index;
    logic [7:0] crossing_reg;
    logic [3:0] inverted_reg;
    logic filtered_line;

    // Self refresh and the latches.
    logic [31:0] conditions;
    logic [11:0] store_index, index;
    logic [7:0] store_value, own_mask, own_bits;
    logic [2:0] refresh_state;
    logic store, refresh_irq, link_may_stop, wants_buffer, wants_black, shows_buffer, video_reg;

    wire from_connector = (32'(sink_options) & wire_pkg::SINK_OPTIONS_CONNECTOR_LINK) != 0;
    wire untrained = (32'(sink_options) & wire_pkg::SINK_OPTIONS_UNTRAINED) != 0;
    wire live_source = from_connector && !untrained;
    wire connector_aux = (32'(sink_options) & wire_pkg::SINK_OPTIONS_CONNECTOR_AUX) != 0;
    wire training = training_pattern != 0;
    wire link_up = trained && !training;
    wire video_valid = video_reg && link_status[16] && current;
    wire [31:0] options = 32'(sink_options), levels = 32'(pins);
    wire powered = (levels & wire_pkg::PINS_VCCS90) != 0;
    wire wants_self_test = self_test
        || ((options & wire_pkg::SINK_OPTIONS_HAS_BIST) != 0 && (levels & wire_pkg::PINS_BIST_EN) != 0);
    wire cabc = powered && (options & wire_pkg::SINK_OPTIONS_HAS_CABC) != 0 && (levels & wire_pkg::PINS_CABC_EN) != 0;
    wire lit = powered
        && (levels & wire_pkg::PINS_LED_VCCS90) != 0
        && (backlight || (levels & wire_pkg::PINS_LED_EN) != 0);

    assign link_rate = !from_connector ? source_rate : powered && dpcd_rate < 32 ? dpcd_rate[4:0] : 5'd0;
    assign clock_from_lane3 = crossing_reg[1];
    assign wanted.live_source = live_source;
    assign wanted.wiring = {inverted_reg, crossing_reg};
    assign wanted.lanes_log = lane_count[2:1];
    assign calm = aux_calm && panel_calm && script_calm && !loading;

    assign status.link = link_status;
    assign status.video_valid = video_valid;
    assign status.shows_black = shows_black;
    assign status.shows_video = shows_video;
    assign status.shows_self_test = shows_self_test;
    assign status.cabc_on = cabc;
    assign status.backlight_on = lit;
    assign status.shows_buffer = shows_buffer;
    assign status.refresh_state = refresh_state;

    aux_filter filter (.clk, .rst, .line(aux_line), .filtered(filtered_line));

    aux_responder responder (
        .*,
        .ready(ready && !loading),
        .asleep(power_state == 3'd2),
        .line(connector_aux ? filtered_line : aux_line),
        .driving(aux_driving),
        .level(aux_level),
        .edid_write(write && write_address[13:10] == 4'(wire_pkg::REGISTER_EDID_TABLE >> 10)),
        .table_address(write_address[9:0]),
        .table_word(write_data),
        .fault_write(write && write_address[13:6] == 8'(wire_pkg::REGISTER_AUX_FAULT_TABLE >> 6)),
        .wake_delay(panel.wake_delay),
        .reply_delay(panel.reply_delay),
        .edid_length(panel.edid_length),
        .unlock(aux_unlock),
        .calm(aux_calm)
    );

    dpcd registers (
        .*,
        .table_write(write && write_address[13:12] == 2'(wire_pkg::REGISTER_DPCD_TABLE >> 12)),
        .table_address(write_address[11:0]),
        .table_entry(write_data[23:0]),
        .read(dpcd_read),
        .write(dpcd_write),
        .address(dpcd_address),
        .data(dpcd_data),
        .value(dpcd_byte),
        .link_rate(dpcd_rate),
        .rate_codes(panel.rate_codes),
        .counted_errors(wanted.counted_errors),
        .assr(wanted.assr),
        .decompresses(wanted.decompresses),
        .error_sums(seen.error_sums),
        .frame(seen.frame_toggle != frame_toggle_reg),
        .frame_crc(seen.frame_crc)
    );

    // On the connector the real drive levels cannot be known, so the DPCD's stand for them.
    lock_control lock (
        .*,
        .table_write(write && write_address[13:11] == 3'(wire_pkg::REGISTER_LOCK_TABLE >> 11)),
        .table_address(write_address[10:0]),
        .table_entry(write_data),
        .unlock(aux_unlock || script_unlock),
        .listening(powered && !loading && power_state != 3'd2 && power_state != 3'd5),
        .signal_rate(link_rate),
        .drive(from_connector ? lane_set : source_drive),
        .link_rate(dpcd_rate),
        .epoch(wanted.epoch),
        .may_recover(wanted.may_recover),
        .may_lock(wanted.may_lock),
        .error_thresholds(wanted.error_thresholds),
        .probing(wanted.probing),
        .live(seen.live),
        .lanes_epoch(seen.epoch),
        .saw_tps1(seen.saw_tps1),
        .saw_equalisation(seen.saw_equalisation),
        .lanes_aligned(seen.aligned)
    );

    sink_script script (
        .*,
        .table_write(write && write_address[13:8] == 6'(wire_pkg::REGISTER_SCRIPT_TABLE >> 8)),
        .table_address(write_address[7:0]),
        .table_word(write_data),
        .unlock(script_unlock),
        .calm(script_calm)
    );

    latches memory (
        .*,
        .table_write(write && write_address[13:5] == 9'(wire_pkg::REGISTER_LATCH_TABLE >> 5)),
        .table_address(write_address[4:0]),
        .table_word(write_data),
        .read(dpcd_read),
        .write(dpcd_write),
        .address(dpcd_address),
        .data(dpcd_data)
    );

    self_refresh_registers refresh (
        .*,
        .rst(usb_rst),
        .faults(conditions[panel.refresh_condition] ? panel.refresh_faults : 8'd0),
        .settings(wanted.refresh),
        .state(refresh_state),
        .errors(status.refresh_errors),
        .irq(refresh_irq)
    );

    panel_state state (
        .*,
        .refreshing(refresh_state != sink_pkg::INACTIVE),
        .black_delay(panel.black_delay),
        .hpd_delay(panel.hpd_delay),
        .video_delay(panel.video_delay),
        .calm(panel_calm)
    );

    value_crossing #($bits(wanted)) to_link (
        .in_clk(clk), .in_rst(usb_rst), .in(wanted),
        .out_clk(link_clk), .out_rst(link_rst), .out(settings)
    );

    value_crossing #($bits(seen)) from_link (
        .in_clk(link_clk), .in_rst(link_rst), .in(link_state),
        .out_clk(clk), .out_rst(usb_rst), .out(seen)
    );

    always_ff @(posedge clk) begin
        frame_toggle_reg <= seen.frame_toggle;
        if (news_valid) video_reg <= news.video_valid;
        if (write && 32'(write_address) == wire_pkg::REGISTER_CONNECTOR_WIRING) begin
            for (int lane = 0; lane < 4; lane++) begin
                crossing_reg[2*lane+:2] <= write_data[8*lane+:2];
                inverted_reg[lane] <= write_data[8*lane+3];
            end
        end
        if (usb_rst) video_reg <= 1'b0;
    end
endmodule

`default_nettype wire
