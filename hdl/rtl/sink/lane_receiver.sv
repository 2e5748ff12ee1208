`default_nettype none

// One lane from raw bits to symbols, with its training state and error counts.
module lane_receiver (
    input  wire         clk,
    input  wire         rst,
    input  wire         forget,  // its training
    input  wire         hunt,    // for the symbol boundaries
    input  wire         live_source,
    input  wire         probing,
    input  wire         counting,
    input  wire  [1:0]  counted,  // DPCD 102h bits 7:6
    input  wire  [39:0] raw,
    output logic [35:0] symbols,
    output logic        saw_tps1,
    output logic        saw_equalisation,  // and, if it was probed, is proven
    output logic        looks_inverted,  // until it has the patterns the right way up
    output logic [31:0] errors,
    output logic [15:0] counted_errors
);
    logic [39:0] codes;
    logic [35:0] decoded;
    logic [7:0] valid_at, after, valid_at_reg, after_reg;
    logic [3:0] wrong_reg, illegal_reg, wrong_next, illegal_next;
    logic [2:0] errors_reg, counted_reg;
    logic positive_reg, positive_next, saw_pattern, matched, inverted, proven, near_pattern;

    // The errors of a real source's training, and of its change to the idle pattern, say nothing about the link.
    wire in_training = live_source && (probing || near_pattern);

    assign saw_equalisation = saw_pattern && proven;

    function automatic [2:0] ones(input [3:0] bits);
        ones = 3'(bits[0]) + 3'(bits[1]) + 3'(bits[2]) + 3'(bits[3]);
    endfunction

    comma_aligner aligner (.clk, .rst, .hunt, .raw, .codes);
    training_detector detector (.*, .rst(forget), .keeps_matching(in_training), .saw_equalisation(saw_pattern));
    lane_probe probe (.*, .saw_equalisation(saw_pattern), .error(errors_reg != 0));

    for (genvar slot = 0; slot < 4; slot++) begin : slots
        symbol_decoder decoder (
            .code(codes[10*slot+:10]),
            .symbol(decoded[9*slot+:9]),
            .valid_at(valid_at[2*slot+:2]),
            .after(after[2*slot+:2])
        );
    end

    // The disparity follows what was received, so one error does not breed more.
    always_comb begin
        positive_next = positive_reg;
        for (int slot = 0; slot < 4; slot++) begin
            illegal_next[slot] = valid_at_reg[2*slot+:2] == 0;
            wrong_next[slot] = !(positive_next ? valid_at_reg[2*slot+1] : valid_at_reg[2*slot]);
            positive_next = positive_next ? after_reg[2*slot+1] : after_reg[2*slot];
        end
    end

    always_ff @(posedge clk) begin
        if (counting && !in_training && errors_reg != 0) begin
            errors <= errors + 32'(errors_reg);
            counted_errors <= counted_errors + 16'(counted_reg);
        end
        errors_reg <= '0;
        if (wrong_reg != 0) begin
            errors_reg <= ones(wrong_reg);
            counted_reg <= ones(counted == 1 ? wrong_reg & ~illegal_reg : counted == 2 ? illegal_reg : wrong_reg);
        end
        positive_reg <= positive_next;
        wrong_reg <= wrong_next;
        illegal_reg <= illegal_next;
        symbols <= decoded;
        valid_at_reg <= valid_at;
        after_reg <= after;
        looks_inverted <= !saw_pattern && (looks_inverted || (live_source && inverted));
        if (rst) {errors, counted_errors, looks_inverted} <= '0;
    end
endmodule

`default_nettype wire
