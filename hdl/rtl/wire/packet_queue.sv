`default_nettype none

// Keeps up to 63 whole packets, which can arrive faster than they leave, and gives out the body of each one's event.
module packet_queue (
    input  wire                    clk,
    input  wire                    rst,
    input  wire                    part_valid,
    input  sink_pkg::packet_part_t part,
    output logic                   dropped,
    output logic                   waiting,  // there is a packet, though perhaps not yet its first word

    output logic                   out_valid,
    input  wire                    out_ready,
    output logic [31:0]            out_word,
    output logic                   out_last
);
    localparam [2:0] IDLE = 3'd0, FETCH = 3'd1, SIZE = 3'd2, HEADER = 3'd3, PAYLOAD = 3'd4;

    // A place has room for the longest packet. The one being written is never among those that are kept.
    logic [127:0] parts [512];
    logic [36:0] heads [64];
    logic [127:0] fetched_reg, words_reg;
    logic [31:0] header_reg;
    logic [5:0] write_reg, read_reg;
    logic [2:0] state_reg, number_reg, last_number_reg;
    logic [1:0] faults_reg, index_reg;
    logic final_reg;

    wire full = write_reg + 6'd1 == read_reg;

    assign waiting = read_reg != write_reg;
    assign out_valid = state_reg >= SIZE;
    assign out_last = state_reg == PAYLOAD && final_reg && index_reg == 3;
    assign out_word = state_reg == SIZE ? {14'd0, faults_reg, 8'd0, 4'(last_number_reg) + 4'd1, 4'd0}
        : state_reg == HEADER ? header_reg
        : words_reg[32*index_reg+:32];

    always_ff @(posedge clk) begin
        if (state_reg != IDLE) begin
            if (state_reg == FETCH) begin
                {last_number_reg, faults_reg, header_reg} <= heads[read_reg];
                state_reg <= SIZE;
            end else if (out_ready) begin
                index_reg <= state_reg == PAYLOAD ? index_reg + 1'b1 : 2'd0;
                if (state_reg == HEADER || (state_reg == PAYLOAD && index_reg == 3)) begin
                    words_reg <= fetched_reg;
                    final_reg <= number_reg == last_number_reg;
                    number_reg <= number_reg + 1'b1;
                end
                state_reg <= out_last ? IDLE : state_reg == SIZE ? HEADER : PAYLOAD;
                if (out_last) read_reg <= read_reg + 1'b1;
            end
            fetched_reg <= parts[{read_reg, number_reg}];
        end else if (waiting) begin
            {state_reg, number_reg} <= {FETCH, 3'd0};
        end

        dropped <= part_valid && part.last && full;
        if (part_valid) begin
            parts[{write_reg, part.number}] <= part.bytes;
            heads[write_reg] <= {part.number, part.payload_fault, part.header_fault, part.header};
            if (part.last && !full) write_reg <= write_reg + 1'b1;
        end
        if (rst) {state_reg, write_reg, read_reg, dropped} <= '0;
    end
endmodule

`default_nettype wire
