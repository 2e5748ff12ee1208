`default_nettype none

// Two clocks at fixed phases to the FT601's. genesys2.xdc has the arithmetic behind the phases.
// The chip stops its clock at times, as when it is suspended. These then pause, and the core keeps its state.
module ft601_clocks (
    input  wire ft_clk,
    input  wire control_clk,
    output wire usb_clk,    // 1.5 ns after the chip's edge
    output wire launch_clk  // 5.0 ns after it, until build.tcl has centred it
);
    wire feedback, buffered_feedback, raw_usb_clk, raw_launch_clk, locked;
    wire [9:0] unused_clocks;

    // An MMCM that has lost its input needs a reset. It gets one every 0.97 ms until it locks, which takes 0.1 ms.
    logic [16:0] unlocked_reg = '0;
    logic restart_reg = 1'b0;
    logic seen_locked;

    synchronizer lock (.clk(control_clk), .in(locked), .out(seen_locked));

    always_ff @(posedge control_clk) begin
        unlocked_reg <= seen_locked ? '0 : unlocked_reg + 1'b1;
        restart_reg <= &unlocked_reg[16:3];
    end

    // At 1000 MHz, a phase moves in steps of 4.5 degrees, or 0.125 ns.
    MMCME2_BASE #(
        .CLKIN1_PERIOD(10.0),
        .CLKFBOUT_MULT_F(10.0),
        .CLKOUT0_DIVIDE_F(10.0),
        .CLKOUT0_PHASE(54.0),
        .CLKOUT1_DIVIDE(10),
        .CLKOUT1_PHASE(180.0)
    ) manager (
        .CLKIN1(ft_clk), .RST(restart_reg), .PWRDWN(1'b0), .LOCKED(locked),
        .CLKFBOUT(feedback), .CLKFBIN(buffered_feedback), .CLKOUT0(raw_usb_clk), .CLKOUT1(raw_launch_clk),
        .CLKOUT0B(unused_clocks[0]), .CLKOUT1B(unused_clocks[1]), .CLKOUT2(unused_clocks[2]),
        .CLKOUT2B(unused_clocks[3]), .CLKOUT3(unused_clocks[4]), .CLKOUT3B(unused_clocks[5]),
        .CLKOUT4(unused_clocks[6]), .CLKOUT5(unused_clocks[7]), .CLKOUT6(unused_clocks[8]),
        .CLKFBOUTB(unused_clocks[9])
    );

    // With a buffer in the loop, the MMCM takes out the clock tree's delay, and its drift.
    BUFG feedback_buffer (.I(feedback), .O(buffered_feedback));

    // S0 may change at any time without a glitch.
    BUFGCTRL usb_buffer (
        .I0(raw_usb_clk), .S0(locked), .CE0(1'b1), .IGNORE0(1'b0),
        .I1(1'b1), .S1(1'b0), .CE1(1'b0), .IGNORE1(1'b1), .O(usb_clk)
    );
    BUFGCTRL launch_buffer (
        .I0(raw_launch_clk), .S0(locked), .CE0(1'b1), .IGNORE0(1'b0),
        .I1(1'b1), .S1(1'b0), .CE1(1'b0), .IGNORE1(1'b1), .O(launch_clk)
    );
endmodule

`default_nettype wire
