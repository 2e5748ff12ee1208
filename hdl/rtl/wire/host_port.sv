`default_nettype none

// Everything between the FT601 and the two queues: commands towards the sequencer, and events back from the collector.
module host_port (
    input  wire                        clk,
    input  wire                        rst,

    input  wire                        ft_rxf_n,
    input  wire                        ft_txe_n,
    output logic                       ft_oe_n,
    output logic                       ft_rd_n,
    output logic                       ft_wr_n,
    input  wire  [31:0]                ft_data_in,
    output logic [31:0]                ft_data_out,
    output logic                       ft_drive,

    output logic                       hello,
    output logic                       command_valid,
    input  wire                        command_ready,
    output logic [31:0]                command_word,
    output logic                       event_room,
    input  wire                        event_valid,
    input  wire  [31:0]                event_word,
    output logic                       credit_due,
    input  wire                        credit_sent,
    output logic [31:0]                credit,

    input  wire                        mem_clk,
    input  wire                        mem_rst,
    output store_pkg::write_request_t  upload_request,
    input  store_pkg::write_response_t upload_response,
    output store_pkg::read_request_t   readback_request,
    input  store_pkg::read_response_t  readback_response,

    output logic                       streams_idle,  // nothing is on its way in either direction
    output logic                       queue_empty
);
    logic rx_room, rx_valid, tx_valid, tx_ready, parsed_valid, parsed_ready, damaged, queue_room, queue_valid;
    logic store_valid, store_ready, store_close, store_settled, entry_valid;
    logic entry_ready, read_valid, read_ready, data_valid, data_ready;
    logic [31:0] rx_word, tx_word, parsed_word, queue_word, entry_word;
    logic [25:0] store_address, read_address;
    logic [12:0] read_beats;
    logic [127:0] store_data, data;
    logic [4:0] idles;

    assign streams_idle = &idles;

    ft601_master bus (.*, .idle(idles[0]));

    wire_parser parser (
        .clk, .rst,
        .in_valid(rx_valid),
        .in_word(rx_word),
        .in_room(rx_room),
        .out_valid(parsed_valid),
        .out_ready(parsed_ready),
        .out_word(parsed_word),
        .out_damaged(damaged),
        .idle(idles[1])
    );

    wire_dispatcher dispatcher (
        .*,
        .in_valid(parsed_valid),
        .in_ready(parsed_ready),
        .in_word(parsed_word),
        .in_damaged(damaged),
        .idle(idles[2])
    );

    sync_fifo #(32, 11) commands (
        .clk, .rst(rst || hello), .in_valid(queue_valid), .in_data(queue_word), .has_room(queue_room),
        .out_valid(command_valid), .out_ready(command_ready), .out_data(command_word), .empty(queue_empty)
    );

    store_write_port #(6) upload (
        .*,
        .in_valid(store_valid),
        .in_ready(store_ready),
        .in_address(store_address),
        .in_data(store_data),
        .close(store_close && store_ready),
        .settled(store_settled),
        .request(upload_request),
        .response(upload_response)
    );

    // The longest entry is a Packet of 37 words.
    sync_fifo #(32, 13, 40) events (
        .clk, .rst, .in_valid(event_valid), .in_data(event_word), .has_room(event_room),
        .out_valid(entry_valid), .out_ready(entry_ready), .out_data(entry_word), .empty(idles[3])
    );

    wire_writer writer (
        .*, .in_valid(entry_valid), .in_ready(entry_ready), .in_word(entry_word),
        .out_valid(tx_valid), .out_ready(tx_ready), .out_word(tx_word), .idle(idles[4])
    );

    store_read_port #(6) readback (.*, .flush(1'b0), .request(readback_request), .response(readback_response));
endmodule

`default_nettype wire
