`default_nettype none

// Stamps whatever there is to tell the host and puts it into the event queue. Events go first, so that an answer
// follows the events that led to it. When the queue is full, answers wait, and events are dropped and counted.
module event_collector (
    input  wire                  clk,
    input  wire                  rst,
    input  wire                  muted,  // during a reset: events are dropped and not counted
    input  wire  [63:0]          now,

    input  wire  [8:0]           pins,
    input  message_pkg::status_t status,
    input  wire                  heard,
    input  message_pkg::aux_t    request,
    input  wire                  replied,
    input  message_pkg::aux_t    reply,

    input  wire                  link_valid,
    output logic                 link_ready,
    input  wire  [2:0]           link_kind,
    input  wire  [31:0]          link_word,

    input  wire                  credit_due,
    output logic                 credit_sent,
    input  wire  [31:0]          credit,

    input  wire                  answer_due,
    output logic                 answer_sent,
    input  message_pkg::answer_t answer,

    input  wire                  room,
    output logic                 out_valid,
    output logic [31:0]          out_word,
    output logic                 idle
);
    localparam [1:0] CHOOSE = 2'd0, HEAD = 2'd1, BODY = 2'd2;

    message_pkg::entry_head_t head;
    message_pkg::status_t told_status_reg;
    logic [1:0] state_reg, index_reg;
    logic [7:0] type_reg;
    logic [13:0] words_reg;
    logic [5:0] left_reg;
    logic [63:0] time_reg;
    logic [223:0] body_reg;
    logic [31:0] lost_reg;
    logic [8:0] told_pins_reg, patience_reg;
    logic heard_reg, replied_reg, from_link_reg, keep_reg;

    // These two kinds of word from the link are no events, and are taken at once.
    wire packets_dropped = link_valid && link_kind == link_pkg::EVENT_DROPPED;
    wire link_due = link_valid && link_kind != link_pkg::EVENT_NEWS && !packets_dropped;

    // A flood of events, as from a noisy pin, holds an answer back only so long.
    wire overdue = patience_reg[8] && room && (credit_due || answer_due);
    wire event_due = !overdue
        && (pins != told_pins_reg || status != told_status_reg || heard_reg || replied_reg || link_due);
    wire [31:0] lost = lost_reg + (packets_dropped ? 32'(link_word[15:0]) : 32'd0);
    wire lost_due = lost_reg != 0 && room && !muted && !overdue;

    assign head.kind = type_reg;
    assign head.zeros = '0;
    assign head.words = words_reg;
    assign link_ready = (state_reg == BODY && from_link_reg) || (state_reg == CHOOSE && link_valid && !link_due);
    assign idle = state_reg == CHOOSE && !event_due && !out_valid;

    always_ff @(posedge clk) begin
        {out_valid, credit_sent, answer_sent} <= '0;
        if (state_reg == CHOOSE) lost_reg <= lost;
        case (state_reg)
            CHOOSE: if (event_due || (room && (lost_due || credit_due || answer_due))) begin
                state_reg <= HEAD;
                index_reg <= 2'd0;
                time_reg <= now;
                words_reg <= 14'd1;
                from_link_reg <= 1'b0;
                keep_reg <= room && !(muted && event_due);
                if (!room) lost_reg <= lost + 1'b1;
                if (lost_due) begin
                    type_reg <= wire_pkg::MESSAGE_TYPE_LOST;
                    body_reg[31:0] <= lost;
                    lost_reg <= 32'd0;
                end else if (!event_due && credit_due) begin
                    type_reg <= wire_pkg::MESSAGE_TYPE_CREDIT;
                    body_reg[31:0] <= credit;
                    credit_sent <= 1'b1;
                end else if (!event_due) begin
                    type_reg <= answer.kind;
                    words_reg <= answer.words;
                    body_reg <= answer.body;
                    answer_sent <= 1'b1;
                end else if (heard_reg) begin
                    type_reg <= wire_pkg::MESSAGE_TYPE_AUX_REQUEST;
                    words_reg <= 14'd6;
                    body_reg[191:0] <= request;
                    heard_reg <= 1'b0;
                end else if (pins != told_pins_reg) begin
                    type_reg <= wire_pkg::MESSAGE_TYPE_PINS;
                    body_reg[31:0] <= 32'(pins);
                    told_pins_reg <= pins;
                end else if (status != told_status_reg) begin
                    type_reg <= wire_pkg::MESSAGE_TYPE_STATUS;
                    body_reg[31:0] <= 32'(status);
                    told_status_reg <= status;
                end else if (replied_reg) begin
                    type_reg <= wire_pkg::MESSAGE_TYPE_AUX_REPLY;
                    words_reg <= 14'd6;
                    body_reg[191:0] <= reply;
                    replied_reg <= 1'b0;
                end else begin
                    from_link_reg <= 1'b1;
                    case (link_kind)
                        link_pkg::EVENT_SENT: type_reg <= wire_pkg::MESSAGE_TYPE_FRAME_SENT;
                        link_pkg::EVENT_ATTRIBUTES: {type_reg, words_reg} <= {wire_pkg::MESSAGE_TYPE_ATTRIBUTES, 14'd9};
                        link_pkg::EVENT_RECEIVED: begin
                            type_reg <= wire_pkg::MESSAGE_TYPE_FRAME_RECEIVED;
                            words_reg <= 14'd5;
                        end
                        link_pkg::EVENT_PACKET: begin
                            // Its first word begins with the bytes of its payload, and the header follows.
                            type_reg <= wire_pkg::MESSAGE_TYPE_PACKET;
                            words_reg <= 14'(link_word[7:2]) + 14'd2;
                        end
                        default: type_reg <= wire_pkg::MESSAGE_TYPE_ERROR;
                    endcase
                end
            end
            HEAD: begin
                out_valid <= keep_reg;
                out_word <= index_reg == 0 ? head : index_reg == 1 ? time_reg[31:0] : time_reg[63:32];
                index_reg <= index_reg + 1'b1;
                left_reg <= type_reg == wire_pkg::MESSAGE_TYPE_STORE_DATA ? 6'd1 : words_reg[5:0];
                if (index_reg == 2) state_reg <= BODY;
            end
            default: if (!from_link_reg || link_valid) begin
                out_valid <= keep_reg;
                out_word <= from_link_reg ? link_word : body_reg[31:0];
                body_reg <= body_reg >> 32;
                left_reg <= left_reg - 1'b1;
                if (left_reg == 1) state_reg <= CHOOSE;
            end
        endcase

        patience_reg <= credit_due || answer_due ? patience_reg + 9'(!patience_reg[8]) : 9'd0;
        if (heard) heard_reg <= 1'b1;
        if (replied) replied_reg <= 1'b1;
        if (muted) lost_reg <= '0;
        if (rst) begin
            state_reg <= CHOOSE;
            {told_pins_reg, told_status_reg, heard_reg, replied_reg, lost_reg} <= '0;
        end
    end
endmodule

`default_nettype wire
