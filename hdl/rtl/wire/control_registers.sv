`default_nettype none

// The registers that the USB clock domain needs. The link's domain keeps its own, in link_registers.
module control_registers (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       write,
    input  wire  [13:0]               address,
    input  wire  [31:0]               data,

    output logic [7:0]                pins,
    output logic [31:0]               pwm_high,
    output logic [31:0]               pwm_low,
    output message_pkg::transmitter_t transmitter,
    output logic [4:0]                rate,  // 0 while the transmitter is off
    output logic [31:0]               drive,  // as it reaches the sink's lanes
    output logic [15:0]               aux_timeout,
    output logic                      playable,  // the video registers, on this transmitter
    output logic [5:0]                sink_options,
    output sink_pkg::panel_t          panel
);
    logic [7:0] crossing_reg;
    logic [13:0] line_words_reg;
    logic [15:0] active_symbols_reg;
    logic [5:0] in_range_reg;
    logic [1:0] segments_log_reg;

    wire [2:0] lanes = transmitter.link[10:8];
    wire [31:0] sent_drive = transmitter.drive;
    wire [2:0] link_lanes = lanes >> segments_log_reg;
    wire [17:0] framing = link_lanes == 4 ? 11 : link_lanes == 2 ? 14 : 20;
    wire [15:0] attributes = link_lanes == 4 ? 12 : link_lanes == 2 ? 21 : 39;
    wire [19:0] four_rates = {data[28:24], data[20:16], data[12:8], data[4:0]};

    assign rate = lanes == 1 || lanes == 2 || lanes == 4 ? transmitter.link[4:0] : 5'd0;

    always_ff @(posedge clk) begin
        playable <= rate != 0
            && &in_range_reg
            && active_symbols_reg >= attributes
            && 18'(active_symbols_reg) + framing <= {2'b00, line_words_reg, 2'b00};
        for (int lane = 0; lane < 4; lane++) drive[8*lane+:8] <= sent_drive[8*2'(2'(lane)^crossing_reg[2*lane+:2])+:8];

        if (write) begin
            case (32'(address))
                wire_pkg::REGISTER_PINS: pins <= data[7:0];
                wire_pkg::REGISTER_PWM_HIGH: pwm_high <= data;
                wire_pkg::REGISTER_PWM_LOW: pwm_low <= data;
                wire_pkg::REGISTER_LINK: transmitter.link <= data;
                wire_pkg::REGISTER_DRIVE: transmitter.drive <= data;
                wire_pkg::REGISTER_PATTERN: transmitter.pattern <= data;
                wire_pkg::REGISTER_AUX_TIMEOUT: aux_timeout <= data[15:0];
                wire_pkg::REGISTER_LINE_WORDS: {in_range_reg[0], line_words_reg} <= {data < 2**14, data[13:0]};
                wire_pkg::REGISTER_ACTIVE_SYMBOLS: {in_range_reg[1], active_symbols_reg} <= {data < 2**16, data[15:0]};
                wire_pkg::REGISTER_UNIT_DATA: in_range_reg[2] <= data <= 64 * 2**16;
                wire_pkg::REGISTER_LINE_BYTES: in_range_reg[3] <= data != 0 && data <= 30720;
                wire_pkg::REGISTER_ACTIVE_LINES: in_range_reg[4] <= data != 0 && data <= 8192;
                wire_pkg::REGISTER_BLANK_LINES: in_range_reg[5] <= data != 0 && data < 2**16;
                wire_pkg::REGISTER_WIRING: crossing_reg <= {data[25:24], data[17:16], data[9:8], data[1:0]};
                wire_pkg::REGISTER_RATE_CODES: panel.rate_codes[19:0] <= four_rates;
                wire_pkg::REGISTER_RATE_CODES + 1: panel.rate_codes[39:20] <= four_rates;
                wire_pkg::REGISTER_FRAME_OPTIONS: begin
                    segments_log_reg <= (data & wire_pkg::FRAME_OPTIONS_FOUR_SEGMENTS) != 0
                        ? 2'd2
                        : 2'((data & wire_pkg::FRAME_OPTIONS_TWO_SEGMENTS) != 0);
                end
                wire_pkg::REGISTER_SELF_REFRESH_FAULTS: begin
                    panel.refresh_faults <= data[7:0];
                    panel.refresh_condition <= data[20:16];
                end
                wire_pkg::REGISTER_SINK_OPTIONS: sink_options <= data[5:0];
                wire_pkg::REGISTER_BLACK_DELAY: panel.black_delay <= data;
                wire_pkg::REGISTER_HPD_DELAY: panel.hpd_delay <= data;
                wire_pkg::REGISTER_VIDEO_DELAY: panel.video_delay <= data;
                wire_pkg::REGISTER_WAKE_DELAY: panel.wake_delay <= data;
                wire_pkg::REGISTER_REPLY_DELAY: panel.reply_delay <= data[15:0];
                wire_pkg::REGISTER_EDID_LENGTH: panel.edid_length <= data > 4096 ? 13'd4096 : data[12:0];
                default: ;
            endcase
        end

        // The sequencer clears the others.
        if (rst) {pins, transmitter, sink_options} <= '0;
    end
endmodule

`default_nettype wire
