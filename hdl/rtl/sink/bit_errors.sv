`default_nettype none

// Flips one of a word's 40 bits with probability threshold / 2^32, as a poor cable would. It takes one clock.
module bit_errors #(
    parameter [31:0] SALT = 0
) (
    input  wire         clk,
    input  wire  [31:0] seed,
    input  wire  [31:0] threshold,
    input  wire  [39:0] in,
    output logic [39:0] out
);
    logic [31:0] random_reg, limit_reg;
    logic [39:0] place_reg;
    logic flip_reg, seeded_reg;

    function automatic [31:0] xorshift(input [31:0] state);
        xorshift = state ^ (state << 13);
        xorshift = xorshift ^ (xorshift >> 17);
        xorshift = xorshift ^ (xorshift << 5);
    endfunction

    always_ff @(posedge clk) begin
        out <= flip_reg ? in ^ place_reg : in;
        if (limit_reg == 0) begin
            {flip_reg, seeded_reg} <= '0;
        end else if (!seeded_reg) begin
            // The generator must not start from zero.
            seeded_reg <= 1'b1;
            random_reg <= (seed ^ SALT) | 32'h80000000;
            place_reg <= 40'd1;
        end else begin
            flip_reg <= random_reg <= limit_reg;
            random_reg <= xorshift(random_reg);
            place_reg <= {place_reg[38:0], place_reg[39]};
        end
        limit_reg <= threshold;
    end
endmodule

`default_nettype wire
