`default_nettype none

// Measures how the lanes lag each other, and delays the early ones. A marker is a BS or SR after eight words without
// one: the start of a training pattern, or of a line. Commas within those patterns repeat sooner than a lane may lag.
module lane_deskew (
    input  wire          clk,
    input  wire          rst,
    input  wire          lose,
    input  wire  [3:0]   in_use,
    input  wire  [143:0] in,
    output logic [143:0] out,
    output logic         aligned,
    output logic [15:0]  lags
);
    // For each lane, the symbols since its marker.
    logic [19:0] ages, held_reg;
    logic [15:0] delays_reg;
    logic [3:0] marked;
    logic [9:0] low_reg, high_reg;
    logic [4:0] youngest_reg, oldest_reg;
    logic [2:0] step_reg;

    function automatic [4:0] smaller(input [4:0] a, input [4:0] b);
        smaller = a < b ? a : b;
    endfunction

    function automatic [4:0] larger(input [4:0] a, input [4:0] b);
        larger = a < b ? b : a;
    endfunction

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        logic [3:0] starts_reg, quiet_reg;
        logic [4:0] age_reg;

        assign ages[5*lane+:5] = age_reg;
        assign marked[lane] = age_reg < 20;

        symbol_delay #(9) line (.clk, .delay(delays_reg[4*lane+:4]), .in(in[36*lane+:36]), .out(out[36*lane+:36]));

        always_ff @(posedge clk) begin
            if (aligned || lose) begin
                {starts_reg, quiet_reg, age_reg} <= {8'd0, 5'd20};
            end else begin
                if (starts_reg != 0 && quiet_reg[3]) begin
                    age_reg <= starts_reg[0] ? 5'd3 : starts_reg[1] ? 5'd2 : starts_reg[2] ? 5'd1 : 5'd0;
                end else if (marked[lane]) begin
                    age_reg <= age_reg + 5'd4;
                end
                quiet_reg <= starts_reg != 0 ? 4'd0 : quiet_reg + 4'(!quiet_reg[3]);
                for (int slot = 0; slot < 4; slot++) begin
                    starts_reg[slot] <= in[36*lane+9*slot+:9] == link_pkg::BS || in[36*lane+9*slot+:9] == link_pkg::SR;
                end
            end
        end
    end

    always_ff @(posedge clk) begin
        if (lose) begin
            {aligned, step_reg} <= '0;
        end else if (!aligned) begin
            step_reg <= step_reg + 1'b1;
            case (step_reg)
                3'd0: begin
                    if ((marked & in_use) != in_use) step_reg <= '0;
                    for (int lane = 0; lane < 4; lane++) begin
                        held_reg[5*lane+:5] <= in_use[lane] ? ages[5*lane+:5] : ages[4:0];
                    end
                end
                3'd1: for (int pair = 0; pair < 2; pair++) begin
                    low_reg[5*pair+:5] <= smaller(held_reg[10*pair+:5], held_reg[10*pair+5+:5]);
                    high_reg[5*pair+:5] <= larger(held_reg[10*pair+:5], held_reg[10*pair+5+:5]);
                end
                3'd2: begin
                    youngest_reg <= smaller(low_reg[4:0], low_reg[9:5]);
                    oldest_reg <= larger(high_reg[4:0], high_reg[9:5]);
                end
                3'd3: if (oldest_reg - youngest_reg > 15) step_reg <= '0;
                3'd4: for (int lane = 0; lane < 4; lane++) begin
                    delays_reg[4*lane+:4] <= 4'(held_reg[5*lane+:5] - youngest_reg);
                    lags[4*lane+:4] <= in_use[lane] ? 4'(oldest_reg - held_reg[5*lane+:5]) : 4'd0;
                end

                // The new delays take this long to reach the output.
                3'd7: aligned <= 1'b1;
                default: ;
            endcase
        end
        if (rst) {lags, delays_reg} <= '0;
    end
endmodule

`default_nettype wire
