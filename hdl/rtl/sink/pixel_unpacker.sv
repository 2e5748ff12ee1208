`default_nettype none

// Turns each lane's bit stream into pixels: up to four bytes and two pixels on every lane in a clock. It stops at the
// width given, so padding is dropped. It takes four clocks.
module pixel_unpacker (
    input  wire          clk,
    input  wire  [1:0]   lanes_log,
    input  wire  [1:0]   depth,  // 0, 1, 2 for 6, 8, 10 bpc
    input  wire  [13:0]  width,
    input  wire          line_begins,  // before this clock's bytes
    input  wire  [2:0]   count,
    input  wire  [127:0] bytes,  // lane 0's four lowest, and in each the first lowest
    output logic [3:0]   pixel_count,

    // In raster order, the first lowest; R, G, B from the top, each aligned left in 10 bits.
    output logic [239:0] pixels
);
    logic [5:0] spare_reg, held_reg;  // in pairs of bits
    logic [1:0] made_reg, shifted_made_reg;
    logic [3:0] offered_reg;
    logic [13:0] left_reg;
    logic [2:0] begins_reg;
    logic [239:0] pairs, ordered_reg;

    wire [5:0] size = depth == 0 ? 6'd9 : depth == 1 ? 6'd12 : 6'd15;
    wire [5:0] held = (line_begins ? 6'd0 : spare_reg) + {1'b0, count, 2'd0};
    wire [6:0] less_one = {1'b0, held} - {1'b0, size}, less_two = {1'b0, held} - {size, 1'b0};

    function automatic [29:0] spread(input [29:0] bits, input [1:0] bpc);
        spread = bpc == 0 ? {bits[29:24], 4'd0, bits[23:18], 4'd0, bits[17:12], 4'd0}
            : bpc == 1 ? {bits[29:22], 2'd0, bits[21:14], 2'd0, bits[13:6], 2'd0}
            : bits;
    endfunction

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        // The newest bits lowest; then the oldest unused bit on top.
        logic [59:0] bits_reg, top_reg;

        wire [31:0] first_on_top = {bytes[32*lane+:8], bytes[32*lane+8+:8], bytes[32*lane+16+:8], bytes[32*lane+24+:8]};

        assign pairs[60*lane+:60] = {
            spread(depth == 0 ? top_reg[41:12] : depth == 1 ? top_reg[35:6] : top_reg[29:0], depth),
            spread(top_reg[59:30], depth)
        };

        always_ff @(posedge clk) begin
            top_reg <= bits_reg << {held_reg[4:0], 1'b0};
            case (count)
                3'd0: ;
                3'd1: bits_reg <= {bits_reg[51:0], first_on_top[31:24]};
                3'd2: bits_reg <= {bits_reg[43:0], first_on_top[31:16]};
                3'd3: bits_reg <= {bits_reg[35:0], first_on_top[31:8]};
                default: bits_reg <= {bits_reg[27:0], first_on_top};
            endcase
        end
    end

    wire unused = &{1'b0, held_reg[5]};

    always_ff @(posedge clk) begin
        pixels <= ordered_reg;
        if (begins_reg[2]) begin
            {pixel_count, left_reg} <= width < 14'(offered_reg)
                ? {width[3:0], 14'd0}
                : {offered_reg, width - 14'(offered_reg)};
        end else begin
            {pixel_count, left_reg} <= left_reg < 14'(offered_reg)
                ? {left_reg[3:0], 14'd0}
                : {offered_reg, left_reg - 14'(offered_reg)};
        end

        offered_reg <= 4'(shifted_made_reg) << lanes_log;
        ordered_reg <= {
            pairs[239:210], pairs[179:150], pairs[119:90], pairs[59:30],
            pairs[209:180], pairs[149:120], pairs[89:60], pairs[29:0]
        };
        if (lanes_log == 1) ordered_reg[119:60] <= {pairs[119:90], pairs[59:30]};
        if (lanes_log == 0) ordered_reg[59:30] <= pairs[59:30];

        shifted_made_reg <= made_reg;
        begins_reg <= {begins_reg[1:0], line_begins};
        held_reg <= 6'd30 - held;
        {made_reg, spare_reg} <= !less_two[6] ? {2'd2, less_two[5:0]}
            : !less_one[6] ? {2'd1, less_one[5:0]}
            : {2'd0, held};
    end
endmodule

`default_nettype wire
