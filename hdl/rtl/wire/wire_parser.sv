`default_nettype none

// Finds intact messages in the host's words, and passes each on, without its checksum, only once that has been
// checked. The words wait in a ring, so that after damage the search can go on from the word after the bad header.
module wire_parser (
    input  wire         clk,
    input  wire         rst,
    input  wire         in_valid,
    input  wire  [31:0] in_word,
    output logic        in_room,      // for a whole buffer of the FT601's
    output logic        out_valid,
    input  wire         out_ready,
    output logic [31:0] out_word,
    output logic        out_damaged,  // stands for a run of damage, in place of a word
    output logic        idle
);
    localparam [1:0] SYNC = 2'd0, LENGTH = 2'd1, BODY = 2'd2, HAND_OVER = 2'd3;

    // The FT601's 4 KiB, and the few words that may be on their way here.
    localparam ROOM_WORDS = 1024 + 16;

    logic [31:0] ring [2**14];
    logic [13:0] write_reg;

    // The checker: the message that may begin at start_reg, and the word of it being looked at.
    message_pkg::length_word_t length_word;
    logic [1:0] state_reg;
    logic [13:0] start_reg, scan_reg, left_reg, length_reg;
    logic [31:0] word_reg, sum;
    logic [15:0] top_reg;
    logic word_valid_reg, damaged_reg, report_reg;

    // The sender.
    logic [13:0] send_reg, send_left_reg;

    wire sending = send_left_reg != 0;
    wire advance = !out_valid || out_ready;
    wire header_holds = (length_word.words ^ length_word.check ^ top_reg) == 16'hFFFF
        && length_word.words <= 16'(wire_pkg::MAX_PAYLOAD_WORDS);
    wire is_sync = word_reg[15:0] == wire_pkg::SYNC;
    wire checking = state_reg != HAND_OVER;
    wire at_sum = state_reg == BODY && left_reg == 0;
    wire rejected = word_valid_reg && ((state_reg == LENGTH && !header_holds) || (at_sum && word_reg != sum));
    wire skipped = word_valid_reg && state_reg == SYNC && !is_sync;
    wire [13:0] used = write_reg - (sending ? send_reg : start_reg);

    assign length_word = word_reg;
    assign idle = checking && !word_valid_reg && scan_reg == write_reg && !sending && !out_valid && !report_reg;

    wire_checksum checksum (.clk, .take(word_valid_reg && !skipped), .first(state_reg == SYNC), .word(word_reg), .sum);

    always_ff @(posedge clk) begin
        word_reg <= ring[scan_reg];
        if (advance) out_word <= ring[send_reg];
        if (in_valid) begin
            ring[write_reg] <= in_word;
            write_reg <= write_reg + 1'b1;
        end
        in_room <= used < 14'(2**14 - ROOM_WORDS);

        word_valid_reg <= checking && scan_reg != write_reg;
        if (checking && scan_reg != write_reg) scan_reg <= scan_reg + 1'b1;

        if (advance) begin
            out_valid <= sending || report_reg;
            out_damaged <= !sending;
            if (sending) begin
                send_reg <= send_reg + 1'b1;
                send_left_reg <= send_left_reg - 1'b1;
            end else begin
                report_reg <= 1'b0;
            end
        end

        if ((rejected || (skipped && word_reg != 0)) && !damaged_reg) {damaged_reg, report_reg} <= 2'b11;

        if (rejected) begin
            start_reg <= start_reg + 1'b1;
            scan_reg <= start_reg + 1'b1;
            word_valid_reg <= 1'b0;
            state_reg <= SYNC;
        end else if (skipped) begin
            start_reg <= start_reg + 1'b1;
        end else if (!checking) begin
            if (!sending && !report_reg) begin
                send_reg <= start_reg;
                send_left_reg <= length_reg + 14'd2;
                start_reg <= start_reg + length_reg + 14'd3;
                scan_reg <= start_reg + length_reg + 14'd3;
                damaged_reg <= 1'b0;
                state_reg <= SYNC;
            end
        end else if (word_valid_reg) begin
            left_reg <= left_reg - 1'b1;
            if (state_reg == SYNC) begin
                top_reg <= word_reg[31:16];
                state_reg <= LENGTH;
            end else if (state_reg == LENGTH) begin
                left_reg <= length_word.words[13:0];
                length_reg <= length_word.words[13:0];
                state_reg <= BODY;
            end else if (at_sum) begin
                word_valid_reg <= 1'b0;
                state_reg <= HAND_OVER;
            end
        end

        if (rst) begin
            state_reg <= SYNC;
            {write_reg, start_reg, scan_reg, send_left_reg} <= '0;
            {word_valid_reg, damaged_reg, report_reg, out_valid} <= '0;
        end
    end
endmodule

`default_nettype wire
