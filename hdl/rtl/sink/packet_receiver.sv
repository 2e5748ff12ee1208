`default_nettype none

// Takes secondary packets off the lanes, at any slot and back to back. A packet is a header of 8 bytes and up to 8
// parts of 20, parity included. Each part is taken as the symbol after it goes by, the first together with the header,
// so a word never holds more than one. A packet that breaks off just never has a last part.
module packet_receiver (
    input  wire                    clk,
    input  wire                    rst,
    input  wire  [1:0]             lanes_log,
    input  wire  [127:0]           bytes,
    input  wire  [3:0]             is_control,
    input  wire  [3:0]             opens,
    input  wire  [3:0]             is_end,

    // Three clocks later.
    output logic                   part_valid,
    output sink_pkg::packet_part_t part
);
    // The symbols from the start of this word to the one after the part.
    logic [4:0] ahead_reg;
    logic [2:0] number_reg, taken_number_reg, sorted_number_reg;
    logic open_reg, taken_reg, taken_last_reg, sorted_reg, sorted_last_reg;

    // Four words of the header and four of the part, each with its parity byte on top.
    logic [4*16-1:0] header_words;
    logic [4*40-1:0] payload_words;

    wire [1:0] slot = ahead_reg[1:0];
    wire due = ahead_reg[4:2] == 0;
    wire unbroken = (is_control & ~(4'hF << slot)) == 0;
    wire [4:0] part_less_word = lanes_log == 2 ? 5'd1 : lanes_log == 1 ? 5'd6 : 5'd16;

    // Reed-Solomon (15,13) on nibbles is linear, so a bit of the parity is the XOR of some bits of the four bytes.
    function automatic [8*32-1:0] parity_masks(input integer bits);
        logic [3:0] a, b, f;
        logic [7:0] parity;
        parity_masks = '0;
        for (int i = 0; i < bits; i++) begin
            a = 4'd0;
            b = 4'd0;
            for (int nibble = 0; nibble < 8; nibble++) begin
                f = a ^ (nibble == i / 4 ? 4'd1 << (i % 4) : 4'd0);
                a = b ^ f;
                b = (f << 1) ^ (f[3] ? 4'd3 : 4'd0);
                a = a ^ b;
            end
            parity = {b, a};
            for (int row = 0; row < 8; row++) parity_masks[32*row+i] = parity[row];
        end
    endfunction

    localparam [8*32-1:0] MASKS = parity_masks(32);

    function automatic is_wrong(input [39:0] word);
        logic [7:0] parity;
        for (int row = 0; row < 8; row++) parity[row] = ^(word[31:0] & MASKS[32*row+:32]);
        is_wrong = parity != word[39:32];
    endfunction

    // Each lane's share of the last 28 bytes, on the narrowest link that has the lane.
    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        localparam BITS = 8 * (lane == 0 ? 28 : lane == 1 ? 14 : 7);

        logic [BITS-1:0] before_reg, share_reg;

        always_ff @(posedge clk) begin
            if (open_reg) share_reg <= BITS'({bytes[32*lane+:32], before_reg} >> {slot, 3'd0});
            if (open_reg || opens != 0) before_reg <= {bytes[32*lane+:32], before_reg[BITS-1:32]};
        end
    end

    // Two words trade nibbles, byte by byte. Bytes 0 and 1 are those of the header's words.
    for (genvar pair = 0; pair < 2; pair++) begin : pairs
        for (genvar j = 0; j < 7; j++) begin : each
            localparam ON_ONE = j < 2 ? 4 * pair + j : 6 + 10 * pair + j, APART = j < 2 ? 2 : 5;
            localparam ON_TWO = j < 2 ? 2 * pair + j : 2 + 5 * pair + j;
            localparam EVEN_ON_FOUR = pair == 0 ? 21 + j : j, ODD_ON_FOUR = pair == 0 ? 7 + j : j;

            logic [7:0] a_reg, b_reg;

            wire [7:0] even = lanes_log == 2 ? lanes[2*pair].share_reg[8*EVEN_ON_FOUR+:8]
                : lanes_log == 1 ? lanes[0].share_reg[8*(14+ON_TWO)+:8]
                : lanes[0].share_reg[8*ON_ONE+:8];
            wire [7:0] odd = lanes_log == 2 ? lanes[2*pair+1].share_reg[8*ODD_ON_FOUR+:8]
                : lanes_log == 1 ? lanes[1].share_reg[8*ON_TWO+:8]
                : lanes[0].share_reg[8*(ON_ONE+APART)+:8];

            if (j < 2) begin : header
                assign header_words[32*pair+8*j+:8] = a_reg;
                assign header_words[32*pair+16+8*j+:8] = b_reg;
            end else begin : payload
                assign payload_words[80*pair+8*(j-2)+:8] = a_reg;
                assign payload_words[80*pair+40+8*(j-2)+:8] = b_reg;
            end

            always_ff @(posedge clk) begin
                if (taken_reg) begin
                    a_reg <= {odd[7:4], even[3:0]};
                    b_reg <= lanes_log == 0 ? {odd[3:0], even[7:4]} : {even[7:4], odd[3:0]};
                end
            end
        end
    end

    always_ff @(posedge clk) begin
        part_valid <= sorted_reg;
        if (sorted_reg) begin
            part.last <= sorted_last_reg;
            part.number <= sorted_number_reg;
            part.bytes <= {payload_words[151:120], payload_words[111:80], payload_words[71:40], payload_words[31:0]};
            if (sorted_number_reg == 0) begin
                part.header <= {header_words[55:48], header_words[39:32], header_words[23:16], header_words[7:0]};
                part.header_fault <= 1'b0;
                part.payload_fault <= 1'b0;
            end

            // Leading zeros change no parity, so a byte of the header is checked as the last of four.
            for (int i = 0; i < 4; i++) begin
                if (sorted_number_reg == 0 && is_wrong({header_words[16*i+:16], 24'd0})) part.header_fault <= 1'b1;
                if (is_wrong(payload_words[40*i+:40])) part.payload_fault <= 1'b1;
            end
        end
        {sorted_reg, sorted_last_reg, sorted_number_reg} <= {taken_reg, taken_last_reg, taken_number_reg};

        taken_reg <= open_reg && due && unbroken;
        if (open_reg) begin
            {taken_last_reg, taken_number_reg} <= {is_end[slot], number_reg};
            open_reg <= is_control == 0 && !(due && number_reg == 7);
            ahead_reg <= due ? 5'(slot) + part_less_word : ahead_reg - 5'd4;
            number_reg <= number_reg + 3'(due);
        end
        if (opens != 0) begin
            for (int i = 0; i < 4; i++) begin
                if (opens[i]) begin
                    open_reg <= is_control >> i == 4'd1;
                    ahead_reg <= lanes_log == 2 ? 5'(i + 4) : lanes_log == 1 ? 5'(i + 11) : 5'(i + 25);
                    number_reg <= 3'd0;
                end
            end
        end
        if (rst) {open_reg, taken_reg, sorted_reg, part_valid} <= '0;
    end
endmodule

`default_nettype wire
