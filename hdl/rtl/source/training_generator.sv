`default_nettype none

// The training patterns, four symbols a clock, each from its start whenever the choice changes. TPS3 and TPS4
// must start at negative disparity, so one word goes before them in which the lanes settle.
module training_generator (
    input  wire         clk,
    input  wire         rst,
    input  wire  [2:0]  set,  // as in DPCD 102h
    output logic        training,
    output logic        settles,  // a lane that is negative must send D10.2 for this word's last symbol
    output logic [35:0] pattern
);
    // Two periods are a whole number of words.
    localparam [5*36-1:0] TPS2 = {2{link_pkg::TPS2}};
    localparam [17*36-1:0] TPS3 = {2{link_pkg::TPS3}};

    logic [31:0] keys;
    logic [5:0] word_reg;
    logic [2:0] set_reg;
    logic leads_reg;

    // The seed is loaded a clock before TPS4's first word, so that the first keys are there for its second.
    wire restarts = set != set_reg
        || leads_reg
        || word_reg == (set_reg == 2 ? 6'd4 : set_reg == 3 ? 6'd16 : 6'd62);

    key_stream scrambler (.clk, .rst(restarts), .seed(16'hFFFF), .resets(4'd0), .keys);

    always_ff @(posedge clk) begin
        training <= set_reg != 0;
        if (set_reg != 0) begin
            pattern <= {4{link_pkg::D10_2}};
            for (int word = 0; word < 17; word++) begin
                if (word_reg == 6'(word) && set_reg == 2) pattern <= TPS2[36*(word%5)+:36];
                if (word_reg == 6'(word) && set_reg == 3) pattern <= TPS3[36*word+:36];
            end
            if (set_reg == 7) begin
                pattern <= word_reg == 0
                    ? link_pkg::TPS4_START
                    : {1'b0, keys[31:24], 1'b0, keys[23:16], 1'b0, keys[15:8], 1'b0, keys[7:0]};
            end
            if (leads_reg) pattern <= {link_pkg::D11_7, {3{link_pkg::D10_2}}};
        end
        word_reg <= restarts ? 6'd0 : word_reg + 1'b1;
        set_reg <= set;
        leads_reg <= (rst || set != set_reg) && set[1:0] == 2'd3;
        settles <= leads_reg;
    end
endmodule

`default_nettype wire
