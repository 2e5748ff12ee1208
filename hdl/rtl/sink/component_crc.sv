`default_nettype none

// The frame CRC of one colour, x^16 + x^15 + x^2 + 1, for up to eight samples a clock. The CRC is linear, so the
// samples' share is worked out ahead and only a multiplication is left in the loop. It takes three clocks.
module component_crc (
    input  wire         clk,
    input  wire         clear,  // after this clock's samples have been added
    input  wire  [3:0]  count,
    input  wire  [79:0] samples,  // the first lowest, each aligned left
    output logic [15:0] crc
);
    logic [79:0] last_on_top_reg;
    logic [15:0] share_reg;
    logic [3:0] count_reg, steps_reg;
    logic [2:0] clear_reg;

    // Times x^16. As x^15 = x + 1 modulo the larger factor, that is two shifts and a parity.
    function automatic [15:0] step(input [15:0] bits);
        step = {
            ^bits ^ bits[13],
            bits[13:3] ^ bits[12:2],
            bits[15] ^ bits[2] ^ bits[1],
            bits[14] ^ bits[1] ^ bits[0],
            ^bits ^ bits[15] ^ bits[0],
            ^bits ^ bits[14]
        };
    endfunction

    // Row r has a 1 for each input bit that feeds output bit r. Written so, every output is a shallow tree of XORs,
    // where a chain of steps may be mapped deep.
    function automatic [16*80-1:0] share_rows(input integer words);
        logic [15:0] column;
        share_rows = '0;
        for (int i = 0; i < 10 * words; i++) begin
            column = 16'd1 << (6 + i % 10);
            for (int word = i / 10; word < words; word++) column = step(column);
            for (int row = 0; row < 16; row++) share_rows[80*row+i] = column[row];
        end
    endfunction

    // Likewise for each number of steps from 1 up.
    function automatic [8*16*16-1:0] step_rows(input integer most);
        logic [15:0] column;
        step_rows = '0;
        for (int i = 0; i < 16; i++) begin
            column = 16'd1 << i;
            for (int n = 0; n < most; n++) begin
                column = step(column);
                for (int row = 0; row < 16; row++) step_rows[256*n+16*row+i] = column[row];
            end
        end
    endfunction

    localparam [16*80-1:0] SHARE = share_rows(8);
    localparam [8*16*16-1:0] STEPS = step_rows(8);

    always_ff @(posedge clk) begin
        for (int n = 0; n < 8; n++) begin
            if (steps_reg == 4'(n + 1)) begin
                for (int row = 0; row < 16; row++) crc[row] <= ^(crc & STEPS[256*n+16*row+:16]) ^ share_reg[row];
            end
        end
        if (clear_reg[2]) crc <= '0;
        if (count_reg != 0) for (int row = 0; row < 16; row++) share_reg[row] <= ^(last_on_top_reg & SHARE[80*row+:80]);
        for (int n = 1; n <= 8; n++) if (count == 4'(n)) last_on_top_reg <= samples << 10 * (8 - n);
        {steps_reg, count_reg, clear_reg} <= {count_reg, count, clear_reg[1:0], clear};
    end
endmodule

`default_nettype wire
