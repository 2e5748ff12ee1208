`default_nettype none

// The registers that the link's clock domain needs. Writes arrive in order through a FIFO.
module link_registers (
    input  wire          clk,
    input  wire          rst,
    input  wire          write,
    input  wire  [5:0]   address,
    input  wire  [31:0]  data,

    output logic         restart,  // of the transmitter
    output logic         clear,    // of everything, after Hello
    output logic         transmitting,
    output logic [1:0]   lanes_log,
    output logic         enhanced,
    output logic         assr,
    output logic [2:0]   training,  // the pattern set, or 0
    output logic         video,

    output logic         show,
    output logic [31:0]  show_id,
    output logic [29:0]  show_list,  // its address in beats, and a serial number
    output logic [129:0] plan,       // frame_timer has the layout
    output logic [287:0] attributes,

    output logic [31:0]  wiring,
    output logic [31:0]  flip_frame,
    output logic [31:0]  flip_symbol,
    output logic [11:0]  flip_bits,  // lane, mask
    output logic         flip_arm,

    output logic         from_connector,
    output logic         untrained,
    output logic [31:0]  error_seed,
    output logic [25:0]  capture_first,
    output logic [25:0]  capture_second,
    output logic [11:0]  capture_stride,
    output logic [15:0]  capture_lines
);
    always_ff @(posedge clk) begin
        {restart, clear, show, flip_arm} <= '0;
        if (write) begin
            for (int i = 0; i < 9; i++) if (32'(address) == wire_pkg::REGISTER_ATTRIBUTES + i) attributes[32*i+:32] <= data;
            case (32'(address))
                wire_pkg::REGISTER_LINK: begin
                    transmitting <= data[4:0] != 0 && (data[10:8] == 1 || data[10:8] == 2 || data[10:8] == 4);
                    {restart, assr, enhanced, lanes_log} <= {1'b1, data[13:12], data[10], data[9] && !data[10]};
                end
                wire_pkg::REGISTER_PATTERN: {video, training} <= {data == wire_pkg::LINK_PATTERN_VIDEO, data < 4 || data == wire_pkg::LINK_PATTERN_TPS4 ? data[2:0] : 3'd0};
                wire_pkg::REGISTER_LINE_WORDS: plan[13:0] <= data[13:0];
                wire_pkg::REGISTER_LINE_FRACTION: plan[45:14] <= data;
                wire_pkg::REGISTER_ACTIVE_SYMBOLS: plan[61:46] <= data[15:0];
                wire_pkg::REGISTER_UNIT_DATA: plan[84:62] <= data[22:0];
                wire_pkg::REGISTER_LINE_BYTES: plan[99:85] <= data[14:0];
                wire_pkg::REGISTER_ACTIVE_LINES: plan[113:100] <= data[13:0];
                wire_pkg::REGISTER_BLANK_LINES: plan[129:114] <= data[15:0];
                wire_pkg::REGISTER_WIRING: wiring <= data;
                wire_pkg::REGISTER_FLIP_FRAME: flip_frame <= data;
                wire_pkg::REGISTER_FLIP_SYMBOL: flip_symbol <= data;
                wire_pkg::REGISTER_FLIP_BITS: {flip_arm, flip_bits} <= {1'b1, data[17:16], data[9:0]};
                wire_pkg::REGISTER_SINK_OPTIONS: begin
                    from_connector <= (data & wire_pkg::SINK_OPTIONS_CONNECTOR_LINK) != 0;
                    untrained <= (data & wire_pkg::SINK_OPTIONS_UNTRAINED) != 0;
                end
                wire_pkg::REGISTER_CAPTURE_FIRST: capture_first <= data[29:4];
                wire_pkg::REGISTER_CAPTURE_SECOND: capture_second <= data[29:4];
                wire_pkg::REGISTER_CAPTURE_STRIDE: capture_stride <= data[15:4];
                wire_pkg::REGISTER_CAPTURE_LINES: capture_lines <= data[15:0];
                wire_pkg::REGISTER_ERROR_SEED: error_seed <= data;
                32'(link_pkg::SHOW_LIST): show_list <= data[29:0];
                32'(link_pkg::SHOW_ID): {show, show_id} <= {1'b1, data};
                default: ;
            endcase
        end

        if (rst || (write && address == link_pkg::LINK_RESET)) begin
            {restart, clear} <= 2'b11;
            {transmitting, lanes_log, training, video, plan, attributes, wiring, flip_frame, flip_symbol} <= '0;
            {from_connector, untrained, error_seed, capture_first, capture_second, capture_stride, capture_lines} <= '0;
        end
    end
endmodule

`default_nettype wire
