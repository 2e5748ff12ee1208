`default_nettype none

// Counts a request against the sixteen entries of the AUX fault table, in 66 clocks. Every entry that matches counts,
// and the first that hits acts.
module aux_faults (
    input  wire         clk,
    input  wire         powered,
    input  wire         table_write,
    input  wire  [5:0]  table_address,
    input  wire  [31:0] table_word,
    input  wire  [31:0] conditions,  // bit n says that LatchCondition n holds

    input  wire         start,
    input  wire  [3:0]  kind,
    input  wire  [19:0] first,
    input  wire  [20:0] last,
    output logic        done,
    output logic [2:0]  action,
    output logic [7:0]  value
);
    logic [31:0] words [64];
    logic [16:0] seen [16];
    logic [15:0] counted_reg;
    logic [31:0] word_reg;
    logic [6:0] next_reg;
    logic [5:0] at_reg;
    logic [2:0] action_reg;
    logic [7:0] value_reg;
    logic valid_reg, matches_reg, hits_reg, decided_reg;

    wire [3:0] entry = at_reg[5:2];
    wire [16:0] count = counted_reg[entry] ? seen[entry] : 17'd0;
    wire hits = count >= 17'(word_reg[15:0])
        && (word_reg[31:16] == 0 || count < 17'(word_reg[15:0]) + 17'(word_reg[31:16]));

    always_ff @(posedge clk) begin
        done <= valid_reg && at_reg == 63;
        if (valid_reg) begin
            case (at_reg[1:0])
                2'd0: begin
                    matches_reg <= (word_reg[23:20] & kind) != 0 && last >= 21'(word_reg[19:0]);
                    action_reg <= word_reg[26:24];
                end
                2'd1: {matches_reg, value_reg} <= {matches_reg && first <= word_reg[19:0], word_reg[27:20]};
                2'd2: hits_reg <= hits;
                2'd3: if (matches_reg && conditions[word_reg[20:16]]) begin
                    if (hits_reg && !decided_reg) {decided_reg, action, value} <= {1'b1, action_reg, value_reg};
                    seen[entry] <= 18'(count) + 18'd1 == 18'(word_reg[15:0]) ? 17'd0 : count + 17'(count != '1);
                    counted_reg <= counted_reg | 16'd1 << entry;
                end
            endcase
        end

        {valid_reg, at_reg} <= {!next_reg[6], next_reg[5:0]};
        if (!next_reg[6]) begin
            word_reg <= words[next_reg[5:0]];
            next_reg <= next_reg + 1'b1;
        end
        if (table_write) words[table_address] <= table_word;
        if (start) {next_reg, decided_reg, action} <= '0;
        if (!powered) {next_reg, counted_reg, valid_reg} <= {7'd64, 17'd0};
    end
endmodule

`default_nettype wire
