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
    logic [3:0] offset_reg;
    logic has_beat_reg, begun_reg;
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

    // An OR of all the choices is mapped shallower than a chain of them.
    function automatic [35:0] msa_word(input [287:0] bytes, input [3:0] word, input [1:0] log, input integer lane);
        msa_word = '0;
        for (int n = 0; n < 39; n++) begin
            msa_word[9*(n%4)+:9] = msa_word[9*(n%4)+:9]
                | ({9{word == 4'(1 + n / 4) && log == 0}} & attribute(bytes, n, lane, 1))
                | ({9{word == 4'(1 + n / 4) && log == 1}} & attribute(bytes, n, lane, 2))
                | ({9{word == 4'(1 + n / 4) && log == 2}} & attribute(bytes, n, lane, 4));
        end
    endfunction

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        logic [35:0] framing_reg, word_reg;

        assign symbols[36*lane+:36] = word_reg;

        always_ff @(posedge clk) begin
            // The shared symbols are dummies wherever the MSA lies.
            framing_reg <= shared;
            if (attributes_word != 0) begin
                framing_reg <= shared | msa_word(attributes, attributes_word, link_lanes_log, lane);
            end

            word_reg <= framing_reg;
            for (int slot = 0; slot < 4; slot++) begin
                if (times_reg > 3'(slot)) begin
                    word_reg[9*slot+:9] <= {1'b0, lanes_log == 2 || lane > 1 ? bytes_reg[8*(4*slot+lane)+:8]
                        : lanes_log == 1 || lane > 0 ? bytes_reg[8*(2*slot+lane)+:8] : bytes_reg[8*slot+:8]};
                end
                if (end_slots_reg[slot]) word_reg[9*slot+:9] <= link_pkg::EOC;
                if (packet_slots[slot]) word_reg[9*slot+:9] <= packet_symbols[36*lane+9*slot+:9];
            end
        end
    end

    always_ff @(posedge clk) begin
        times_reg <= data_times;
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
