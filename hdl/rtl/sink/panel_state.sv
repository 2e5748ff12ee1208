`default_nettype none

// The panel's own timing: t2, t3 and t7, what it shows, and HPD with its IRQ pulse when a working link fails or
// self refresh has an error.
module panel_state (
    input  wire         clk,
    input  wire         tick,
    input  wire         powered,
    input  wire  [31:0] black_delay,
    input  wire  [31:0] hpd_delay,
    input  wire  [31:0] video_delay,
    input  wire         video_valid,
    input  wire         link_up,
    input  wire         dpcd_writing,
    input  wire         hpd_low,
    input  wire         hpd_high,
    input  wire         wants_self_test,
    input  wire         refreshing,  // self refresh is in any state but 0
    input  wire         wants_black,
    input  wire         wants_buffer,
    input  wire         link_may_stop,
    input  wire         refresh_irq,
    output logic        shows_self_test,
    output logic        shows_buffer,
    output logic        ready,
    output logic        hpd,
    output logic        shows_black,
    output logic        shows_video,
    output logic        calm
);
    localparam [9:0] IRQ_MICROSECONDS = 10'd750;

    logic powered_reg, video_reg, was_up_reg;
    logic [6:0] hush_reg;
    logic [3:0] running, ends_soon;

    wire power_on = powered && !powered_reg, started = powered && powered_reg && !running[0];

    // A panel in self refresh is already running, and needs no t7.
    wire has_video = video_valid && (video_reg ? !running[2] : refreshing);

    assign ready = powered && powered_reg && !running[1];
    assign hpd = powered && (hpd_high || (ready && !running[3] && !hpd_low));
    assign shows_self_test = started && wants_self_test;
    assign shows_buffer = wants_buffer && !wants_black && !shows_self_test;
    assign shows_video = has_video && !wants_buffer && !wants_black && !shows_self_test;
    assign shows_black = (started || wants_black) && !shows_video && !shows_buffer && !shows_self_test;
    assign calm = ends_soon == 0;

    microsecond_timer t2 (
        .clk, .tick,
        .stop(!powered),
        .start(power_on),
        .microseconds(black_delay),
        .running(running[0]),
        .ends_soon(ends_soon[0])
    );

    microsecond_timer t3 (
        .clk, .tick,
        .stop(!powered),
        .start(power_on),
        .microseconds(hpd_delay),
        .running(running[1]),
        .ends_soon(ends_soon[1])
    );

    microsecond_timer t7 (
        .clk, .tick,
        .stop(!video_valid),
        .start(!video_reg && !refreshing),
        .microseconds(video_delay),
        .running(running[2]),
        .ends_soon(ends_soon[2])
    );

    microsecond_timer #(10) irq (
        .clk, .tick,
        .stop(!powered),
        .start(hpd && (refresh_irq || (was_up_reg && !link_up && !link_may_stop))),
        .microseconds(IRQ_MICROSECONDS),
        .running(running[3]),
        .ends_soon(ends_soon[3])
    );

    always_ff @(posedge clk) begin
        powered_reg <= powered;
        video_reg <= video_valid;

        // A source that takes the link down itself needs no IRQ, so there is none until a write has had its effect.
        if (dpcd_writing || !powered) hush_reg <= '1;
        else if (hush_reg != 0) hush_reg <= hush_reg - 1'b1;
        was_up_reg <= link_up && hush_reg == 0 && !dpcd_writing;
    end
endmodule

`default_nettype wire
