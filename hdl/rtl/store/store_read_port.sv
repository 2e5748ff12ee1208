`default_nettype none

// Reads runs of 16-byte beats from the store for a client on another clock. It asks only for what its FIFO has room
// for, so the memory is never held up, and its bursts stay within 256 bytes.
module store_read_port #(
    parameter DEPTH_LOG = 6
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       flush,  // drops the run, and all that was asked for
    input  wire                       read_valid,
    output logic                      read_ready,
    input  wire  [25:0]               read_address,
    input  wire  [12:0]               read_beats,
    output logic                      data_valid,
    input  wire                       data_ready,
    output logic [127:0]              data,

    input  wire                       mem_clk,
    input  wire                       mem_rst,
    output store_pkg::read_request_t  request,
    input  store_pkg::read_response_t response
);
    store_pkg::burst_t burst;
    logic [25:0] address_reg;
    logic [12:0] left_reg;
    logic [4:0] size_reg, issued_reg;
    logic [DEPTH_LOG:0] owed_reg;
    logic busy_reg, sized_reg, draining_reg, popped_reg, has_room_reg, can_ask, head_valid, unused_ready;

    wire ask = sized_reg && can_ask;
    wire [4:0] to_boundary = 5'd16 - 5'(address_reg[3:0]);

    assign read_ready = !busy_reg && !draining_reg;
    assign data_valid = head_valid && !draining_reg;
    assign burst.address = address_reg;
    assign burst.more = size_reg[3:0] - 4'd1;

    async_fifo #($bits(burst), 4) requests (
        .in_clk(clk), .in_rst(rst),
        .in_valid(sized_reg), .in_ready(can_ask), .in_data(burst),
        .out_clk(mem_clk), .out_rst(mem_rst),
        .out_valid(request.valid), .out_ready(response.ready), .out_data(request.burst)
    );

    async_fifo #(128, DEPTH_LOG) beats (
        .in_clk(mem_clk), .in_rst(mem_rst),
        .in_valid(response.beat_valid), .in_ready(unused_ready), .in_data(response.beat),
        .out_clk(clk), .out_rst(rst),
        .out_valid(head_valid), .out_ready(data_ready || draining_reg), .out_data(data)
    );

    always_ff @(posedge clk) begin
        // The count lags by two clocks, in which one more burst can be asked for.
        issued_reg <= ask ? size_reg : 5'd0;
        popped_reg <= head_valid && (data_ready || draining_reg);
        owed_reg <= owed_reg + (DEPTH_LOG + 1)'(issued_reg) - (DEPTH_LOG + 1)'(popped_reg);
        has_room_reg <= owed_reg < (DEPTH_LOG + 1)'(2**DEPTH_LOG - 40);
        if (owed_reg == 0 && issued_reg == 0) draining_reg <= 1'b0;

        if (read_valid && read_ready) begin
            address_reg <= read_address;
            left_reg <= read_beats;
            busy_reg <= 1'b1;
        end else if (ask) begin
            address_reg <= address_reg + 26'(size_reg);
            left_reg <= left_reg - 13'(size_reg);
            busy_reg <= left_reg != 13'(size_reg);
            sized_reg <= 1'b0;
        end else if (busy_reg && has_room_reg) begin
            size_reg <= left_reg[12:5] == 0 && left_reg[4:0] < to_boundary ? left_reg[4:0] : to_boundary;
            sized_reg <= 1'b1;
        end

        if (flush || rst) {busy_reg, sized_reg, draining_reg} <= 3'b001;
        if (rst) {owed_reg, issued_reg, popped_reg} <= '0;
    end
endmodule

`default_nettype wire
