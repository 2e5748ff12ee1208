`default_nettype none

// Writes 16-byte beats to the store for a client on another clock. Beats at successive addresses make a burst, which
// ends at a 256-byte boundary or when the client closes it; the client must close it before it jumps.
module store_write_port #(
    parameter DEPTH_LOG = 6
) (
    input  wire                        clk,
    input  wire                        rst,
    input  wire                        in_valid,
    output logic                       in_ready,
    input  wire  [25:0]                in_address,
    input  wire  [127:0]               in_data,
    input  wire                        close,  // after this clock's beat, if there is one
    output logic                       settled,  // the memory has confirmed every beat

    input  wire                        mem_clk,
    input  wire                        mem_rst,
    output store_pkg::write_request_t  request,
    input  store_pkg::write_response_t response
);
    store_pkg::burst_t burst_reg;
    logic [7:0] begun_reg, done_reg, done;
    logic open_reg, ended_reg, unused_ready;

    wire take = in_valid && in_ready;
    wire ends = (take && in_address[3:0] == 4'hF) || (close && (open_reg || take));

    assign settled = !open_reg && !ended_reg && begun_reg == done;

    async_fifo #(128, DEPTH_LOG) beats (
        .in_clk(clk), .in_rst(rst),
        .in_valid, .in_ready, .in_data,
        .out_clk(mem_clk), .out_rst(mem_rst),
        .out_valid(request.beat_valid), .out_ready(response.beat_ready), .out_data(request.beat)
    );

    // Twice as deep as the beats, so it cannot fill first.
    async_fifo #($bits(burst_reg), DEPTH_LOG + 1) bursts (
        .in_clk(clk), .in_rst(rst),
        .in_valid(ended_reg), .in_ready(unused_ready), .in_data(burst_reg),
        .out_clk(mem_clk), .out_rst(mem_rst),
        .out_valid(request.burst_valid), .out_ready(response.burst_ready), .out_data(request.burst)
    );

    value_crossing #(8) confirmations (
        .in_clk(mem_clk), .in_rst(mem_rst), .in(done_reg),
        .out_clk(clk), .out_rst(rst), .out(done)
    );

    always_ff @(posedge clk) begin
        if (take) begin
            burst_reg.address <= open_reg ? burst_reg.address : in_address;
            burst_reg.more <= open_reg ? burst_reg.more + 4'd1 : 4'd0;
        end
        open_reg <= (open_reg || take) && !ends;
        ended_reg <= ends;
        if (ended_reg) begun_reg <= begun_reg + 1'b1;
        if (rst) {open_reg, ended_reg, begun_reg} <= '0;
    end

    always_ff @(posedge mem_clk) begin
        if (mem_rst) done_reg <= '0;
        else if (response.burst_done) done_reg <= done_reg + 1'b1;
    end
endmodule

`default_nettype wire
