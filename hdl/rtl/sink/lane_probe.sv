`default_nettype none

// Holds a lane of the connector to its real signal. In a training it is proven only while its last 32768 symbols have
// had no code error: 202 us at 1.62 Gb/s, where a source waits 400 us. A source may glitch as it leaves the pattern, so
// an error on a proven lane counts only once the pattern has come again.
module lane_probe (
    input  wire  clk,
    input  wire  probing,
    input  wire  saw_equalisation,
    input  wire  matched,  // a period of the pattern has just ended
    input  wire  error,
    output logic proven,
    output logic near_pattern  // within 1024 symbols
);
    // Each counts words, and stops when its top bit sets.
    logic [13:0] clean_reg;
    logic [8:0] since_match_reg;
    logic doubted_reg;

    assign proven = clean_reg[13];
    assign near_pattern = !since_match_reg[8];

    always_ff @(posedge clk) begin
        if (!saw_equalisation) begin
            clean_reg <= {!probing, 13'd0};
            {since_match_reg, doubted_reg} <= '0;
        end else begin
            if (!proven) clean_reg <= error ? '0 : clean_reg + 1'b1;
            else if (probing && doubted_reg && matched) clean_reg <= '0;
            doubted_reg <= proven && (doubted_reg || error);

            if (matched) since_match_reg <= '0;
            else if (near_pattern) since_match_reg <= since_match_reg + 1'b1;
        end
    end
endmodule

`default_nettype wire
