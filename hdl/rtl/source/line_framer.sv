`default_nettype none

// Lays a line out, four symbol times a clock: three dummies and BE, the transfer units, the BS group, dummies.
// For each time it gives the symbol that all lanes share, or says that they carry pixel data or the MSA instead.
module line_framer (
    input  wire         clk,
    input  wire         rst,
    input  wire  [1:0]  link_lanes_log,  // of one segment's link
    input  wire         enhanced,
    input  wire         next_line,
    input  wire         playing,
    input  wire         first_line,
    input  wire         active_line,
    input  wire         last_line,
    input  wire  [15:0] active_symbols,
    input  wire  [22:0] unit_data,
    input  wire  [7:0]  mvid,
    input  wire         compressed,

    // Three clocks after next_line comes the line's first word.
    output logic        line_begins,
    output logic        frame_begins,
    output logic [35:0] shared,
    output logic [2:0]  data_times,      // the first so many
    output logic [3:0]  attributes_word  // from 1; 0 for none
);
    // Stage 1: where the word lies in the line and in its transfer unit.
    logic [15:0] left_reg;
    logic [22:0] unit_sum_reg;
    logic [15:0] fraction_reg;
    logic [6:0] data_left_reg;
    logic [3:0] unit_word_reg, word_reg;
    logic [8:0] starts_reg;
    logic lead_reg, active_reg, first_reg, stuffed_reg;

    // The BS group, moved up by the symbols of the last word of data.
    logic [19*9-1:0] tail_reg;
    logic [16*9-1:0] group;

    // Stage 2.
    logic [35:0] tail_word_reg;
    logic [2:0] times_reg, unit_times_reg;
    logic [3:0] attributes_word_reg;
    logic begins_reg, frame_reg, pixels_reg, fills_reg, unit_ends_reg;

    wire [8:0] start = starts_reg == 0 ? link_pkg::SR : link_pkg::BS;
    wire [8:0] id = !playing ? 9'h009 : {2'd0, compressed, 5'd0, !active_line || last_line};
    wire [26:0] copy = {9'd0, 1'b0, playing ? mvid : 8'd0, id};
    wire [107:0] copies = {link_lanes_log == 0 ? {2{copy}} : 54'd0, link_lanes_log != 2 ? copy : 27'd0, copy};
    wire in_units = left_reg[15:2] != 0;

    assign group = enhanced ? {copies, start, link_pkg::BF, link_pkg::BF, start} : {27'd0, copies, start};

    always_ff @(posedge clk) begin
        begins_reg <= lead_reg;
        frame_reg <= lead_reg && first_reg;
        pixels_reg <= active_reg;
        times_reg <= lead_reg ? 3'd0 : in_units ? 3'd4 : 3'(left_reg[1:0]);
        unit_times_reg <= data_left_reg[6:2] != 0 ? 3'd4 : 3'(data_left_reg[1:0]);
        fills_reg <= !stuffed_reg;
        unit_ends_reg <= unit_word_reg == 15;
        tail_word_reg <= lead_reg || in_units ? 36'd0 : tail_reg[35:0];
        attributes_word_reg <= first_reg && word_reg <= 10 ? word_reg : 4'd0;

        lead_reg <= next_line;
        unit_sum_reg <= unit_data + 23'(fraction_reg);
        if (next_line) begin
            active_reg <= active_line;
            first_reg <= first_line;
            word_reg <= 4'd0;
            unit_word_reg <= 4'd15;
            left_reg <= playing ? active_symbols : 16'd0;
            starts_reg <= starts_reg + 1'b1;
            case (playing ? active_symbols[1:0] : 2'd0)
                2'd0: tail_reg <= {27'd0, group};
                2'd1: tail_reg <= {18'd0, group, 9'd0};
                2'd2: tail_reg <= {9'd0, group, 18'd0};
                2'd3: tail_reg <= {group, 27'd0};
            endcase
        end else begin
            if (word_reg != 15) word_reg <= word_reg + 1'b1;
            if (!lead_reg && in_units) left_reg[15:2] <= left_reg[15:2] - 1'b1;
            if (!lead_reg && !in_units) {left_reg[1:0], tail_reg} <= {2'd0, tail_reg >> 36};
            unit_word_reg <= unit_word_reg + 1'b1;
            if (unit_word_reg == 15) begin
                {stuffed_reg, data_left_reg, fraction_reg} <= {1'b0, lead_reg ? unit_data : unit_sum_reg};
            end else if (data_left_reg[6:2] != 0) begin
                data_left_reg[6:2] <= data_left_reg[6:2] - 1'b1;
            end else begin
                stuffed_reg <= 1'b1;
                data_left_reg <= '0;
            end
        end

        line_begins <= begins_reg;
        frame_begins <= frame_reg;
        attributes_word <= attributes_word_reg;
        data_times <= !pixels_reg ? 3'd0 : unit_times_reg < times_reg ? unit_times_reg : times_reg;
        shared <= tail_word_reg;
        if (pixels_reg) begin
            // A single stuffing symbol is a lone FE.
            for (int slot = 0; slot < 4; slot++) begin
                if (fills_reg && unit_times_reg == 3'(slot) && times_reg > 3'(slot)) shared[9*slot+:9] <= link_pkg::FS;
            end
            if (unit_ends_reg && times_reg[2] && !unit_times_reg[2]) shared[35:27] <= link_pkg::FE;
            if (begins_reg) shared[35:27] <= link_pkg::BE;
        end

        if (rst) {starts_reg, lead_reg, active_reg, first_reg, left_reg, tail_reg} <= '0;
    end
endmodule

`default_nettype wire
