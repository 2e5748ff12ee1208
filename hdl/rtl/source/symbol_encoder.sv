`default_nettype none

// The 8b/10b code groups of one symbol at both running disparities. Bit 0 is sent first.
module symbol_encoder (
    input  wire  [8:0] symbol,
    output logic [9:0] if_negative,
    output logic [9:0] if_positive,
    output logic       flips
);
    function automatic [20:0] encode(input [8:0] value);
        logic [5:0] six;  // abcdei, at negative disparity
        logic [3:0] four;  // fghj
        logic [9:0] code;
        logic [4:0] x;
        logic [2:0] y;
        logic six_flips, positive, alternate;

        encode = '0;
        x = value[4:0];
        y = value[7:5];
        case (x)
            5'd0:  six = 6'b100111;  5'd1:  six = 6'b011101;  5'd2:  six = 6'b101101;  5'd3:  six = 6'b110001;
            5'd4:  six = 6'b110101;  5'd5:  six = 6'b101001;  5'd6:  six = 6'b011001;  5'd7:  six = 6'b111000;
            5'd8:  six = 6'b111001;  5'd9:  six = 6'b100101;  5'd10: six = 6'b010101;  5'd11: six = 6'b110100;
            5'd12: six = 6'b001101;  5'd13: six = 6'b101100;  5'd14: six = 6'b011100;  5'd15: six = 6'b010111;
            5'd16: six = 6'b011011;  5'd17: six = 6'b100011;  5'd18: six = 6'b010011;  5'd19: six = 6'b110010;
            5'd20: six = 6'b001011;  5'd21: six = 6'b101010;  5'd22: six = 6'b011010;  5'd23: six = 6'b111010;
            5'd24: six = 6'b110011;  5'd25: six = 6'b100110;  5'd26: six = 6'b010110;  5'd27: six = 6'b110110;
            5'd28: six = 6'b001110;  5'd29: six = 6'b101110;  5'd30: six = 6'b011110;  5'd31: six = 6'b101011;
        endcase
        if (value[8] && x == 28) six = 6'b001111;
        six_flips = !(^six);
        encode[20] = six_flips ^ (y == 0 || y == 4 || y == 7);

        for (int start = 0; start < 2; start++) begin
            positive = start[0] ^ six_flips;
            alternate = value[8] || (positive ? x == 11 || x == 13 || x == 14 : x == 17 || x == 18 || x == 20);
            case (y)
                3'd0: four = 4'b1011;
                3'd1: four = value[8] ? 4'b0110 : 4'b1001;
                3'd2: four = value[8] ? 4'b1010 : 4'b0101;
                3'd3: four = 4'b1100;
                3'd4: four = 4'b1101;
                3'd5: four = value[8] ? 4'b0101 : 4'b1010;
                3'd6: four = value[8] ? 4'b1001 : 4'b0110;
                3'd7: four = alternate ? 4'b0111 : 4'b1110;
            endcase
            code = {
                six ^ {6{start[0] && (six_flips || x == 7)}},
                four ^ {4{positive && (value[8] || y == 0 || y == 3 || y == 4 || y == 7)}}
            };
            for (int i = 0; i < 10; i++) encode[10*start+i] = code[9-i];
        end
    endfunction

`ifdef VERILATOR
    // A simulator is much quicker with the function's table than with its gates.
    function automatic [512*32-1:0] tabulate(input integer rows);
        tabulate = 0;
        for (int row = 0; row < rows; row++) tabulate[32*row+:32] = 32'(encode(9'(row)));
    endfunction

    localparam [512*32-1:0] CODES = tabulate(512);

    assign {flips, if_positive, if_negative} = CODES[32*symbol+:21];
`else
    assign {flips, if_positive, if_negative} = encode(symbol);
`endif
endmodule

`default_nettype wire
