`default_nettype none

// The registers that the link's clock domain needs. Writes arrive in order through a FIFO.
module link_registers (
    input  wire                      clk,
    input  wire                      rst,
    input  wire                      write,
    input  message_pkg::link_write_t written,

    output logic                     restart,  // of the transmitter
    output logic                     clear,  // of everything, after Hello
    output logic                     transmitting,
    output logic [1:0]               lanes_log,
    output logic                     enhanced,
    output logic                     assr,
    output logic [2:0]               training,  // the pattern set, or 0
    output logic                     video,

    output logic                     show,
    output source_pkg::frame_t       to_show,

    output source_pkg::cable_t       cable,
    output logic                     flip_arm,

    output logic                     from_connector,
    output logic                     untrained,
    output logic [1:0]               segments_log,  // of the sink
    output logic [31:0]              error_seed,
    output sink_pkg::capture_t       capture,
    output sink_pkg::buffer_t        buffer
);
    wire [13:0] address = written.address;
    wire [31:0] data = written.data;

    always_ff @(posedge clk) begin
        {restart, clear, show, flip_arm} <= '0;
        if (write) begin
            for (int i = 0; i < 9; i++) begin
                if (32'(address) == wire_pkg::REGISTER_ATTRIBUTES + i) to_show.attributes[32*i+:32] <= data;
            end
            case (32'(address))
                wire_pkg::REGISTER_LINK: begin
                    transmitting <= data[4:0] != 0 && (data[10:8] == 1 || data[10:8] == 2 || data[10:8] == 4);
                    restart <= 1'b1;
                    assr <= data[13];
                    enhanced <= data[12];
                    lanes_log <= {data[10], data[9] && !data[10]};
                end
                wire_pkg::REGISTER_PATTERN: begin
                    video <= data == wire_pkg::LINK_PATTERN_VIDEO;
                    training <= data < 4 || data == wire_pkg::LINK_PATTERN_TPS4 ? data[2:0] : 3'd0;
                end
                wire_pkg::REGISTER_LINE_WORDS: to_show.plan.line_words <= data[13:0];
                wire_pkg::REGISTER_LINE_FRACTION: to_show.plan.line_fraction <= data;
                wire_pkg::REGISTER_ACTIVE_SYMBOLS: to_show.plan.active_symbols <= data[15:0];
                wire_pkg::REGISTER_UNIT_DATA: to_show.plan.unit_data <= data[22:0];
                wire_pkg::REGISTER_LINE_BYTES: to_show.plan.line_bytes <= data[14:0];
                wire_pkg::REGISTER_ACTIVE_LINES: to_show.plan.active_lines <= data[13:0];
                wire_pkg::REGISTER_BLANK_LINES: to_show.plan.blank_lines <= data[15:0];
                wire_pkg::REGISTER_FRAME_OPTIONS: begin
                    to_show.plan.once <= (data & wire_pkg::FRAME_OPTIONS_ONCE) != 0;
                    to_show.plan.segments_log <= (data & wire_pkg::FRAME_OPTIONS_FOUR_SEGMENTS) != 0
                        ? 2'd2
                        : 2'((data & wire_pkg::FRAME_OPTIONS_TWO_SEGMENTS) != 0);
                end
                wire_pkg::REGISTER_WAIT_LINES: to_show.plan.wait_lines <= data[15:0];
                wire_pkg::REGISTER_CHUNK_SYMBOLS: begin
                    to_show.plan.chunk_symbols <= data[15:0];
                    to_show.plan.compressed <= data[15:0] != 0;
                end
                wire_pkg::REGISTER_PACKET_LENGTHS: to_show.plan.packets.lengths <= data;
                wire_pkg::REGISTER_PACKET_PLACE: begin
                    to_show.plan.packets.line <= data[15:0];
                    to_show.plan.packets.bank <= data[17:16];
                end
                wire_pkg::REGISTER_WIRING: cable.wiring <= data;
                wire_pkg::REGISTER_FLIP_FRAME: cable.flip_frame <= data;
                wire_pkg::REGISTER_FLIP_SYMBOL: cable.flip_symbol <= data;
                wire_pkg::REGISTER_FLIP_BITS: begin
                    flip_arm <= 1'b1;
                    cable.flip_lane <= data[17:16];
                    cable.flip_mask <= data[9:0];
                end
                wire_pkg::REGISTER_SINK_OPTIONS: begin
                    from_connector <= (data & wire_pkg::SINK_OPTIONS_CONNECTOR_LINK) != 0;
                    untrained <= (data & wire_pkg::SINK_OPTIONS_UNTRAINED) != 0;
                    segments_log <= (data & wire_pkg::SINK_OPTIONS_FOUR_SEGMENTS) != 0
                        ? 2'd2
                        : 2'((data & wire_pkg::SINK_OPTIONS_TWO_SEGMENTS) != 0);
                end
                wire_pkg::REGISTER_BUFFER_ADDRESS: buffer.address <= data[29:4];
                wire_pkg::REGISTER_BUFFER_STRIDE: buffer.stride <= data[15:4];
                wire_pkg::REGISTER_BUFFER_LINES: buffer.lines <= data[15:0];
                wire_pkg::REGISTER_SELF_REFRESH_TIMING: begin
                    buffer.setup_microseconds <= data[15:0];
                    buffer.exit_frames <= data[19:16];
                end
                wire_pkg::REGISTER_CAPTURE_FIRST: capture.first <= data[29:4];
                wire_pkg::REGISTER_CAPTURE_SECOND: capture.second <= data[29:4];
                wire_pkg::REGISTER_CAPTURE_STRIDE: capture.stride <= data[15:4];
                wire_pkg::REGISTER_CAPTURE_LINES: capture.lines <= data[15:0];
                wire_pkg::REGISTER_ERROR_SEED: error_seed <= data;
                32'(link_pkg::SHOW_LIST): begin
                    to_show.line_list <= data[29:4];
                    to_show.serial <= data[3:0];
                end
                32'(link_pkg::SHOW_ID): {show, to_show.id} <= {1'b1, data};
                default: ;
            endcase
        end

        if (rst || (write && address == link_pkg::LINK_RESET)) begin
            {restart, clear} <= 2'b11;
            {transmitting, lanes_log, training, video, to_show.plan, to_show.attributes} <= '0;
            {cable.wiring, cable.flip_frame, cable.flip_symbol} <= '0;
            {from_connector, untrained, segments_log, error_seed, capture, buffer} <= '0;
        end
    end
endmodule

`default_nettype wire
