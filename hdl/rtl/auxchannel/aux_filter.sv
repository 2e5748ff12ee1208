`default_nettype none

// Takes spikes and edge chatter off the connector's AUX pair, on a 100 MHz clock. The output follows once the line has
// spent 150 ns more at the new level than at the old. Both edges are delayed alike, so a half bit keeps its length.
module aux_filter (
    input  wire  clk,
    input  wire  rst,
    input  wire  line,  // already on this clock
    output logic filtered
);
    logic [3:0] balance_reg;

    always_ff @(posedge clk) begin
        if (balance_reg == {4{line}}) filtered <= line;
        else balance_reg <= line ? balance_reg + 1'b1 : balance_reg - 1'b1;
        if (rst) {balance_reg, filtered} <= '0;
    end
endmodule

`default_nettype wire
