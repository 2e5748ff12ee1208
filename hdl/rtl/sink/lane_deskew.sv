`default_nettype none

// Measures how the lanes lag each other, and delays the early ones. A marker is a BS or SR after eight words without
// one: the start of a training pattern, of a period of TPS4, or of a line. With within_patterns, each period of TPS2
// and TPS3 has a marker too. TPS2 repeats sooner than a lane may lag, so there each lane is taken to lag the one before
// by -3 to 6 symbols, which are the ten lags around the 2 that a source sends.
module lane_deskew (
    input  wire          clk,
    input  wire          rst,
    input  wire          lose,
    input  wire          within_patterns,
    input  wire  [3:0]   in_use,
    input  wire  [143:0] in,
    output logic [143:0] out,
    output logic         aligned,
    output logic [15:0]  lags
);
    // The steps up to SETTLED follow each other, and the new delays take those after APPLY to reach the output.
    localparam [3:0] WAIT = 4'd0, PAIR = 4'd1, SPAN = 4'd2, CHECK = 4'd3, APPLY = 4'd4, SETTLED = 4'd7;
    localparam [3:0] COMPARE = 4'd8, UNWRAP = 4'd9;
    localparam [5:0] TPS2_PERIOD = 6'd10, MOST_AHEAD = 6'd3, MOST_BEHIND = 6'd6;

    // For each lane, the symbols since its marker. They are held with 32 added, so that periods can be taken off.
    logic [19:0] ages;
    logic [23:0] held_reg;
    logic [15:0] delays_reg;
    logic [3:0] marked, in_tps2, step_reg;
    logic [3:1] early_reg, late_reg;
    logic [11:0] low_reg, high_reg;
    logic [5:0] youngest_reg, oldest_reg;

    wire [3:1] astray = (early_reg | late_reg) & in_use[3:1];
    wire [3:1] first_astray = astray & ~{astray[2] || astray[1], astray[1], 1'b0};

    function automatic [5:0] smaller(input [5:0] a, input [5:0] b);
        smaller = a < b ? a : b;
    endfunction

    function automatic [5:0] larger(input [5:0] a, input [5:0] b);
        larger = a < b ? b : a;
    endfunction

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        logic [17:0] before_reg;
        logic [3:0] starts_reg, quiet_reg, tps2_reg, tps3_reg;
        logic [4:0] age_reg;
        logic in_tps2_reg;

        wire [53:0] window = {in[36*lane+:36], before_reg};
        wire [3:0] markers = (quiet_reg[3] ? starts_reg : 4'd0) | tps2_reg | tps3_reg;

        assign ages[5*lane+:5] = age_reg;
        assign marked[lane] = age_reg < 20;
        assign in_tps2[lane] = in_tps2_reg;

        symbol_delay #(9) line (.clk, .delay(delays_reg[4*lane+:4]), .in(in[36*lane+:36]), .out(out[36*lane+:36]));

        always_ff @(posedge clk) begin
            if (aligned || lose) begin
                {starts_reg, quiet_reg, tps2_reg, tps3_reg, before_reg, in_tps2_reg} <= '0;
                age_reg <= 5'd20;
            end else begin
                if (markers != 0) begin
                    age_reg <= markers[0] ? 5'd3 : markers[1] ? 5'd2 : markers[2] ? 5'd1 : 5'd0;
                    in_tps2_reg <= tps2_reg != 0;
                end else if (marked[lane]) begin
                    age_reg <= age_reg + 5'd4;
                end
                quiet_reg <= starts_reg != 0 ? 4'd0 : quiet_reg + 4'(!quiet_reg[3]);
                before_reg <= window[53:36];
                for (int slot = 0; slot < 4; slot++) begin
                    starts_reg[slot] <= in[36*lane+9*slot+:9] == link_pkg::BS || in[36*lane+9*slot+:9] == link_pkg::SR;
                    tps2_reg[slot] <= within_patterns
                        && window[9*slot+:27] == {link_pkg::D10_2, link_pkg::D11_6, link_pkg::BS};
                    tps3_reg[slot] <= within_patterns
                        && window[9*slot+:27] == {link_pkg::D30_3, link_pkg::BS, link_pkg::BS};
                end
            end
        end
    end

    always_ff @(posedge clk) begin
        if (lose) begin
            {aligned, step_reg} <= {1'b0, WAIT};
        end else if (!aligned) begin
            step_reg <= step_reg + 1'b1;
            case (step_reg)
                WAIT: begin
                    if ((marked & in_use) != in_use) step_reg <= WAIT;
                    else if ((in_tps2 & in_use) != 0) step_reg <= COMPARE;
                    for (int lane = 0; lane < 4; lane++) begin
                        held_reg[6*lane+:6] <= {1'b1, in_use[lane] ? ages[5*lane+:5] : ages[4:0]};
                    end
                end
                COMPARE: for (int lane = 1; lane < 4; lane++) begin
                    early_reg[lane] <= 7'(held_reg[6*lane+:6]) > 7'(held_reg[6*lane-6+:6]) + 7'(MOST_AHEAD);
                    late_reg[lane] <= 7'(held_reg[6*lane+:6]) + 7'(MOST_BEHIND) < 7'(held_reg[6*lane-6+:6]);
                end
                UNWRAP: begin
                    step_reg <= astray != 0 ? COMPARE : PAIR;
                    for (int lane = 1; lane < 4; lane++) begin
                        if (first_astray[lane]) begin
                            held_reg[6*lane+:6] <= held_reg[6*lane+:6] + (late_reg[lane] ? TPS2_PERIOD : -TPS2_PERIOD);
                        end
                    end
                end
                PAIR: for (int pair = 0; pair < 2; pair++) begin
                    low_reg[6*pair+:6] <= smaller(held_reg[12*pair+:6], held_reg[12*pair+6+:6]);
                    high_reg[6*pair+:6] <= larger(held_reg[12*pair+:6], held_reg[12*pair+6+:6]);
                end
                SPAN: begin
                    youngest_reg <= smaller(low_reg[5:0], low_reg[11:6]);
                    oldest_reg <= larger(high_reg[5:0], high_reg[11:6]);
                end
                CHECK: if (oldest_reg - youngest_reg > 15) step_reg <= WAIT;
                APPLY: for (int lane = 0; lane < 4; lane++) begin
                    delays_reg[4*lane+:4] <= 4'(held_reg[6*lane+:6] - youngest_reg);
                    lags[4*lane+:4] <= in_use[lane] ? 4'(oldest_reg - held_reg[6*lane+:6]) : 4'd0;
                end
                SETTLED: aligned <= 1'b1;
                default: ;
            endcase
        end
        if (rst) {lags, delays_reg} <= '0;
    end
endmodule

`default_nettype wire
