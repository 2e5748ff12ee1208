`default_nettype none

// One lane from scrambling to code groups, in four clocks. Lane n lags by 2n symbols.
module lane_transmitter #(
    parameter LANE = 0
) (
    input  wire         clk,
    input  wire         rst,
    input  wire  [35:0] symbols,
    input  wire  [31:0] keys,  // a clock after their symbols
    input  wire         training,
    input  wire         settles,  // the pattern's last symbol flips the disparity, and only a positive lane sends it
    input  wire  [35:0] pattern,
    output logic [39:0] codes
);
    // Where that symbol is after the skew.
    localparam SETTLE_CLOCKS = (3 + 2 * LANE) / 4, SETTLE_SLOT = (3 + 2 * LANE) % 4;
    localparam [9:0] D10_2_CODE = 10'h2AA;

    logic [SETTLE_CLOCKS+1:0] settles_reg;
    logic [35:0] plain_reg, word_reg;
    logic [53:0] earlier_reg;
    logic [39:0] if_negative, if_positive, if_negative_reg, if_positive_reg, codes_next;
    logic [3:0] flips, flips_reg;
    logic positive_reg, positive_next;

    wire [89:0] recent = {word_reg, earlier_reg};
    wire [35:0] skewed = recent[54-18*LANE+:36];
    wire unused = &{1'b0, recent};

    for (genvar slot = 0; slot < 4; slot++) begin : slots
        symbol_encoder encoder (
            .symbol(skewed[9*slot+:9]),
            .if_negative(if_negative[10*slot+:10]),
            .if_positive(if_positive[10*slot+:10]),
            .flips(flips[slot])
        );
    end

    always_comb begin
        positive_next = positive_reg;
        for (int slot = 0; slot < 4; slot++) begin
            codes_next[10*slot+:10] = positive_next ? if_positive_reg[10*slot+:10] : if_negative_reg[10*slot+:10];
            positive_next = positive_next ^ flips_reg[slot];
            if (slot == SETTLE_SLOT && settles_reg[SETTLE_CLOCKS+1]) positive_next = 1'b0;
        end
    end

    always_ff @(posedge clk) begin
        codes <= codes_next;
        positive_reg <= positive_next;
        if_negative_reg <= if_negative;
        if (settles_reg[SETTLE_CLOCKS]) if_negative_reg[10*SETTLE_SLOT+:10] <= D10_2_CODE;
        settles_reg <= {settles_reg[SETTLE_CLOCKS:0], settles};
        if_positive_reg <= if_positive;
        flips_reg <= flips;
        earlier_reg <= recent[89:36];
        for (int slot = 0; slot < 4; slot++) begin
            word_reg[9*slot+:9] <= training
                ? pattern[9*slot+:9]
                : plain_reg[9*slot+:9] ^ (plain_reg[9*slot+8] ? 9'd0 : 9'(keys[8*slot+:8]));
        end
        plain_reg <= symbols;

        // D10.2 keeps the disparity, so training starts from negative.
        if (rst) {positive_reg, flips_reg, word_reg, earlier_reg} <= {5'd0, {10{link_pkg::D10_2}}};
        if (rst) settles_reg <= '0;
    end
endmodule

`default_nettype wire
