`default_nettype none

// Keeps the data of a frame's lines in the store, in link order and at a fixed stride.
module frame_capture (
    input  wire                        clk,
    input  wire                        rst,
    input  wire  [1:0]                 lanes_log,
    input  wire                        frame_begins,
    input  wire  [25:0]                base,
    input  wire  [11:0]                stride,
    input  wire  [15:0]                lines,
    input  wire  [2:0]                 count,
    input  wire  [127:0]               bytes,
    input  wire                        line_ends,  // after this clock's bytes
    output logic                       overrun,  // the memory did not keep up with this frame

    input  wire                        mem_clk,
    input  wire                        mem_rst,
    output store_pkg::write_request_t  request,
    input  store_pkg::write_response_t response
);
    logic [127:0] ordered_reg, turned_reg, partial_reg, data_reg;
    logic [25:0] line_reg, address_reg, next_reg;
    logic [15:0] lines_reg, old_reg;
    logic [11:0] room_reg;
    logic [4:0] size_reg;
    logic [3:0] fill_reg;
    logic [2:0] ends_reg;
    logic keeping_reg, full_reg, rest_reg, flush_reg, valid_reg, close_reg, ready, unused_settled;

    wire [4:0] reach = 5'(fill_reg) + size_reg;
    wire emit = full_reg || flush_reg;

    store_write_port #(9) port (
        .*,
        .in_valid(valid_reg),
        .in_ready(ready),
        .in_address(address_reg),
        .in_data(data_reg),
        .close(close_reg),
        .settled(unused_settled)
    );

    always_ff @(posedge clk) begin
        {valid_reg, close_reg} <= {emit && room_reg != 0 && keeping_reg, ends_reg[2] || frame_begins};
        if (valid_reg && !ready) overrun <= 1'b1;
        ends_reg <= {ends_reg[1:0], line_ends};

        if (keeping_reg) begin
            // New bytes are turned to follow those of the beat so far, and what wraps round begins the next beat.
            for (int i = 0; i < 16; i++) begin
                data_reg[8*i+:8] <= old_reg[i] || flush_reg ? partial_reg[8*i+:8] : turned_reg[8*i+:8];
                if (!old_reg[i] || full_reg) partial_reg[8*i+:8] <= turned_reg[8*i+:8];
            end
            address_reg <= next_reg;
            if (emit && room_reg != 0) {next_reg, room_reg} <= {next_reg + 26'd1, room_reg - 12'd1};
            if (ends_reg[2]) begin
                next_reg <= line_reg;
                line_reg <= line_reg + 26'(stride);
                room_reg <= stride;
                {keeping_reg, lines_reg} <= {lines_reg != 1, lines_reg - 16'd1};
            end

            turned_reg <= 128'({ordered_reg, ordered_reg} << {fill_reg, 3'd0} >> 128);
            old_reg <= ~(16'hFFFF << fill_reg);
            {full_reg, fill_reg} <= {reach[4], ends_reg[0] ? 4'd0 : reach[3:0]};
            {flush_reg, rest_reg} <= {rest_reg, ends_reg[0] && reach[3:0] != 0};
        end

        if (keeping_reg || frame_begins) begin
            size_reg <= 5'(count) << lanes_log;
            for (int i = 0; i < 16; i++) begin
                ordered_reg[8*i+:8] <= lanes_log == 2 || i > 7 ? bytes[32*(i%4)+8*(i/4)+:8]
                    : lanes_log == 1 || i > 3 ? bytes[32*(i%2)+8*(i/2%4)+:8]
                    : bytes[8*(i%4)+:8];
            end
        end

        if (frame_begins) begin
            keeping_reg <= lines != 0;
            lines_reg <= lines;
            next_reg <= base;
            line_reg <= base + 26'(stride);
            room_reg <= stride;
            {overrun, fill_reg, full_reg, rest_reg, flush_reg, valid_reg} <= '0;
        end
        if (rst) {keeping_reg, valid_reg} <= '0;
    end
endmodule

`default_nettype wire
