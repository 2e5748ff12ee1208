`default_nettype none

// Holds the packet table, and plays a frame's four packets on their blanking lines, where transfer units would be.
module packet_player (
    input  wire                      clk,
    input  wire                      rst,
    input  wire                      write,
    input  message_pkg::link_write_t written,

    input  wire                      next_line,
    input  wire                      first_line,
    input  wire                      blank_line,  // one of the frame's own, not a line of waiting
    input  source_pkg::packets_t     packets,
    input  wire  [15:0]              active_symbols,

    // Five clocks after next_line comes the word with the SS.
    output logic [3:0]               packet_slots,
    output logic [143:0]             packet_symbols  // lane 0's four lowest
);
    logic [16:0] number_reg;  // of this line's packet; negative before the first
    logic [9:0] address_reg;
    logic [7:0] length_reg, left_reg;  // symbols before the SE
    logic [3:0] slots_reg, end_reg;
    logic line_reg, due_reg, playing_reg, opens_reg;

    wire [31:0] lengths = packets.lengths;
    wire [11:0] table_address = written.address[11:0];
    wire table_write = write && written.address >= 14'(wire_pkg::REGISTER_PACKET_TABLE);

    // The table begins a quarter of the way into these, so bank 0 lies where a bank 1 would.
    for (genvar slot = 0; slot < 4; slot++) begin : slots
        logic [31:0] words [1024];
        logic [31:0] word_reg;

        always_ff @(posedge clk) begin
            if (slots_reg[slot]) begin
                for (int lane = 0; lane < 4; lane++) begin
                    packet_symbols[36*lane+9*slot+:9] <= slot == 0 && opens_reg ? link_pkg::SS
                        : end_reg[slot] ? link_pkg::SE
                        : {1'b0, word_reg[8*lane+:8]};
                end
            end
            if (playing_reg) word_reg <= words[address_reg];
            if (table_write && table_address[1:0] == 2'(slot)) words[table_address[11:2]] <= written.data;
        end
    end

    always_ff @(posedge clk) begin
        packet_slots <= slots_reg;
        slots_reg <= 4'd0;
        if (playing_reg) begin
            opens_reg <= address_reg[5:0] == 0;
            slots_reg <= left_reg[7:2] != 0 ? 4'hF : ~(4'hE << left_reg[1:0]);
            end_reg <= left_reg[7:2] != 0 ? 4'h0 : 4'h1 << left_reg[1:0];
            playing_reg <= left_reg[7:2] != 0;
            left_reg[7:2] <= left_reg[7:2] - 1'b1;
            address_reg[5:0] <= address_reg[5:0] + 1'b1;
        end

        if (due_reg) begin
            playing_reg <= length_reg != 0 && length_reg != 255 && 16'(length_reg) + 16'd2 <= active_symbols;
            left_reg <= length_reg + 1'b1;
            address_reg <= {packets.bank + 2'd1, number_reg[1:0], 6'd0};
        end

        due_reg <= line_reg && number_reg[16:2] == 0 && packets.bank != 3;
        if (line_reg) length_reg <= lengths[8*number_reg[1:0]+:8];

        // The first line has the MSA.
        line_reg <= next_line && blank_line && !first_line;
        if (next_line) number_reg <= first_line ? 17'd0 - 17'(packets.line) : number_reg + 1'b1;
        if (rst) {line_reg, due_reg, playing_reg} <= '0;
    end
endmodule

`default_nettype wire
