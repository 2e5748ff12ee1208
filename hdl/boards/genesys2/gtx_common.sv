`default_nettype none

// The quad's common block. Its PLL is powered down, since each channel has its own. It is here because it also holds
// the bias of all four channels, which is set only if the block is in the design.
module gtx_common (
    input  wire refclk,
    output wire qpll_clk,
    output wire qpll_refclk
);
    /* verilator lint_off PINMISSING */
    (* DONT_TOUCH = "TRUE" *)
    GTXE2_COMMON #(
        .BIAS_CFG(64'h0000040000001000),
        // Any valid divider will do: this is 16.
        .QPLL_FBDIV(10'b0000100000), .QPLL_FBDIV_RATIO(1'b1), .QPLL_REFCLK_DIV(1)
    ) common (
        .GTREFCLK0(refclk), .QPLLREFCLKSEL(3'b001), .QPLLOUTCLK(qpll_clk), .QPLLOUTREFCLK(qpll_refclk),
        .QPLLPD(1'b1), .QPLLRESET(1'b1), .QPLLLOCKEN(1'b1),
        // Reserved inputs that must be high.
        .BGBYPASSB(1'b1), .BGMONITORENB(1'b1), .BGPDB(1'b1), .BGRCALOVRD(5'h1F), .RCALENB(1'b1), .QPLLRSVD2(5'h1F),
        // Every other input is low.
        .DRPADDR(8'd0), .DRPCLK(1'd0), .DRPDI(16'd0), .DRPEN(1'd0), .DRPWE(1'd0), .GTGREFCLK(1'd0),
        .GTNORTHREFCLK0(1'd0), .GTNORTHREFCLK1(1'd0), .GTREFCLK1(1'd0), .GTSOUTHREFCLK0(1'd0), .GTSOUTHREFCLK1(1'd0),
        .PMARSVD(8'd0), .QPLLLOCKDETCLK(1'd0), .QPLLOUTRESET(1'd0), .QPLLRSVD1(16'd0)
    );
    /* verilator lint_on PINMISSING */
endmodule

`default_nettype wire
