`default_nettype none

// Counts words and lines. Between frames, and between periods of the idle pattern, it decides what comes next: the
// frame last shown, one more blanking line in which to wait for it, the same frame again, or the idle pattern.
module frame_timer (
    input  wire                clk,
    input  wire                rst,
    input  wire                halt,  // for training: drops the frame being played
    input  wire                video,
    input  wire                show,
    input  source_pkg::frame_t to_show,

    // Of the frame being played. They change three words before its first line.
    output logic               playing,
    output source_pkg::frame_t frame,

    // Of the line that begins in the clock after next_line.
    output logic               next_line,
    output logic               first_line,
    output logic               active_line,
    output logic               last_line,
    output logic               wait_line
);
    localparam [13:0] IDLE_WORDS = 14'd2048;

    source_pkg::frame_t pending_reg;
    logic [31:0] fraction_reg;
    logic [15:0] lines_left_reg, waits_left_reg;
    logic [14:0] words_left_reg;
    logic has_pending_reg, has_frame_reg, decide_reg, measure_reg, count_reg, longer_reg, may_wait_reg;

    wire frame_over = !playing || last_line || wait_line;
    wire waits = playing && may_wait_reg && video && !has_pending_reg;
    wire begins = video && (has_frame_reg || has_pending_reg);
    wire [14:0] line_words = playing ? 15'(frame.plan.line_words) + 15'(longer_reg) : 15'(IDLE_WORDS);

    always_ff @(posedge clk) begin
        decide_reg <= words_left_reg == 5;
        count_reg <= decide_reg;
        measure_reg <= count_reg;
        next_line <= measure_reg;
        words_left_reg <= next_line ? line_words : words_left_reg - 1'b1;

        if (decide_reg) begin
            first_line <= frame_over && begins && !waits;
            wait_line <= frame_over && waits;
            if (frame_over) playing <= begins || waits;
            if (frame_over && begins && has_pending_reg) begin
                frame <= pending_reg;
                {has_frame_reg, has_pending_reg} <= {!pending_reg.plan.once, 1'b0};
            end
        end

        if (count_reg) begin
            {longer_reg, fraction_reg} <= playing
                ? {1'b0, fraction_reg} + {1'b0, frame.plan.line_fraction}
                : {1'b0, fraction_reg};
            if (first_line || !playing) {active_line, lines_left_reg} <= {1'b0, frame.plan.blank_lines};
            else if (wait_line) active_line <= 1'b0;
            else if (lines_left_reg == 1) {active_line, lines_left_reg} <= {1'b1, 16'(frame.plan.active_lines)};
            else lines_left_reg <= lines_left_reg - 1'b1;
            waits_left_reg <= wait_line ? waits_left_reg - 1'b1 : frame.plan.wait_lines;
        end

        if (measure_reg) {last_line, may_wait_reg} <= {active_line && lines_left_reg == 1, waits_left_reg != 0};
        if (show) {has_pending_reg, pending_reg} <= {1'b1, to_show};

        // An idle period starts as soon as this ends.
        if (rst || halt) begin
            {playing, first_line, active_line, last_line, decide_reg, count_reg, next_line, words_left_reg} <= '0;
            {measure_reg, wait_line} <= 2'b10;
        end
        if (rst) {has_frame_reg, has_pending_reg, fraction_reg} <= '0;
    end
endmodule

`default_nettype wire
