`default_nettype none

// PSR1 and PSR2: the states of DPCD 2008h, which frames go into the panel's own buffer, and the errors. It runs on the
// link's clock because a packet may come just before its lines. self_refresh_registers is its other half.
module self_refresh (
    input  wire                          clk,
    input  wire                          rst,
    input  sink_pkg::refresh_settings_t  settings,
    input  sink_pkg::buffer_t            buffer,

    input  wire                          heard,
    input  wire                          spoiled,
    input  sink_pkg::vsc_t               vsc,

    input  wire                          frame_begins,
    input  wire                          frame_ends,
    input  wire                          video_valid,
    input  wire                          checked,  // the frame that ended went into the buffer, and has this CRC
    input  wire  [47:0]                  crc,

    output logic                         buffers,  // a frame that began now would go into the buffer
    output sink_pkg::place_t             place,    // three clocks behind the packet
    output sink_pkg::news_t              news
);
    sink_pkg::psr_configuration_t configuration;
    sink_pkg::psr_errors_t errors_reg;
    sink_pkg::vsc_t packet_reg;
    logic [47:0] expected_reg;
    logic [25:0] offset_reg;
    logic [16:0] top_reg;
    logic [17:0] lines_reg;
    logic [15:0] setup_left_reg;
    logic [3:0] frames_leaving_reg, exit_frames_reg;
    logic [2:0] state_reg;
    logic on_reg, microsecond_reg, heard_reg, resynchronised_reg, expects_reg;

    // What becomes of the frames that follow an entry.
    logic skips_reg, misses_reg, stuck_reg, set_up_reg;

    // The frame on the link is the one that was to be stored.
    logic taking_reg;

    wire [31:0] faults = 32'(settings.faults);
    wire dead = (faults & wire_pkg::SELF_REFRESH_FAULTS_DEAD) != 0;
    wire sticks = (faults & wire_pkg::SELF_REFRESH_FAULTS_STUCK) != 0;
    wire stale_if_early = (faults & wire_pkg::SELF_REFRESH_FAULTS_STALE_IF_EARLY) != 0;
    wire misplaces = (faults & wire_pkg::SELF_REFRESH_FAULTS_MISPLACES_UPDATES) != 0;
    wire fails_after_update = (faults & wire_pkg::SELF_REFRESH_FAULTS_FAILS_AFTER_UPDATE) != 0;
    wire crc_fails = (faults & wire_pkg::SELF_REFRESH_FAULTS_CRC_ERROR) != 0;

    wire entering = state_reg == sink_pkg::ENTERING;
    wire updating = state_reg == sink_pkg::UPDATING;
    wire leaving = state_reg == sink_pkg::LEAVING;
    wire listens = on_reg && state_reg != sink_pkg::FAILED && !dead;
    wire selective = configuration.psr2 && packet_reg.flags.selective;
    wire takes = updating || (entering && !skips_reg && !stuck_reg);
    wire took = frame_ends && taking_reg && (entering || updating);
    wire [3:0] frames_left = frames_leaving_reg + 1'b1;
    wire unused = &{1'b0, configuration.irq_on_crc_error, configuration.link_stays_up, lines_reg[16]};

    assign configuration = settings.configuration;
    assign buffers = takes && (updating || (set_up_reg && !misses_reg));

    assign news.resynchronised = resynchronised_reg;
    assign news.heard_packet = heard_reg;
    assign news.errors = errors_reg;
    assign news.exit_frames = exit_frames_reg;
    assign news.last_flags = packet_reg.flags;
    assign news.state = state_reg;
    assign news.video_valid = video_valid;

    always_ff @(posedge clk) begin
        top_reg <= selective ? 17'(packet_reg.top) + 17'(configuration.early_update_packet && misplaces) : 17'd0;
        offset_reg <= 26'(top_reg[15:0]) * 26'(buffer.stride);
        lines_reg <= 18'(buffer.lines) - 18'(top_reg);
        place.address <= buffer.address + offset_reg;
        place.stride <= buffer.stride;
        place.lines <= lines_reg[17] ? 16'd0 : lines_reg[15:0];
    end

    always_ff @(posedge clk) begin
        {errors_reg, heard_reg, resynchronised_reg} <= '0;
        on_reg <= configuration.on && buffer.lines != 0;

        // The first microsecond is a part of one, so a packet that is just in time is never taken to be late.
        microsecond_reg <= settings.microsecond;
        if (settings.microsecond != microsecond_reg && !set_up_reg) begin
            setup_left_reg <= setup_left_reg - 1'b1;
            set_up_reg <= setup_left_reg == 1;
        end

        if (frame_begins) {taking_reg, skips_reg} <= {takes, 1'b0};
        if (frame_ends) begin
            taking_reg <= 1'b0;
            expects_reg <= took && configuration.checks_crc && packet_reg.flags.has_crc;
            expected_reg <= packet_reg.crc;
        end
        if (took) state_reg <= selective && fails_after_update ? sink_pkg::FAILED : sink_pkg::ACTIVE;
        if (checked && expects_reg) errors_reg.crc <= crc != expected_reg || crc_fails;

        // An exit takes a frame at least.
        if (frame_ends && leaving) begin
            frames_leaving_reg <= frames_left;
            if (frames_left >= buffer.exit_frames) begin
                {resynchronised_reg, exit_frames_reg} <= {1'b1, frames_left};
                state_reg <= sink_pkg::INACTIVE;
            end
        end

        if (spoiled && listens) errors_reg.packet <= 1'b1;
        if (heard && listens) begin
            {heard_reg, packet_reg} <= {1'b1, vsc};
            if (!vsc.flags.active) begin
                if (entering) state_reg <= sink_pkg::INACTIVE;
                if (state_reg == sink_pkg::ACTIVE || updating) begin
                    frames_leaving_reg <= 4'd0;
                    state_reg <= sink_pkg::LEAVING;
                end
            end else if (state_reg == sink_pkg::INACTIVE || leaving) begin
                skips_reg <= configuration.captures_second_frame;
                misses_reg <= leaving && stale_if_early;
                stuck_reg <= sticks;
                setup_left_reg <= buffer.setup_microseconds;
                set_up_reg <= buffer.setup_microseconds == 0;
                taking_reg <= 1'b0;
                state_reg <= sink_pkg::ENTERING;
            end else if (state_reg == sink_pkg::ACTIVE && vsc.flags.updates_buffer) begin
                taking_reg <= 1'b0;
                state_reg <= sink_pkg::UPDATING;
            end
        end

        if (!on_reg || rst) begin
            state_reg <= sink_pkg::INACTIVE;
        end else if (!settings.trained && (entering || updating) && !stuck_reg) begin
            errors_reg.storage <= 1'b1;
            state_reg <= sink_pkg::ACTIVE;
        end
    end
endmodule

`default_nettype wire
