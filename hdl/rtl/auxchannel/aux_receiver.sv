`default_nettype none

// Receives AUX messages on a 100 MHz clock. It averages the sender's half bit, 0.4 to 0.6 us, on the zeros before the
// sync, samples in the middle of each half bit, and takes its phase afresh from every edge. It needs eight zeros.
module aux_receiver (
    input  wire               clk,
    input  wire               enable,
    input  wire               line,  // already on this clock
    output logic              active,  // the line has moved within 3.5 us
    output logic              done,
    output logic              too_long,
    output message_pkg::aux_t message  // it holds until the next sync
);
    localparam [1:0] HUNT = 2'd0, BITS = 2'd1, STOP = 2'd2;

    logic [1:0] state_reg;
    logic [8:0] since_edge_reg;
    logic [7:0] since_rise_reg;
    logic [8:0] bit_reg;  // in quarters of a clock
    logic [5:0] half_reg, to_sample_reg;
    logic [22:0] halves_reg;
    logic [3:0] count_reg;
    logic [6:0] bits_reg;
    logic line_reg;

    wire moved = line != line_reg;
    wire sample = active && !moved && to_sample_reg == 0;
    wire [4:0] length = message.length;

    assign active = since_edge_reg < 350;

    always_ff @(posedge clk) begin
        done <= 1'b0;
        line_reg <= line;
        half_reg <= bit_reg[8:3] + 6'(bit_reg[2]);
        if (moved) begin
            since_edge_reg <= '0;
            to_sample_reg <= (half_reg >> 1) - 1'b1;
        end else if (active) begin
            since_edge_reg <= since_edge_reg + 1'b1;
            to_sample_reg <= (sample ? half_reg : to_sample_reg) - 1'b1;
        end

        if (moved && line) begin
            since_rise_reg <= 8'd1;
            if (state_reg == HUNT && since_rise_reg >= 68 && since_rise_reg <= 126) begin
                bit_reg <= bit_reg - (bit_reg >> 2) + 9'(since_rise_reg);
            end
        end else if (since_rise_reg != 8'hFF) begin
            since_rise_reg <= since_rise_reg + 1'b1;
        end

        if (sample) begin
            halves_reg <= {halves_reg[21:0], line};
            count_reg <= count_reg + 1'b1;
            case (state_reg)
                HUNT: if ({halves_reg, line} == {16'h5555, 8'hF0}) begin
                    state_reg <= BITS;
                    {count_reg, message, too_long} <= '0;
                end
                BITS: if (count_reg[0] && halves_reg[0] == line) begin
                    state_reg <= line && count_reg == 1 ? STOP : HUNT;
                end else if (count_reg[0]) begin
                    bits_reg <= {bits_reg[5:0], halves_reg[0]};
                    if (count_reg == 15) begin
                        for (int i = 0; i < 20; i++) begin
                            if (length == 5'(i)) message.bytes[8*i+:8] <= {bits_reg, halves_reg[0]};
                        end
                        if (length == 20) too_long <= 1'b1;
                        else message.length <= length + 1'b1;
                    end
                end
                default: if (count_reg == 7) begin
                    done <= {halves_reg[6:0], line} == 8'hF0 && length != 0;
                    state_reg <= HUNT;
                end
            endcase
        end

        if (!active) {state_reg, halves_reg} <= {HUNT, 23'd0};
        if (!enable) begin
            state_reg <= HUNT;
            since_edge_reg <= 9'h1FF;
            {bit_reg, half_reg} <= {9'd400, 6'd50};
        end
    end
endmodule

`default_nettype wire
