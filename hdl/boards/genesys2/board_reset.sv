`default_nettype none

// Resets the FT601, the memory controller and the transceivers after configuration and on the button. The core follows
// once the memory is calibrated, which shows that mem_clk runs, and its other two clocks have been seen to run.
// If the memory or the link's clock never comes, the core starts without, so that the host can ask it what is wrong.
module board_reset #(
    parameter QUIET_LOG = 21,    // 15.5 ms, which outlasts the button's bounce
    parameter PATIENCE_LOG = 28  // 2 s
) (
    input  wire  control_clk,
    input  wire  usb_clk,
    input  wire  link_clk,
    input  wire  button_n,    // asynchronous
    input  wire  calibrated,  // asynchronous
    output logic control_rst,
    output logic core_reset,
    output logic started_late  // until the next reset, since a part of the core may have missed this one
);
    logic [QUIET_LOG:0] quiet_reg = '0;
    logic [PATIENCE_LOG:0] waited_reg = '0;
    logic rst_reg = 1'b1, hold_reg = 1'b1;
    logic released, memory_ready, usb_held, link_held, link_awaited;

    synchronizer #(3) inputs (
        .clk(control_clk),
        .in({button_n, calibrated, link_held}),
        .out({released, memory_ready, link_awaited})
    );

    reset_hold usb (.clk(usb_clk), .hold(hold_reg), .held(usb_held));
    reset_hold link (.clk(link_clk), .hold(hold_reg), .held(link_held));

    assign control_rst = rst_reg;
    assign started_late = waited_reg[PATIENCE_LOG];
    assign core_reset = usb_held || (link_held && !started_late);

    always_ff @(posedge control_clk) begin
        if (!released) quiet_reg <= '0;
        else if (!quiet_reg[QUIET_LOG]) quiet_reg <= quiet_reg + 1'b1;
        rst_reg <= !quiet_reg[QUIET_LOG];
        hold_reg <= rst_reg || (!memory_ready && !started_late);

        // The link's hold follows the memory's, so this waits for both.
        if (rst_reg) waited_reg <= '0;
        else if (!started_late) waited_reg <= link_awaited ? waited_reg + 1'b1 : '0;
    end
endmodule

`default_nettype wire
