`default_nettype none

// Decodes one 8b/10b code group, whose bit 0 came first. One that is valid at neither disparity gives the data
// byte 00h.
module symbol_decoder (
    input  wire  [9:0] code,
    output logic [8:0] symbol,
    output logic [1:0] valid_at,  // positive, negative
    output logic [1:0] after      // the disparity that it leaves, for each of the two before it
);
    function automatic [12:0] decode(input [9:0] bits);
        logic [5:0] six;  // abcdei
        logic [3:0] four;  // fghj
        logic [4:0] x;
        logic [2:0] y, six_ones, four_ones;
        logic known, k28, may_be_k, alternate, usual, middle, wants_alternate, six_fits, four_fits;
        logic [1:0] fits, leaves;

        six = {bits[0], bits[1], bits[2], bits[3], bits[4], bits[5]};
        four = {bits[6], bits[7], bits[8], bits[9]};
        six_ones = 3'(six[0]) + 3'(six[1]) + 3'(six[2]) + 3'(six[3]) + 3'(six[4]) + 3'(six[5]);
        four_ones = 3'(four[0]) + 3'(four[1]) + 3'(four[2]) + 3'(four[3]);
        known = 1'b1;
        x = '0;
        fits = '0;
        leaves = '0;
        case (six)
            6'b100111, 6'b011000: x = 5'd0;     6'b011101, 6'b100010: x = 5'd1;     6'b101101, 6'b010010: x = 5'd2;
            6'b110001: x = 5'd3;                6'b110101, 6'b001010: x = 5'd4;     6'b101001: x = 5'd5;
            6'b011001: x = 5'd6;                6'b111000, 6'b000111: x = 5'd7;     6'b111001, 6'b000110: x = 5'd8;
            6'b100101: x = 5'd9;                6'b010101: x = 5'd10;               6'b110100: x = 5'd11;
            6'b001101: x = 5'd12;               6'b101100: x = 5'd13;               6'b011100: x = 5'd14;
            6'b010111, 6'b101000: x = 5'd15;    6'b011011, 6'b100100: x = 5'd16;    6'b100011: x = 5'd17;
            6'b010011: x = 5'd18;               6'b110010: x = 5'd19;               6'b001011: x = 5'd20;
            6'b101010: x = 5'd21;               6'b011010: x = 5'd22;               6'b111010, 6'b000101: x = 5'd23;
            6'b110011, 6'b001100: x = 5'd24;    6'b100110: x = 5'd25;               6'b010110: x = 5'd26;
            6'b110110, 6'b001001: x = 5'd27;    6'b001110: x = 5'd28;               6'b101110, 6'b010001: x = 5'd29;
            6'b011110, 6'b100001: x = 5'd30;    6'b101011, 6'b010100: x = 5'd31;
            6'b001111, 6'b110000: x = 5'd28;
            default: known = 1'b0;
        endcase

        // K28 at positive disparity is the complement of its other form, balanced sub-blocks included.
        case (six == 6'b110000 ? ~four : four)
            4'b1011, 4'b0100: y = 3'd0;
            4'b1001: y = 3'd1;
            4'b0101: y = 3'd2;
            4'b1100, 4'b0011: y = 3'd3;
            4'b1101, 4'b0010: y = 3'd4;
            4'b1010: y = 3'd5;
            4'b0110: y = 3'd6;
            default: y = 3'd7;
        endcase

        k28 = six == 6'b001111 || six == 6'b110000;
        may_be_k = x == 23 || x == 27 || x == 29 || x == 30;
        alternate = four == 4'b0111 || four == 4'b1000;
        usual = four == 4'b1110 || four == 4'b0001;
        for (int start = 0; start < 2; start++) begin
            middle = six_ones > 3 || six == 6'b000111 || (six_ones == 3 && six != 6'b111000 && start[0]);
            leaves[start] = four_ones > 2 || four == 4'b0011 || (four_ones == 2 && four != 4'b1100 && middle);
            six_fits = start[0] ? six_ones <= 3 && six != 6'b111000 : six_ones >= 3 && six != 6'b000111;
            four_fits = middle
                ? four_ones == 1 || (four_ones == 2 && four != 4'b1100)
                : four_ones == 3 || (four_ones == 2 && four != 4'b0011);
            wants_alternate = k28 || (middle ? x == 11 || x == 13 || x == 14 : x == 17 || x == 18 || x == 20);
            fits[start] = known
                && six_fits
                && four_fits
                && !(usual && wants_alternate)
                && !(alternate && !wants_alternate && !may_be_k);
        end
        decode = {leaves, fits, fits == 0 ? 9'd0 : {k28 || (may_be_k && alternate), y, x}};
    endfunction

`ifdef VERILATOR
    // As in symbol_encoder.
    function automatic [1024*32-1:0] tabulate(input integer rows);
        tabulate = 0;
        for (int row = 0; row < rows; row++) tabulate[32*row+:32] = 32'(decode(10'(row)));
    endfunction

    localparam [1024*32-1:0] SYMBOLS = tabulate(1024);

    assign {after, valid_at, symbol} = SYMBOLS[32*code+:13];
`else
    assign {after, valid_at, symbol} = decode(code);
`endif
endmodule

`default_nettype wire
