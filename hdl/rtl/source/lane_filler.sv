`default_nettype none

// Fills a framed word with each lane's own bytes, from the stored lines, the MSA or a packet. It takes two clocks.
module lane_filler (
    input  wire          clk,
    input  wire  [1:0]   lanes_log,
    input  wire  [1:0]   link_lanes_log,  // of one segment's link
    input  wire          line_begins,
    input  wire          frame_begins,
    input  wire  [35:0]  shared,
    input  wire  [2:0]   data_times,
    input  wire  [3:0]   attributes_word,
    input  wire  [287:0] attributes,
    input  wire          compressed,
    input  wire  [15:0]  chunk_symbols,

    // These two come a clock after the rest of their word.
    input  wire  [3:0]   packet_slots,
    input  wire  [143:0] packet_symbols,

    input  wire          data_valid,
    output logic         data_ready,
    input  wire  [127:0] data,

    output logic         underrun,
    output logic [143:0] symbols  // lane 0's four lowest
);
    // The beat being used up, and how far.
    logic [127:0] beat_reg, bytes_reg;
    logic [3:0] offset_reg, attributes_word_reg;
    logic has_beat_reg, begun_reg;
    logic [35:0] shared_reg;
    logic [2:0] times_reg;

    // The data symbols in a chunk, and those that come before the next EOC.
    logic [15:0] chunk_reg, before_end_reg;
    logic [3:0] end_slots_reg;
    logic compressed_reg;

    wire chunk_ends = before_end_reg[15:2] == 0 && 3'(before_end_reg[1:0]) < data_times;

    wire [4:0] reach = 5'(offset_reg) + (5'(data_times) << lanes_log);

    // The rest of a line's last beat is padding. At the start of a frame the fetcher's FIFO is being emptied.
    wire used_up = reach[4] || (line_begins && offset_reg != 0);
    assign data_ready = used_up || !has_beat_reg;

    // Symbol n of the MSA on a lane: SS SS, the lane's groups of nine bytes, SE.
    function automatic [8:0] attribute(input [287:0] bytes, input integer n, input integer lane, input integer lanes);
        if (n < 2) attribute = link_pkg::SS;
        else if (n == 2 + 36 / lanes) attribute = link_pkg::SE;
        else if (n > 2 + 36 / lanes) attribute = 9'd0;
        else attribute = {1'b0, bytes[8*((((n-2)/9*lanes+lane%lanes)*9+(n-2)%9)%36)+:8]};
    endfunction

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        logic [35:0] word_reg;

        assign symbols[36*lane+:36] = word_reg;

        always_ff @(posedge clk) begin
            word_reg <= shared_reg;
            for (int slot = 0; slot < 4; slot++) begin
                if (times_reg > 3'(slot)) begin
                    word_reg[9*slot+:9] <= {1'b0, lanes_log == 2 || lane > 1 ? bytes_reg[8*(4*slot+lane)+:8]
                        : lanes_log == 1 || lane > 0 ? bytes_reg[8*(2*slot+lane)+:8] : bytes_reg[8*slot+:8]};
                end
                if (end_slots_reg[slot]) word_reg[9*slot+:9] <= link_pkg::EOC;
                if (packet_slots[slot]) word_reg[9*slot+:9] <= packet_symbols[36*lane+9*slot+:9];
            end

            if (attributes_word_reg != 0) begin
                for (int n = 0; n < 39; n++) begin
                    if (attributes_word_reg == 4'(1 + n / 4)) begin
                        if (link_lanes_log == 0) word_reg[9*(n%4)+:9] <= attribute(attributes, n, lane, 1);
                        if (link_lanes_log == 1 && n < 21) word_reg[9*(n%4)+:9] <= attribute(attributes, n, lane, 2);
                        if (link_lanes_log == 2 && n < 12) word_reg[9*(n%4)+:9] <= attribute(attributes, n, lane, 4);
                    end
                end
            end
        end
    end

    always_ff @(posedge clk) begin
        shared_reg <= shared;
        times_reg <= data_times;
        attributes_word_reg <= attributes_word;
        if (data_times != 0) bytes_reg <= 128'({data, beat_reg} >> {offset_reg, 3'd0});
        underrun <= data_times != 0 && (!has_beat_reg || (reach > 16 && !data_valid));
        offset_reg <= line_begins ? 4'd0 : reach[3:0];
        if (data_ready) {has_beat_reg, beat_reg} <= {data_valid, data};

        end_slots_reg <= 4'd0;
        if (line_begins) begin
            {compressed_reg, chunk_reg, before_end_reg} <= {compressed, chunk_symbols, chunk_symbols - 16'd1};
        end else if (compressed_reg) begin
            if (chunk_ends) end_slots_reg <= 4'd1 << before_end_reg[1:0];
            before_end_reg <= chunk_ends
                ? chunk_reg - 16'(3'(data_times - 3'(before_end_reg[1:0])))
                : before_end_reg - 16'(data_times);
        end

        begun_reg <= frame_begins;
        if (frame_begins || begun_reg) has_beat_reg <= 1'b0;
    end
endmodule

`default_nettype wire
