`default_nettype none

// Collects the MSA: the bytes after SS SS, if enough of them come before an SE and no other K symbol does.
module attributes_receiver (
    input  wire          clk,
    input  wire          rst,
    input  wire  [1:0]   lanes_log,
    input  wire  [127:0] bytes,
    input  wire  [3:0]   is_control,
    input  wire  [3:0]   opens,
    input  wire  [3:0]   is_end,
    output logic         received,
    output logic [287:0] attributes  // in one-lane order
);
    logic [1:0] slot_reg, complete_reg;
    logic [3:0] words_reg;  // since the one that opened it
    logic open_reg;

    wire [1:0] closing_slot = is_control[0] ? 2'd0 : is_control[1] ? 2'd1 : is_control[2] ? 2'd2 : 2'd3;
    wire [6:0] needed = 7'(slot_reg) + (lanes_log == 2 ? 7'd6 : lanes_log == 1 ? 7'd15 : 7'd33);

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        localparam WORDS = lane == 0 ? 9 : lane == 1 ? 5 : 3;

        logic [23:0] before_reg;
        logic [32*WORDS-1:0] stream_reg;

        wire [55:0] window = {bytes[32*lane+:32], before_reg};
        wire unused = &{1'b0, stream_reg};

        always_ff @(posedge clk) begin
            if (words_reg < 9) begin
                for (int word = 0; word < WORDS; word++) begin
                    if (words_reg == 4'(word)) stream_reg[32*word+:32] <= window[8*slot_reg+:32];
                end
            end
            before_reg <= bytes[32*lane+8+:24];
        end
    end

    always_ff @(posedge clk) begin
        {received, complete_reg} <= {complete_reg, 1'b0};
        if (words_reg != 15) words_reg <= words_reg + 1'b1;
        if (open_reg && is_control != 0) begin
            open_reg <= 1'b0;
            complete_reg[0] <= is_end[closing_slot] && 7'({words_reg, closing_slot}) >= needed;
        end
        for (int slot = 0; slot < 4; slot++) begin
            if (opens[slot]) begin
                open_reg <= is_control >> slot == 4'd1;
                slot_reg <= 2'(slot);
                words_reg <= 4'd0;
            end
        end

        if (complete_reg[1]) begin
            case (lanes_log)
                2'd0: attributes <= lanes[0].stream_reg;
                2'd1: begin
                    attributes <= {
                        lanes[1].stream_reg[143:72], lanes[0].stream_reg[143:72],
                        lanes[1].stream_reg[71:0], lanes[0].stream_reg[71:0]
                    };
                end
                default: begin
                    attributes <= {
                        lanes[3].stream_reg[71:0], lanes[2].stream_reg[71:0],
                        lanes[1].stream_reg[71:0], lanes[0].stream_reg[71:0]
                    };
                end
            endcase
        end

        if (rst) {open_reg, complete_reg, received, words_reg} <= {4'd0, 4'd15};
    end
endmodule

`default_nettype wire
