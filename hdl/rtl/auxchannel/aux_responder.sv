`default_nettype none

// The sink's end of AUX: takes a request apart, moves its bytes to or from the DPCD or the EDID, and replies.
module aux_responder (
    input  wire               clk,
    input  wire               rst,
    input  wire               tick,
    input  wire               powered,
    input  wire               ready,  // t3 is over
    input  wire               asleep,
    input  wire  [31:0]       wake_delay,
    input  wire  [15:0]       reply_delay,

    input  wire               line,
    output logic              driving,
    output logic              level,
    output logic              heard,
    output message_pkg::aux_t request,
    output logic              replied,
    output message_pkg::aux_t reply,

    // An access holds its address for four clocks, and strobes in the last, when the byte read is there.
    output logic              dpcd_read,
    output logic              dpcd_write,
    output logic [19:0]       dpcd_address,
    output logic [7:0]        dpcd_data,
    input  wire  [7:0]        dpcd_byte,
    output logic              dpcd_writing,

    input  wire               edid_write,
    input  wire               fault_write,
    input  wire  [9:0]        table_address,
    input  wire  [31:0]       table_word,
    input  wire  [12:0]       edid_length,
    input  wire  [31:0]       conditions,
    output logic              unlock,
    output logic              calm
);
    localparam [2:0] LISTEN = 3'd0, DECIDE = 3'd1, MOVE = 3'd2, PAUSE = 3'd3, SEND = 3'd4, MATCH = 3'd5;
    localparam [7:0] ACK = 8'h00, NACK = 8'h10, I2C_NACK = 8'h40, I2C_DEFER = 8'h80;

    logic [31:0] edid [1024];
    logic [31:0] edid_reg;
    logic [2:0] state_reg;
    logic [4:0] index_reg, count_reg;
    logic [1:0] phase_reg;
    logic [7:0] offset_reg, segment_reg, value;
    logic [2:0] fault;
    logic closes_reg, roused_reg, too_long, active, waking, wakes_soon, pausing, unused_soon, matched;

    wire [4:0] bytes = request.length;
    wire [3:0] command = request.bytes[7:4];
    wire [6:0] device = request.bytes[22:16];
    wire [127:0] written = request.bytes[159:32];
    wire [8:0] length = bytes > 3 ? 9'(request.bytes[31:24]) + 9'd1 : 9'd0;
    wire native = command[3], is_write = command[1:0] == 0, is_read = command[1:0] == 1;
    wire [8:0] attached = bytes > 3 ? 9'(bytes) - 9'd4 : 9'd0;
    // i915 polls a write's status with the write's data still attached.
    wire data_fits = attached == 0 ? !is_write || length == 0 : attached == length && !is_read;
    wire well_formed = !too_long && length <= 16 && data_fits
        && (native ? command <= 9 && length != 0 : command[1:0] != 3);
    wire present = edid_length != 0 && (device == 7'h50 || (device == 7'h30 && !is_read));
    wire awake = !asleep || wake_delay == 0 || (roused_reg && !waking);
    wire addressed = heard && ready && bytes >= 3;
    wire answers = state_reg == LISTEN && addressed && awake;
    wire [19:0] address = {request.bytes[3:0], request.bytes[15:8], request.bytes[23:16]};
    wire [31:0] action = well_formed ? 32'(fault) : wire_pkg::AUX_FAULT_ACTION_NONE;
    wire carries_out = well_formed && action != wire_pkg::AUX_FAULT_ACTION_SILENCE
        && (action != wire_pkg::AUX_FAULT_ACTION_REPLY || (!native && !is_read && value == I2C_DEFER));
    wire moving = state_reg == MOVE && index_reg != count_reg;
    wire [7:0] edid_byte = {segment_reg, offset_reg} < 16'(edid_length) ? edid_reg[8*offset_reg[1:0]+:8] : 8'hFF;
    wire [7:0] byte_read = action == wire_pkg::AUX_FAULT_ACTION_FILL ? value
        : (native ? dpcd_byte : edid_byte) ^ (action == wire_pkg::AUX_FAULT_ACTION_GARBLE ? value : 8'd0);

    assign dpcd_read = moving && phase_reg == 3 && native && is_read;
    assign dpcd_write = moving && phase_reg == 3 && native && is_write;
    assign dpcd_writing = state_reg == MOVE
        && native
        && is_write
        && carries_out
        && action != wire_pkg::AUX_FAULT_ACTION_UNLOCK;
    assign unlock = state_reg == MOVE && !moving && action == wire_pkg::AUX_FAULT_ACTION_UNLOCK;
    assign dpcd_data = written[8*index_reg[3:0]+:8];
    assign calm = state_reg == LISTEN && !active && !wakes_soon;

    aux_receiver receiver (
        .clk,
        .enable(state_reg == LISTEN && !rst),
        .line, .active,
        .done(heard),
        .too_long,
        .message(request)
    );

    aux_transmitter transmitter (
        .clk,
        .rst(rst || !powered),
        .start(state_reg == PAUSE && !pausing),
        .message(reply),
        .driving, .level,
        .done(replied)
    );

    microsecond_timer wake (
        .clk, .tick,
        .stop(!asleep),
        .start(addressed && !roused_reg),
        .microseconds(wake_delay),
        .running(waking),
        .ends_soon(wakes_soon)
    );

    microsecond_timer #(16) pause (
        .clk, .tick,
        .stop(rst),
        .start(answers),
        .microseconds(reply_delay),
        .running(pausing),
        .ends_soon(unused_soon)
    );

    aux_faults faults (
        .clk, .powered,
        .table_write(fault_write),
        .table_address(table_address[5:0]),
        .table_word, .conditions,
        .start(answers && well_formed),
        .kind({!native && !is_read, !native && is_read, native && !is_read, native && is_read}),
        .first(native ? address : 20'(device)),
        .last(native ? 21'(address) + 21'(request.bytes[27:24]) : 21'(device)),
        .done(matched),
        .action(fault),
        .value
    );

    always_ff @(posedge clk) begin
        edid_reg <= edid[{segment_reg[3:0], offset_reg[7:2]}];
        if (edid_write) edid[table_address] <= table_word;
        roused_reg <= asleep && (roused_reg || addressed);

        case (state_reg)
            LISTEN: if (answers) state_reg <= MATCH;
            MATCH: if (matched || !well_formed) state_reg <= DECIDE;
            DECIDE: begin
                reply <= '0;
                reply.length <= 5'd1;
                reply.bytes[7:0] <= !well_formed ? NACK
                    : action == wire_pkg::AUX_FAULT_ACTION_REPLY ? value
                    : native || present ? ACK
                    : I2C_NACK;
                count_reg <= !carries_out || !(native || (present && is_read)) ? 5'd0
                    : action == wire_pkg::AUX_FAULT_ACTION_SHORTEN && is_read && 9'(value) < length ? value[4:0]
                    : length[4:0];
                dpcd_address <= address;
                closes_reg <= carries_out && !native && !command[2];

                // The EDID is write-protected, so only a write's first byte counts.
                if (carries_out && !native && present && is_write && length != 0) begin
                    if (device == 7'h50) offset_reg <= written[7:0];
                    else segment_reg <= written[7:0];
                end
                {index_reg, phase_reg} <= '0;
                state_reg <= action == wire_pkg::AUX_FAULT_ACTION_SILENCE ? LISTEN : MOVE;
            end
            MOVE: if (!moving) begin
                if (closes_reg) segment_reg <= '0;
                state_reg <= PAUSE;
            end else begin
                {index_reg, phase_reg} <= {index_reg, phase_reg} + 1'b1;
                if (phase_reg == 3) begin
                    dpcd_address <= dpcd_address + 1'b1;
                    if (!native) offset_reg <= offset_reg + 1'b1;
                    if (is_read) begin
                        for (int i = 0; i < 16; i++) if (index_reg == 5'(i)) reply.bytes[8+8*i+:8] <= byte_read;
                        reply.length <= index_reg + 5'd2;
                    end
                end
            end
            PAUSE: if (!pausing) state_reg <= SEND;
            default: if (replied) state_reg <= LISTEN;
        endcase

        if (rst || !powered) {state_reg, offset_reg, segment_reg} <= {LISTEN, 16'd0};
    end
endmodule

`default_nettype wire
