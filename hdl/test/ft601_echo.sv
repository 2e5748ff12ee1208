`default_nettype none

// The FT601's master and the parser, for ft601_bench.cpp: each intact message comes back without its checksum.
module ft601_echo (
    input  wire         clk,
    input  wire         rst,
    input  wire         blocked,  // the parser cannot pass anything on
    input  wire         ft_rxf_n,
    input  wire         ft_txe_n,
    output logic        ft_oe_n,
    output logic        ft_rd_n,
    output logic        ft_wr_n,
    input  wire  [31:0] ft_data_in,
    output logic [31:0] ft_data_out,
    output logic        ft_drive,
    output logic        idle
);
    logic rx_room, rx_valid, parsed_valid, tx_ready, unused_damaged, unused_idle;
    logic [31:0] rx_word, tx_word;

    ft601_master bus (.*, .tx_valid(parsed_valid && !blocked));

    wire_parser parser (
        .clk, .rst, .in_valid(rx_valid), .in_word(rx_word), .in_room(rx_room),
        .out_valid(parsed_valid), .out_ready(tx_ready && !blocked), .out_word(tx_word), .out_damaged(unused_damaged),
        .idle(unused_idle)
    );
endmodule

`default_nettype wire
