`default_nettype none

// The cable between the board's source and its sink, with the faults that the registers give it. Each lane also slips
// by a few bits, so that the sink has to find the symbol boundaries as it must on the connector.
module loopback_channel (
    input  wire                clk,
    input  wire                rst,
    input  wire                restart,
    input  wire                transmitting,
    input  wire  [1:0]         lanes_log,
    input  source_pkg::cable_t cable,
    input  wire                flip_arm,
    input  wire                frame_begins,
    input  wire  [31:0]        id,
    input  wire  [159:0]       in,
    output logic [159:0]       out,
    output logic [3:0]         live
);
    logic [159:0] sent_reg;
    logic [29:0] words_reg;
    logic [3:0] begins_reg, slots_reg, quiet_reg;
    logic armed_reg, counting_reg, wanted_reg;

    wire [3:0] driven = !transmitting || quiet_reg != 0 ? 4'h0 : lanes_log == 2 ? 4'hF : lanes_log == 1 ? 4'h3 : 4'h1;

    always_ff @(posedge clk) begin
        // A restart takes the signal away for long enough to be noticed.
        if (restart) quiet_reg <= '1;
        else if (quiet_reg != 0) quiet_reg <= quiet_reg - 1'b1;

        wanted_reg <= id == cable.flip_frame;
        begins_reg <= {begins_reg[2:0], frame_begins};
        slots_reg <= counting_reg && words_reg == 0 ? 4'd1 << cable.flip_symbol[1:0] : 4'd0;
        if (counting_reg) {counting_reg, words_reg} <= {words_reg != 0, words_reg - 30'd1};
        if (armed_reg && wanted_reg && begins_reg[3]) begin
            armed_reg <= 1'b0;
            counting_reg <= 1'b1;
            words_reg <= cable.flip_symbol[31:2];
        end
        if (flip_arm || rst) {armed_reg, counting_reg} <= {flip_arm, 1'b0};

        sent_reg <= in;
        if (slots_reg != 0) begin
            for (int i = 0; i < 16; i++) begin
                if (slots_reg[i%4] && cable.flip_lane == 2'(i / 4)) begin
                    sent_reg[10*i+:10] <= in[10*i+:10] ^ cable.flip_mask;
                end
            end
        end
    end

    for (genvar lane = 0; lane < 4; lane++) begin : lanes
        localparam SLIP = 2 + 2 * lane + lane / 3;

        logic [39:0] wired_reg, delayed;
        logic [SLIP-1:0] slipped_reg;

        wire [7:0] faults = cable.wiring[8*lane+:8];
        wire [1:0] from = 2'(lane) ^ faults[1:0];
        wire cut = faults[2], inverted = faults[3];
        wire [39:0] chosen = from[1] ? (from[0] ? sent_reg[159:120] : sent_reg[119:80])
            : from[0] ? sent_reg[79:40]
            : sent_reg[39:0];

        assign out[40*lane+:40] = {delayed[39-SLIP:0], slipped_reg};

        symbol_delay #(10) skew (.clk, .delay(faults[7:4]), .in(wired_reg), .out(delayed));

        always_ff @(posedge clk) begin
            slipped_reg <= delayed[39-:SLIP];
            wired_reg <= live[lane] ? chosen ^ {40{inverted}} : 40'd0;
            live[lane] <= driven[lane] && driven[from] && !cut;
        end
    end
endmodule

`default_nettype wire
