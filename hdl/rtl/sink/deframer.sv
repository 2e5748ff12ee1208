`default_nettype none

// Descrambles aligned lanes and takes the stream apart, with K symbols at any position in the word. Lane 0's K symbols
// steer it. It follows standard and enhanced framing by itself, and reports nothing before the first SR.
module deframer (
    input  wire          clk,
    input  wire          rst,
    input  wire          assr,
    input  wire          decompresses,  // so VB-ID bit 6 is valid
    input  wire  [3:0]   in_use,
    input  wire  [143:0] symbols,

    // Three clocks later. A word holds at most one of each event, in the order: BE, data, end of line, VB-ID.
    output logic [127:0] bytes,  // lane 0's four lowest
    output logic [3:0]   is_data,
    output logic [3:0]   is_chunk_end,
    output logic         line_begins,
    output logic         line_ends,
    output logic         id_valid,
    output logic [7:0]   id,
    output logic [1:0]   id_slot,
    output logic         other_seed,  // the VB-ID is invalid, but would be valid under the other seed
    output logic         enhanced,
    output logic [3:0]   is_control,
    output logic [3:0]   opens_attributes,
    output logic [3:0]   opens_packet,
    output logic [3:0]   is_end,
    output logic         slipped,  // four words running had BS on some lanes only
    output logic         silent    // no BS for 2^17 symbols
);
    // Stage 1: the keys are made. Stage 2: descrambled bytes, and what kind each of lane 0's symbols is.
    logic [143:0] scrambled_reg;
    logic [127:0] plain_reg;
    logic [31:0] keys, difference;
    logic [15:0] starts, starts_reg;
    logic [7:0] other_reg;
    logic [3:0] resets, control_reg, reset_reg, be_reg, fs_reg, fe_reg, filler_reg, ss_reg, se_reg, eoc_reg;

    // Stage 3: the state after each symbol.
    logic synced_reg, active_reg, stuffing_reg, after_start_reg, after_filler_reg, after_ss_reg, whole_reg, partial_reg;
    logic synced, active, stuffing, is_enhanced;
    logic [3:0] data_next, id_next, begin_next, end_next, chunk_next, packet_next;
    logic [2:0] misses_reg;
    logic [15:0] silence_reg;

    wire [3:0] start = starts_reg[3:0];
    wire [3:0] after_start = {start[2:0], after_start_reg}, after_filler = {filler_reg[2:0], after_filler_reg};
    wire [3:0] after_ss = {ss_reg[2:0], after_ss_reg};
    wire [1:0] reserved = {1'b1, !decompresses};  // of VB-ID bits 7:6
    wire [3:0] on_all = start
        & (starts_reg[7:4] | {4{!in_use[1]}})
        & (starts_reg[11:8] & starts_reg[15:12] | {4{!in_use[2]}});
    wire [3:0] on_any = start | starts_reg[7:4] | starts_reg[11:8] | starts_reg[15:12];
    wire unused = &{1'b0, difference};

    assign slipped = misses_reg[2];
    assign silent = silence_reg[15];

    key_stream descrambler (.clk, .rst, .seed({15'h7FFF, !assr}), .resets, .keys);

    // The two seeds differ by 0001h, and the LFSR is linear.
    key_stream seed_difference (.clk, .rst, .seed(16'h0001), .resets, .keys(difference));

    for (genvar i = 0; i < 16; i++) begin : kinds
        if (i < 4) assign resets[i] = symbols[9*i+:9] == link_pkg::SR;
        assign starts[i] = in_use[i/4]
            && (scrambled_reg[9*i+:9] == link_pkg::BS || scrambled_reg[9*i+:9] == link_pkg::SR);
    end

    always_comb begin
        synced = synced_reg;
        active = active_reg;
        stuffing = stuffing_reg;
        is_enhanced = enhanced;
        for (int slot = 0; slot < 4; slot++) begin
            data_next[slot] = !control_reg[slot] && active && !stuffing;
            id_next[slot] = !control_reg[slot] && after_start[slot] && synced;
            begin_next[slot] = be_reg[slot] && synced;
            end_next[slot] = start[slot] && active;
            chunk_next[slot] = eoc_reg[slot] && active;
            packet_next[slot] = ss_reg[slot] && !after_ss[slot] && synced && !active;
            active = begin_next[slot] || (active && !start[slot]);
            stuffing = fs_reg[slot] || (stuffing && !fe_reg[slot] && !be_reg[slot]);
            synced = synced || reset_reg[slot];

            // A line's last EOC is the same symbol as CP.
            if (start[slot]) is_enhanced = after_filler[slot] && !end_next[slot];
        end
    end

    always_ff @(posedge clk) begin
        synced_reg <= synced;
        active_reg <= active;
        stuffing_reg <= stuffing;
        enhanced <= is_enhanced;
        after_start_reg <= start[3];
        after_filler_reg <= filler_reg[3];
        after_ss_reg <= ss_reg[3];
        bytes <= plain_reg;
        is_data <= data_next;
        is_chunk_end <= chunk_next;
        opens_packet <= packet_next;
        line_begins <= begin_next != 0;
        line_ends <= end_next != 0;
        id_valid <= id_next != 0;
        {is_control, is_end} <= {control_reg, se_reg};
        opens_attributes <= synced_reg ? ss_reg & after_ss : 4'd0;
        for (int slot = 0; slot < 4; slot++) begin
            if (after_start[slot] && !control_reg[slot]) begin
                {id, id_slot} <= {plain_reg[8*slot+:8], 2'(slot)};
                other_seed <= (plain_reg[8*slot+6+:2] & reserved) != 0
                    && ((plain_reg[8*slot+6+:2] ^ other_reg[2*slot+:2]) & reserved) == 0;
            end
        end

        {whole_reg, partial_reg} <= {on_all != 0, on_any != on_all};

        // TPS4's four K symbols overlap even where lanes are a little apart, so a word with both kinds is a miss.
        misses_reg <= partial_reg ? misses_reg + 3'd1 : whole_reg ? 3'd0 : misses_reg;
        silence_reg <= start != 0 ? 16'd0 : silence_reg + 1'b1;

        starts_reg <= starts;
        for (int i = 0; i < 16; i++) begin
            plain_reg[8*i+:8] <= scrambled_reg[9*i+:8] ^ (scrambled_reg[9*i+8] ? 8'd0 : keys[8*(i%4)+:8]);
        end
        for (int slot = 0; slot < 4; slot++) begin
            other_reg[2*slot+:2] <= difference[8*slot+6+:2];
            control_reg[slot] <= scrambled_reg[9*slot+8];
            reset_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::SR;
            be_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::BE;
            fs_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::FS;
            fe_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::FE;
            ss_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::SS;
            se_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::SE;
            eoc_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::EOC;
            filler_reg[slot] <= scrambled_reg[9*slot+:9] == link_pkg::BF || scrambled_reg[9*slot+:9] == link_pkg::CP;
        end
        scrambled_reg <= symbols;

        if (rst) begin
            {synced_reg, active_reg, reset_reg, misses_reg, silence_reg} <= '0;
            {is_data, line_begins, line_ends, id_valid} <= '0;
        end
    end
endmodule

`default_nettype wire
