`default_nettype none

// Writes rate_table's fields into four channels, reading each register first so as to keep its other bits.
// It works while run is high, and starts afresh after run has been low.
module rate_writer (
    input  wire         clk,
    input  wire         run,
    input  wire  [4:0]  rate,
    output logic        done,

    output logic [3:0]  drp_enable,
    output logic        drp_write,
    output logic [8:0]  drp_address,
    output logic [15:0] drp_write_data,
    input  wire  [3:0]  drp_ready,
    input  wire  [63:0] drp_read_data
);
    logic [15:0] mask, value;
    logic [2:0] entry_reg;
    logic [1:0] lane_reg;
    logic waiting_reg, writing_reg, unused_known;

    rate_table fields (.rate, .known(unused_known), .entry(entry_reg), .address(drp_address), .mask, .value);

    assign done = entry_reg == 3'd6;

    always_ff @(posedge clk) begin
        {drp_enable, drp_write} <= '0;
        if (!run) begin
            {entry_reg, lane_reg, writing_reg, waiting_reg} <= '0;
        end else if (!waiting_reg && !done) begin
            drp_enable <= 4'd1 << lane_reg;
            drp_write <= writing_reg;
            waiting_reg <= 1'b1;
        end else if (waiting_reg && drp_ready[lane_reg]) begin
            drp_write_data <= (drp_read_data[16*lane_reg+:16] & ~mask) | value;
            {entry_reg, lane_reg, writing_reg} <= {entry_reg, lane_reg, writing_reg} + 1'b1;
            waiting_reg <= 1'b0;
        end
    end
endmodule

`default_nettype wire
