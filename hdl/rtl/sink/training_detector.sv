`default_nettype none

// Watches one lane for 32 symbols of TPS1, and after that for a whole period of TPS2 or TPS3, or the start of TPS4,
// at any position in the word. TPS1 has no comma to align on, so it is recognised as bits that toggle.
module training_detector (
    input  wire         clk,
    input  wire         rst,
    input  wire         keeps_matching,  // after the first period
    input  wire  [39:0] codes,
    input  wire  [35:0] symbols,
    output logic        saw_tps1,
    output logic        saw_equalisation,
    output logic        matched,
    output logic        inverted  // one of the later patterns has just come with its bits inverted
);
    // The last 37 symbols as their kinds, the oldest lowest.
    logic [37*3-1:0] kinds_reg;
    logic [3:0] matches_reg, inversions_reg;
    logic [2:0] toggling_reg;

    function automatic [2:0] kind(input [8:0] symbol);
        kind = {
            symbol == link_pkg::BS || symbol == link_pkg::SR || symbol == link_pkg::D0_6,
            symbol == link_pkg::D11_6 || symbol == link_pkg::D30_3
                || symbol == link_pkg::SR || symbol == link_pkg::D0_6,
            symbol == link_pkg::D10_2 || symbol == link_pkg::D30_3 || symbol == link_pkg::D0_6
        } | (symbol == link_pkg::D21_5 || symbol == link_pkg::D0_1 ? 3'd5 : 3'd0);
    endfunction

    function automatic [34*3-1:0] kinds(input [34*9-1:0] pattern);
        for (int i = 0; i < 34; i++) kinds[3*i+:3] = kind(pattern[9*i+:9]);
    endfunction

    localparam [34*3-1:0] TPS2 = kinds({link_pkg::TPS2, {24{9'd0}}}), TPS3 = kinds(link_pkg::TPS3);

    // Up to its third key, C0h. That is the same under either seed, and the first symbol that an inverted lane changes.
    localparam [34*3-1:0] TPS4 = kinds({link_pkg::D0_6, 18'd0, link_pkg::TPS4_START, {27{9'd0}}});

    // Inverted, TPS2 and TPS3 both have a comma, another two symbols later, and then D21.5.
    localparam [34*3-1:0] INVERTED = kinds({{4{link_pkg::D21_5}}, {2{9'd0, link_pkg::BS}}, {26{9'd0}}});
    localparam [34*3-1:0] INVERTED_TPS4 = kinds({link_pkg::D0_1, 18'd0, link_pkg::TPS4_START, {27{9'd0}}});
    localparam [8*3-1:0] INVERTED_MASK = 24'o77770707;
    localparam [7*3-1:0] INVERTED_TPS4_MASK = 21'o7007777;

    assign matched = matches_reg != 0;
    assign inverted = inversions_reg != 0;

    always_ff @(posedge clk) begin
        {matches_reg, inversions_reg} <= '0;
        if (rst) begin
            {saw_tps1, saw_equalisation, toggling_reg} <= '0;
            kinds_reg[37*3-1-:3] <= '0;
        end else if (!saw_tps1) begin
            {saw_tps1, toggling_reg} <= codes == {20{2'b10}} || codes == {20{2'b01}} ? 4'(toggling_reg) + 4'd1 : 4'd0;
        end else if (!saw_equalisation || keeps_matching) begin
            if (matched) saw_equalisation <= 1'b1;
            for (int slot = 0; slot < 4; slot++) begin
                matches_reg[slot] <= kinds_reg[3*slot+:102] == TPS3
                    || kinds_reg[3*slot+72+:30] == TPS2[72+:30]
                    || kinds_reg[3*slot+81+:21] == TPS4[81+:21];
                inversions_reg[slot] <= (kinds_reg[3*slot+78+:24] & INVERTED_MASK) == INVERTED[78+:24]
                    || (kinds_reg[3*slot+81+:21] & INVERTED_TPS4_MASK) == INVERTED_TPS4[81+:21];
            end
            kinds_reg <= {
                kind(symbols[35:27]),
                kind(symbols[26:18]),
                kind(symbols[17:9]),
                kind(symbols[8:0]),
                kinds_reg[37*3-1:12]
            };
        end
    end
endmodule

`default_nettype wire
