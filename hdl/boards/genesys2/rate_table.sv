`default_nettype none

// The DRP registers of a GTX channel that depend on the line rate, for a reference of 135 MHz.
// The line rate is 2 x 135 MHz x FBDIV x FBDIV_45 / OUT_DIV.
module rate_table (
    input  wire  [4:0]  rate,   // in 0.27 Gb/s
    output logic        known,
    input  wire  [2:0]  entry,  // 0 to 5
    output logic [8:0]  address,
    output logic [15:0] mask,
    output logic [15:0] value
);
    // CPLL_REFCLK_DIV of 1, with FBDIV x FBDIV_45.
    localparam [15:0] TIMES_12 = 16'h1001, TIMES_16 = 16'h1002, TIMES_20 = 16'h1082;

    // RXCDR_CFG[63:0], as AMD's wizard gives it for DisplayPort, whose clock may spread by 0.5 %: for 1.62 and
    // 2.7 Gb/s, and for 5.4 Gb/s. The other rates take the value that goes with their divider.
    localparam [63:0] RECOVERY_HALVED = 64'h8000_8BFF_4020_0008, RECOVERY_FULL = 64'h8C00_8BFF_2020_0010;

    logic [63:0] recovery;
    logic [15:0] cpll;
    logic halved;

    always_comb begin
        known = 1'b1;
        case (rate)
            5'd6: {cpll, halved} = {TIMES_12, 1'b1};
            5'd8: {cpll, halved} = {TIMES_16, 1'b1};
            5'd10: {cpll, halved} = {TIMES_20, 1'b1};
            5'd12: {cpll, halved} = {TIMES_12, 1'b0};
            5'd16: {cpll, halved} = {TIMES_16, 1'b0};
            5'd20: {cpll, halved} = {TIMES_20, 1'b0};
            default: {known, cpll, halved} = '0;
        endcase

        recovery = halved ? RECOVERY_HALVED : RECOVERY_FULL;
        case (entry)
            3'd0: {address, mask, value} = {9'h05E, 16'h1FFF, cpll};
            3'd1: {address, mask, value} = {9'h088, 16'h0077, halved ? 16'h0011 : 16'h0000};  // TXOUT_DIV and RXOUT_DIV
            3'd2: {address, mask, value} = {9'h0A8, 16'hFFFF, recovery[15:0]};
            3'd3: {address, mask, value} = {9'h0A9, 16'hFFFF, recovery[31:16]};
            3'd4: {address, mask, value} = {9'h0AA, 16'hFFFF, recovery[47:32]};
            default: {address, mask, value} = {9'h0AB, 16'hFFFF, recovery[63:48]};
        endcase
    end
endmodule

`default_nettype wire
