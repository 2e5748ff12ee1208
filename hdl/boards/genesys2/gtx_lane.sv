`default_nettype none

// One GTX channel as a plain deserialiser of 40 bits, the first lowest. It starts at 1.62 Gb/s. Its transmitter sends
// nothing: in lane 0 it is powered only to divide the CPLL down to the local clock.
module gtx_lane #(
    parameter [0:0] MAKES_CLOCKS = 1'b0
) (
    input  wire         refclk,
    input  wire         qpll_clk,  // these two are not used, but tie gtx_common to this quad
    input  wire         qpll_refclk,
    input  wire         rx_p,
    input  wire         rx_n,

    // Asynchronous.
    input  wire         cpll_reset,
    input  wire         tx_reset,
    input  wire         rx_reset,
    input  wire         user_ready,
    output wire         cpll_locked,

    // Each a fortieth of the line rate, and unbuffered.
    output wire         local_clk,
    output wire         recovered_clk,

    input  wire         link_clk,
    output wire  [39:0] raw,
    output wire         reset_done,
    output wire         buffer_error,
    input  wire         buffer_reset,

    input  wire         drp_clk,
    input  wire         drp_enable,
    input  wire         drp_write,
    input  wire  [8:0]  drp_address,
    input  wire  [15:0] drp_write_data,
    output wire         drp_ready,
    output wire  [15:0] drp_read_data
);
    wire [63:0] data;
    wire [7:0] ninth, tenth;
    wire [2:0] buffer_status;
    wire unused = &{1'b0, data[63:32], ninth[7:4], tenth[7:4], buffer_status[1:0]};

    assign buffer_error = buffer_status[2];

    // With the decoder off, its two flags carry the last bits of each ten.
    for (genvar slot = 0; slot < 4; slot++) begin : slots
        assign raw[10*slot+:10] = {tenth[slot], ninth[slot], data[8*slot+:8]};
    end

    // Most of the channel's outputs have no use here.
    /* verilator lint_off PINMISSING */
    GTXE2_CHANNEL #(
        // rate_table changes the feedback and output dividers, and RXCDR_CFG.
        .CPLL_REFCLK_DIV(1), .CPLL_FBDIV(3), .CPLL_FBDIV_45(4), .RXOUT_DIV(2), .TXOUT_DIV(2),
        .RXCDR_CFG(72'h03_8000_8BFF_4020_0008),
        .CPLL_CFG(24'hBC07DC), .RX_CLK25_DIV(6), .TX_CLK25_DIV(6),

        .RX_DATA_WIDTH(40), .RX_INT_DATAWIDTH(1), .TX_DATA_WIDTH(40), .TX_INT_DATAWIDTH(1), .TX_XCLK_SEL("TXOUT"),
        .ALIGN_MCOMMA_DET("FALSE"), .ALIGN_PCOMMA_DET("FALSE"),
        .DEC_MCOMMA_DETECT("FALSE"), .DEC_PCOMMA_DETECT("FALSE"),
        .DEC_VALID_COMMA_ONLY("FALSE"), .RX_DISPERR_SEQ_MATCH("FALSE"), .CBCC_DATA_SOURCE_SEL("ENCODED"),
        .RXBUF_EN("TRUE"), .RXBUF_ADDR_MODE("FAST"), .RX_XCLK_SEL("RXREC"),
        .CLK_CORRECT_USE("FALSE"), .CLK_COR_MIN_LAT(16), .CLK_COR_MAX_LAT(20), .CHAN_BOND_MAX_SKEW(1),

        // Termination to 800 mV, and the linear equaliser, which copes with the training patterns' repetition.
        .RX_CM_SEL(2'b11), .RX_CM_TRIM(3'b010), .PMA_RSV(32'h00018480), .PMA_RSV2(16'h2050),
        .RX_BIAS_CFG(12'h004), .RX_OS_CFG(13'h0080), .RX_DFE_LPM_CFG(16'h0904), .RX_DFE_GAIN_CFG(23'h020FEA),
        .RX_DFE_H2_CFG(12'h000), .RX_DFE_H3_CFG(12'h040), .RX_DFE_H4_CFG(11'h0F0), .RX_DFE_H5_CFG(11'h0E0),
        .RX_DFE_KL_CFG(13'h00FE), .RX_DFE_KL_CFG2(32'h301148AC), .RX_DFE_UT_CFG(17'h11E00), .RX_DFE_VP_CFG(17'h03F03),
        .RX_DFE_XYD_CFG(13'h0000)
    ) channel (
        .GTREFCLK0(refclk), .CPLLREFCLKSEL(3'b001), .CPLLLOCKEN(1'b1), .CPLLRESET(cpll_reset), .CPLLLOCK(cpll_locked),
        .QPLLCLK(qpll_clk), .QPLLREFCLK(qpll_refclk),
        .DRPCLK(drp_clk), .DRPEN(drp_enable), .DRPWE(drp_write), .DRPADDR(drp_address), .DRPDI(drp_write_data),
        .DRPRDY(drp_ready), .DRPDO(drp_read_data),

        .GTXRXP(rx_p), .GTXRXN(rx_n), .GTRXRESET(rx_reset), .RXUSERRDY(user_ready), .RXRESETDONE(reset_done),
        .RXOUTCLKSEL(3'b010), .RXOUTCLK(recovered_clk), .RXUSRCLK(link_clk), .RXUSRCLK2(link_clk),
        .RXDATA(data), .RXCHARISK(ninth), .RXDISPERR(tenth), .RXBUFSTATUS(buffer_status), .RXBUFRESET(buffer_reset),
        .RXLPMEN(1'b1), .RXDFEXYDEN(1'b1), .RXDLYBYPASS(1'b1), .RXELECIDLEMODE(2'b11),

        .GTTXRESET(tx_reset), .TXPD(MAKES_CLOCKS ? 2'b00 : 2'b11), .TXOUTCLKSEL(3'b010), .TXOUTCLK(local_clk),
        .TXUSRCLK(link_clk), .TXUSRCLK2(link_clk), .TXELECIDLE(1'b1), .TXINHIBIT(1'b1), .TXDLYBYPASS(1'b1),
        .TXBUFDIFFCTRL(3'b100), .TSTIN(20'hFFFFF),

        // Every other input is low.
        .CFGRESET(1'd0), .CLKRSVD(4'd0), .CPLLLOCKDETCLK(1'd0), .CPLLPD(1'd0), .EYESCANMODE(1'd0), .EYESCANRESET(1'd0),
        .EYESCANTRIGGER(1'd0), .GTGREFCLK(1'd0), .GTNORTHREFCLK0(1'd0), .GTNORTHREFCLK1(1'd0), .GTREFCLK1(1'd0),
        .GTRESETSEL(1'd0), .GTRSVD(16'd0), .GTSOUTHREFCLK0(1'd0), .GTSOUTHREFCLK1(1'd0), .LOOPBACK(3'd0),
        .PCSRSVDIN(16'd0), .PCSRSVDIN2(5'd0), .PMARSVDIN(5'd0), .PMARSVDIN2(5'd0),
        .RESETOVRD(1'd0), .RX8B10BEN(1'd0), .RXCDRFREQRESET(1'd0), .RXCDRHOLD(1'd0), .RXCDROVRDEN(1'd0),
        .RXCDRRESET(1'd0), .RXCDRRESETRSV(1'd0), .RXCHBONDEN(1'd0), .RXCHBONDI(5'd0), .RXCHBONDLEVEL(3'd0),
        .RXCHBONDMASTER(1'd0), .RXCHBONDSLAVE(1'd0), .RXCOMMADETEN(1'd0), .RXDDIEN(1'd0), .RXDFEAGCHOLD(1'd0),
        .RXDFEAGCOVRDEN(1'd0), .RXDFECM1EN(1'd0), .RXDFELFHOLD(1'd0), .RXDFELFOVRDEN(1'd0), .RXDFELPMRESET(1'd0),
        .RXDFETAP2HOLD(1'd0), .RXDFETAP2OVRDEN(1'd0), .RXDFETAP3HOLD(1'd0), .RXDFETAP3OVRDEN(1'd0),
        .RXDFETAP4HOLD(1'd0), .RXDFETAP4OVRDEN(1'd0), .RXDFETAP5HOLD(1'd0), .RXDFETAP5OVRDEN(1'd0), .RXDFEUTHOLD(1'd0),
        .RXDFEUTOVRDEN(1'd0), .RXDFEVPHOLD(1'd0), .RXDFEVPOVRDEN(1'd0), .RXDFEVSEN(1'd0), .RXDFEXYDHOLD(1'd0),
        .RXDFEXYDOVRDEN(1'd0), .RXDLYEN(1'd0), .RXDLYOVRDEN(1'd0), .RXDLYSRESET(1'd0), .RXGEARBOXSLIP(1'd0),
        .RXLPMHFHOLD(1'd0), .RXLPMHFOVRDEN(1'd0), .RXLPMLFHOLD(1'd0), .RXLPMLFKLOVRDEN(1'd0), .RXMCOMMAALIGNEN(1'd0),
        .RXMONITORSEL(2'd0), .RXOOBRESET(1'd0), .RXOSHOLD(1'd0), .RXOSOVRDEN(1'd0), .RXPCOMMAALIGNEN(1'd0),
        .RXPCSRESET(1'd0), .RXPD(2'd0), .RXPHALIGN(1'd0), .RXPHALIGNEN(1'd0), .RXPHDLYPD(1'd0), .RXPHDLYRESET(1'd0),
        .RXPHOVRDEN(1'd0), .RXPMARESET(1'd0), .RXPOLARITY(1'd0), .RXPRBSCNTRESET(1'd0), .RXPRBSSEL(3'd0),
        .RXQPIEN(1'd0), .RXRATE(3'd0), .RXSLIDE(1'd0), .RXSYSCLKSEL(2'd0), .SETERRSTATUS(1'd0), .TX8B10BBYPASS(8'd0),
        .TX8B10BEN(1'd0), .TXCHARDISPMODE(8'd0), .TXCHARDISPVAL(8'd0), .TXCHARISK(8'd0), .TXCOMINIT(1'd0),
        .TXCOMSAS(1'd0), .TXCOMWAKE(1'd0), .TXDATA(64'd0), .TXDEEMPH(1'd0), .TXDETECTRX(1'd0), .TXDIFFCTRL(4'd0),
        .TXDIFFPD(1'd0), .TXDLYEN(1'd0), .TXDLYHOLD(1'd0), .TXDLYOVRDEN(1'd0), .TXDLYSRESET(1'd0), .TXDLYUPDOWN(1'd0),
        .TXHEADER(3'd0), .TXMAINCURSOR(7'd0), .TXMARGIN(3'd0), .TXPCSRESET(1'd0), .TXPDELECIDLEMODE(1'd0),
        .TXPHALIGN(1'd0), .TXPHALIGNEN(1'd0), .TXPHDLYPD(1'd0), .TXPHDLYRESET(1'd0), .TXPHDLYTSTCLK(1'd0),
        .TXPHINIT(1'd0), .TXPHOVRDEN(1'd0), .TXPISOPD(1'd0), .TXPMARESET(1'd0), .TXPOLARITY(1'd0), .TXPOSTCURSOR(5'd0),
        .TXPOSTCURSORINV(1'd0), .TXPRBSFORCEERR(1'd0), .TXPRBSSEL(3'd0), .TXPRECURSOR(5'd0), .TXPRECURSORINV(1'd0),
        .TXQPIBIASEN(1'd0), .TXQPISTRONGPDOWN(1'd0), .TXQPIWEAKPUP(1'd0), .TXRATE(3'd0), .TXSEQUENCE(7'd0),
        .TXSTARTSEQ(1'd0), .TXSWING(1'd0), .TXSYSCLKSEL(2'd0), .TXUSERRDY(1'd0)
    );
    /* verilator lint_on PINMISSING */
endmodule

`default_nettype wire
