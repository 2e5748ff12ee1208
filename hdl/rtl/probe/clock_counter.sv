`default_nettype none

// Counts another clock's cycles in eights. That clock may be stopped, or up to three times as fast as this one.
module clock_counter (
    input  wire         counted_clk,
    input  wire         clk,
    input  wire         clear,
    input  wire         enable,
    output logic [15:0] count
);
    logic [3:0] divider_reg = '0;
    logic level, level_reg;

    synchronizer crossing (.clk, .in(divider_reg[3]), .out(level));

    always_ff @(posedge counted_clk) divider_reg <= divider_reg + 1'b1;

    always_ff @(posedge clk) begin
        level_reg <= level;
        if (clear) count <= '0;
        else if (enable && level != level_reg) count <= count + 1'b1;
    end
endmodule

`default_nettype wire
