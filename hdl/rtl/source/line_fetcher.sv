`default_nettype none

// Walks a frame's line list and reads its lines from the store, well ahead of the framer.
module line_fetcher (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       start,
    input  wire  [25:0]               list,
    input  wire  [13:0]               lines,
    input  wire  [14:0]               line_bytes,
    output logic                      data_valid,
    input  wire                       data_ready,
    output logic [127:0]              data,

    input  wire                       mem_clk,
    input  wire                       mem_rst,
    output store_pkg::read_request_t  list_request,
    input  store_pkg::read_response_t list_response,
    output store_pkg::read_request_t  line_request,
    input  store_pkg::read_response_t line_response
);
    source_pkg::list_entry_t entry;
    logic [127:0] entries;
    logic [25:0] address_reg;
    logic [13:0] left_reg, repeats_reg;
    logic [12:0] beats_reg;
    logic list_due_reg, list_ready, entries_valid, second_reg, line_due_reg, line_ready, more_reg;

    wire takes_entry = more_reg && !line_due_reg && entries_valid;
    wire unused = &{1'b0, entry.address[31:30], entry.address[3:0]};

    assign entry = second_reg ? entries[127:64] : entries[63:0];

    // A list has at most one entry for each line. What is read beyond its end is dropped at the next start.
    store_read_port #(6) list_port (
        .clk, .rst,
        .flush(start),
        .read_valid(list_due_reg),
        .read_ready(list_ready),
        .read_address(list),
        .read_beats(lines[13:1] + 13'(lines[0])),
        .data_valid(entries_valid),
        .data_ready(takes_entry && second_reg),
        .data(entries),
        .mem_clk, .mem_rst,
        .request(list_request),
        .response(list_response)
    );

    store_read_port #(9) line_port (
        .clk, .rst,
        .flush(start),
        .read_valid(line_due_reg),
        .read_ready(line_ready),
        .read_address(address_reg),
        .read_beats(beats_reg),
        .data_valid, .data_ready, .data, .mem_clk, .mem_rst,
        .request(line_request),
        .response(line_response)
    );

    always_ff @(posedge clk) begin
        if (list_ready) list_due_reg <= 1'b0;

        if (takes_entry) begin
            address_reg <= entry.address[29:4];
            repeats_reg <= entry.repeats[31:14] != 0 ? '1 : entry.repeats[13:0];
            {second_reg, line_due_reg} <= {!second_reg, 1'b1};
        end else if (line_due_reg && line_ready) begin
            repeats_reg <= repeats_reg - 1'b1;
            left_reg <= left_reg - 1'b1;
            more_reg <= left_reg != 1;
            line_due_reg <= left_reg != 1 && repeats_reg[13:1] != 0;
        end

        if (start) begin
            list_due_reg <= 1'b1;
            more_reg <= 1'b1;
            line_due_reg <= 1'b0;
            second_reg <= 1'b0;
            left_reg <= lines;
            beats_reg <= 13'(line_bytes[14:4]) + 13'(line_bytes[3:0] != 0);
        end
        if (rst) {list_due_reg, more_reg, line_due_reg} <= '0;
    end
endmodule

`default_nettype wire
