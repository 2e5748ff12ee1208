`default_nettype none

// Carries out the queued commands one after another. After a reset it first writes zero to every table entry but
// the packets'.
module sequencer #(
    parameter [31:0] RATES = 0
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       tick,
    input  wire                       in_valid,
    output logic                      in_ready,
    input  wire  [31:0]               in_word,
    output logic                      clearing,

    output logic                      write,
    output logic [13:0]               write_address,
    output logic [31:0]               write_data,
    input  message_pkg::transmitter_t transmitter,
    input  wire                       playable,

    output logic                      link_valid,
    input  wire                       link_ready,
    output message_pkg::link_write_t  link_write,
    output logic [3:0]                show_serial,
    input  wire                       show_begun,  // the frame with that serial

    input  wire                       hpd,
    input  wire                       playing,
    input  message_pkg::counters_t    counters,

    output logic                      aux_start,
    output message_pkg::aux_t         aux_request,
    input  wire                       aux_done,
    input  message_pkg::aux_t         aux_reply,

    output logic                      probe_start,
    output logic [1:0]                probe_actions,
    input  wire                       probe_done,
    input  message_pkg::probed_t      probed,
    input  wire                       started_late,

    output logic                      answer_due,
    input  wire                       answer_sent,
    output message_pkg::answer_t      answer,
    output logic                      waiting,  // and for a good while yet
    output logic                      idle
);
    localparam [3:0] CLEAR = 4'd0, FETCH = 4'd1, COLLECT = 4'd2, EXECUTE = 4'd3, WRITE = 4'd4, TELL = 4'd5;
    localparam [3:0] SHOW = 4'd6, WAIT = 4'd7, AUX = 4'd8, PROBE = 4'd9;
    localparam [223:0] BEACON = 224'hFFFF0000_FF00FF00_F0F0F0F0_CCCCCCCC_AAAAAAAA_FFFFFFFF_00000000;

    // In Welcome's rates.
    localparam [31:0] FEATURES = 32'h7, UNREADY = 32'h8;

    message_pkg::entry_head_t head;
    message_pkg::welcome_t welcome;
    logic [191:0] arguments_reg;
    logic [3:0] state_reg;
    logic [7:0] type_reg;
    logic [13:0] left_reg;
    logic [2:0] index_reg;
    logic [16:0] address_reg;
    logic [19:0] stall_reg;
    logic [14:0] quiet_reg;
    logic pending_reg, running, ends_soon, link_dead_reg, damaged_reg, beacon_owed_reg;

    wire [31:0] first = arguments_reg[31:0], second = arguments_reg[63:32];
    wire free = !answer_due && !link_valid;
    wire take = in_valid && in_ready;
    wire in_store = first[3:0] == 0
        && second[3:0] == 0
        && second != 0
        && second <= 32768
        && {1'b0, first} + {1'b0, second} <= 33'(2**30);
    wire in_packet_table = address_reg >= 17'(wire_pkg::REGISTER_PACKET_TABLE) && address_reg < 2**14;
    wire [3:0] conditions = {!playing, !pending_reg, !hpd, hpd};
    wire unused = &{1'b0, head.zeros};

    // The link's domain has taken nothing for 5 ms, which is longer than any change of rate.
    wire reset_refused = stall_reg[19] && link_write.address == link_pkg::LINK_RESET;
    wire is_damage = head.kind == wire_pkg::MESSAGE_TYPE_ERROR && 32'(head.words) == wire_pkg::WIRE_ERROR_DAMAGED;

    assign welcome.nonce = first;
    assign welcome.version = 32'(wire_pkg::VERSION);
    assign welcome.rates = RATES | FEATURES | (started_late || link_dead_reg ? UNREADY : 32'd0);
    assign welcome.store_bytes = 32'(2**30);
    assign welcome.window_bytes = 32'(wire_pkg::WINDOW_BYTES);
    assign welcome.upload_rate = 32'd400_000_000;

    assign head = in_word;
    assign aux_request = arguments_reg;
    assign probe_actions = first[1:0];
    assign in_ready = free && (state_reg == FETCH || state_reg == COLLECT || state_reg == WRITE);
    assign clearing = state_reg == CLEAR;
    assign waiting = state_reg == WAIT && running && !ends_soon;
    assign idle = state_reg == FETCH && free && !beacon_owed_reg;

    microsecond_timer timer (
        .clk, .tick,
        .stop(rst),
        .start(state_reg == EXECUTE && type_reg == wire_pkg::MESSAGE_TYPE_WAIT),
        .microseconds(first),
        .running, .ends_soon
    );

    always_ff @(posedge clk) begin
        {write, aux_start, probe_start} <= '0;
        if (link_ready) link_valid <= 1'b0;
        if (answer_sent) answer_due <= 1'b0;
        if (show_begun) pending_reg <= 1'b0;

        // Without the link's clock its queue fills with resets, and must not then keep a Probe from being answered.
        stall_reg <= link_valid && !link_ready ? stall_reg + 20'(!stall_reg[19]) : 20'd0;
        if (reset_refused) {link_valid, link_dead_reg} <= 2'b01;

        case (state_reg)
            CLEAR: begin
                write <= 1'b1;
                write_address <= address_reg[13:0];
                write_data <= 32'd0;
                address_reg <= address_reg + 1'b1;
                if (address_reg[13:0] == 14'(wire_pkg::REGISTER_EDID_TABLE + 1023)) state_reg <= FETCH;
            end
            FETCH: if (take) begin
                type_reg <= head.kind;
                left_reg <= head.words;
                index_reg <= 3'd0;
                state_reg <= head.words == 0 || head.kind == wire_pkg::MESSAGE_TYPE_ERROR ? EXECUTE : COLLECT;
                {damaged_reg, beacon_owed_reg} <= {2{is_damage}};
                quiet_reg <= '0;
            end else if (damaged_reg && free) begin
                quiet_reg <= quiet_reg + 1'b1;
                if (&quiet_reg) begin
                    answer_due <= 1'b1;
                    answer.kind <= wire_pkg::MESSAGE_TYPE_BEACON;
                    answer.words <= 14'd7;
                    answer.body <= BEACON;
                    beacon_owed_reg <= 1'b0;
                end
            end
            COLLECT: if (take) begin
                for (int i = 0; i < 6; i++) if (index_reg == 3'(i)) arguments_reg[32*i+:32] <= in_word;
                if (index_reg != 3'd7) index_reg <= index_reg + 1'b1;
                left_reg <= left_reg - 1'b1;
                address_reg <= {in_word[31:16] != 0, in_word[15:0]};
                if (type_reg == wire_pkg::MESSAGE_TYPE_WRITE) state_reg <= WRITE;
                else if (left_reg == 1) state_reg <= EXECUTE;
            end
            WRITE: if (take) begin
                write <= address_reg < 2**14;
                write_address <= address_reg[13:0];
                write_data <= in_word;
                link_valid <= address_reg < 17'(link_pkg::SHOW_LIST) || in_packet_table;
                link_write.address <= address_reg[13:0];
                link_write.data <= in_word;
                if (!address_reg[16]) address_reg <= address_reg + 1'b1;
                left_reg <= left_reg - 1'b1;
                if (address_reg == 17'(wire_pkg::REGISTER_LINK)) pending_reg <= 1'b0;
                if (address_reg >= 17'(wire_pkg::REGISTER_LINK) && address_reg <= 17'(wire_pkg::REGISTER_PATTERN)) begin
                    state_reg <= TELL;
                end else if (left_reg == 1) begin
                    state_reg <= FETCH;
                end
            end
            TELL: if (!write) begin
                answer_due <= 1'b1;
                answer.kind <= wire_pkg::MESSAGE_TYPE_TRANSMITTER;
                answer.words <= 14'd3;
                answer.body[95:0] <= transmitter;
                state_reg <= left_reg == 0 ? FETCH : WRITE;
            end
            EXECUTE: begin
                // Unless the command turns out to be in range.
                answer_due <= 1'b1;
                answer.kind <= wire_pkg::MESSAGE_TYPE_ERROR;
                answer.words <= 14'd1;
                answer.body[31:0] <= wire_pkg::WIRE_ERROR_RANGE;
                state_reg <= FETCH;
                case (type_reg)
                    wire_pkg::MESSAGE_TYPE_HELLO: begin
                        answer.kind <= wire_pkg::MESSAGE_TYPE_WELCOME;
                        answer.words <= 14'd6;
                        answer.body[191:0] <= welcome;
                    end
                    wire_pkg::MESSAGE_TYPE_STORE_READ: if (in_store) begin
                        answer.kind <= wire_pkg::MESSAGE_TYPE_STORE_DATA;
                        answer.words <= second[15:2];
                        answer.body[31:0] <= first;
                    end
                    wire_pkg::MESSAGE_TYPE_SHOW: if (playable && second[3:0] == 0 && second[31:30] == 0) begin
                        answer_due <= 1'b0;
                        link_valid <= 1'b1;
                        link_write.address <= link_pkg::SHOW_LIST;
                        link_write.data <= {second[31:4], show_serial + 4'd1};
                        show_serial <= show_serial + 1'b1;
                        state_reg <= SHOW;
                    end
                    wire_pkg::MESSAGE_TYPE_WAIT: {answer_due, state_reg} <= {1'b0, WAIT};
                    wire_pkg::MESSAGE_TYPE_AUX: if (first != 0 && first <= 20) begin
                        answer_due <= 1'b0;
                        aux_start <= 1'b1;
                        state_reg <= AUX;
                    end
                    wire_pkg::MESSAGE_TYPE_SAMPLE: begin
                        answer.kind <= wire_pkg::MESSAGE_TYPE_COUNTERS;
                        answer.words <= 14'd7;
                        answer.body <= counters;
                    end
                    wire_pkg::MESSAGE_TYPE_PROBE: {answer_due, probe_start, state_reg} <= {2'b01, PROBE};
                    default: answer.body[31:0] <= 32'(left_reg);
                endcase
            end
            SHOW: if (free) begin
                link_valid <= 1'b1;
                link_write.address <= link_pkg::SHOW_ID;
                link_write.data <= first;
                pending_reg <= 1'b1;
                state_reg <= FETCH;
            end
            WAIT: if (!running || (conditions & second[3:0]) != 0) begin
                answer_due <= 1'b1;
                answer.kind <= wire_pkg::MESSAGE_TYPE_DONE;
                answer.body[31:0] <= 32'(conditions);
                state_reg <= FETCH;
            end
            PROBE: if (probe_done) begin
                answer_due <= 1'b1;
                answer.kind <= wire_pkg::MESSAGE_TYPE_PROBED;
                answer.words <= 14'd7;
                answer.body <= probed;
                state_reg <= FETCH;
            end
            default: if (aux_done) begin
                answer_due <= 1'b1;
                answer.kind <= wire_pkg::MESSAGE_TYPE_AUX_DONE;
                answer.words <= 14'd6;
                answer.body[191:0] <= aux_reply;
                state_reg <= FETCH;
            end
        endcase

        if (rst) begin
            state_reg <= CLEAR;
            {address_reg, answer_due, pending_reg, show_serial} <= '0;
            {stall_reg, link_dead_reg, damaged_reg, beacon_owed_reg} <= '0;
            {link_valid, link_write.address} <= {1'b1, link_pkg::LINK_RESET};
        end
    end
endmodule

`default_nettype wire
