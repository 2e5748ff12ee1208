// What the source and the sink both know of the main link. A symbol is nine bits: the K flag, then the byte.
package link_pkg;
    localparam [8:0] BS = 9'h1BC, BE = 9'h1FB, FS = 9'h1FE, FE = 9'h1F7, SS = 9'h15C, SE = 9'h1FD;
    localparam [8:0] SR = 9'h11C, BF = 9'h17C, CP = 9'h13C, EOC = CP;
    localparam [8:0] D10_2 = 9'h04A, D11_6 = 9'h0CB, D30_3 = 9'h07E, D0_6 = 9'h0C0, D11_7 = 9'h0EB;
    // What D10.2 and D0.6 become on an inverted lane.
    localparam [8:0] D21_5 = 9'h0B5, D0_1 = 9'h020;

    // One period of each training pattern, the first symbol lowest.
    localparam [10*9-1:0] TPS2 = {{6{D10_2}}, D11_6, BS, D11_6, BS};
    localparam [34*9-1:0] TPS3 = {{20{D30_3}}, {2{BS}}, {8{D10_2}}, {4{BS}}};

    // TPS4 is this word, and then 62 words of scrambled zeros.
    localparam [4*9-1:0] TPS4_START = {SR, BS, BS, SR};

    // Addresses beside the registers, by which the sequencer reaches the link's clock domain.
    localparam [13:0] SHOW_LIST = 14'h3D, SHOW_ID = 14'h3E, LINK_RESET = 14'h3F;

    // The kinds of event that come back from it. The last two stay on the board.
    localparam [2:0] EVENT_SENT = 3'd0, EVENT_ATTRIBUTES = 3'd1, EVENT_RECEIVED = 3'd2, EVENT_UNDERRUN = 3'd3;
    localparam [2:0] EVENT_PACKET = 3'd4, EVENT_NEWS = 3'd5, EVENT_DROPPED = 3'd6;
endpackage
