`default_nettype none

// Takes the transceivers to a rate and chooses link_clk's source. The clock is deselected before its source is
// disturbed, and selected only once that has settled, so it pauses and never glitches. A rate that is 0 or that
// cannot be made leaves the local clock running at the last rate. A step that hangs starts everything again.
module rate_control #(
    parameter CLOCKS_PER_US = 135
) (
    input  wire         clk,
    input  wire         rst,
    input  wire  [4:0]  rate,  // in 0.27 Gb/s
    input  wire         uses_connector,

    input  wire         locked,      // all four CPLLs
    input  wire         reset_done,  // all four receivers
    input  wire         heard,       // the lane that gives the clock has a signal
    output logic        cpll_reset,
    output logic        tx_reset,
    output logic        rx_reset,
    output logic        user_ready,
    output logic        select_local,
    output logic        select_recovered,
    output logic        receiving,

    output logic [3:0]  drp_enable,
    output logic        drp_write,
    output logic [8:0]  drp_address,
    output logic [15:0] drp_write_data,
    input  wire  [3:0]  drp_ready,
    input  wire  [63:0] drp_read_data
);
    localparam [2:0] MUTE = 3'd0, PAUSE = 3'd1, RESET = 3'd2, LOCK = 3'd3, SETTLE = 3'd4, START = 3'd5, RUN = 3'd6;
    localparam [4:0] FIRST_RATE = 5'd6;

    // A step is 40 of the slowest link clocks, and outlasts the 500 ns for which a GTX must not be reset after
    // configuration. Clock recovery settles in 50,000 bits. Without a signal it drifts, so silence restarts it.
    localparam STEP_US = 1, SETTLE_US = 40, SILENCE_US = 500, TIMEOUT_US = 2000;
    localparam TIMER_WIDTH = $clog2(TIMEOUT_US * CLOCKS_PER_US + 1);

    logic [TIMER_WIDTH-1:0] timer_reg;
    logic [40:0] unused_fields;
    logic [4:0] rate_reg;
    logic [2:0] state_reg, state_next;
    logic known, written, tuned_reg, recovering_reg;

    wire [4:0] wanted_rate = known ? rate : rate_reg;
    wire wants_recovery = known && uses_connector;
    wire retune = !tuned_reg || wanted_rate != rate_reg;
    wire stepped = timer_reg >= TIMER_WIDTH'(STEP_US * CLOCKS_PER_US);
    wire settled = timer_reg == TIMER_WIDTH'(SETTLE_US * CLOCKS_PER_US);
    wire silent = timer_reg == TIMER_WIDTH'(SILENCE_US * CLOCKS_PER_US);
    wire timed_out = timer_reg == TIMER_WIDTH'(TIMEOUT_US * CLOCKS_PER_US);
    wire failed = timed_out || (state_reg > LOCK && !locked);

    rate_table rates (
        .rate, .known,
        .entry(3'd0),
        .address(unused_fields[40:32]),
        .mask(unused_fields[31:16]),
        .value(unused_fields[15:0])
    );

    rate_writer writer (.*, .run(state_reg == RESET && cpll_reset), .rate(rate_reg), .done(written));

    always_comb begin
        state_next = state_reg;
        case (state_reg)
            MUTE: if (stepped) state_next = PAUSE;
            PAUSE: if (stepped) state_next = RESET;
            RESET: if (stepped && (written || !cpll_reset)) state_next = LOCK;
            LOCK: if (stepped && locked) state_next = SETTLE;
            SETTLE: if (settled) state_next = START;
            START: if (stepped && (reset_done || !recovering_reg)) state_next = RUN;
            default: if (retune || wants_recovery != recovering_reg || silent) state_next = MUTE;
        endcase
        if (failed) state_next = MUTE;
    end

    always_ff @(posedge clk) begin
        state_reg <= state_next;
        timer_reg <= state_next != state_reg || (state_reg == RUN && (heard || !recovering_reg))
            ? '0
            : timer_reg + 1'b1;
        receiving <= state_reg == RUN && recovering_reg;

        case (state_reg)
            PAUSE: begin
                {select_local, select_recovered, user_ready} <= '0;
                if (stepped) begin
                    cpll_reset <= retune;
                    tx_reset <= retune;
                    rx_reset <= 1'b1;
                    rate_reg <= wanted_rate;
                    recovering_reg <= wants_recovery;
                    tuned_reg <= 1'b1;
                end
            end
            LOCK: cpll_reset <= 1'b0;
            SETTLE: {tx_reset, rx_reset} <= {1'b0, !recovering_reg};
            START: begin
                select_local <= !recovering_reg;
                select_recovered <= recovering_reg;
                user_ready <= recovering_reg && stepped;
            end
            default: ;
        endcase
        if (failed) tuned_reg <= 1'b0;

        if (rst) begin
            {state_reg, rate_reg} <= {MUTE, FIRST_RATE};
            {timer_reg, tuned_reg, recovering_reg, receiving} <= '0;
            {cpll_reset, tx_reset, rx_reset, user_ready, select_local, select_recovered} <= '0;
        end
    end
endmodule

`default_nettype wire
