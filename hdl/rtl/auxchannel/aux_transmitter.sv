`default_nettype none

// Sends an AUX message in Manchester-II at 1 Mb/s from a 100 MHz clock: 32 zeros, the end of sync, the bytes, the stop.
// The message must hold still until done.
module aux_transmitter (
    input  wire               clk,
    input  wire               rst,
    input  wire               start,
    input  message_pkg::aux_t message,
    output logic              driving,
    output logic              level,
    output logic              done
);
    // In groups of four bits: eight of zeros, one mark, two for each byte, one mark.
    logic [5:0] clocks_reg, group_reg;
    logic [2:0] half_reg;
    logic busy_reg;

    wire unused = &{1'b0, message.zeros};
    wire [159:0] bytes = message.bytes;
    wire [5:0] last_group = 6'd9 + {message.length, 1'b0};
    wire [5:0] nibble = group_reg - 6'd9;

    always_ff @(posedge clk) begin
        done <= 1'b0;
        driving <= busy_reg;
        if (!busy_reg) begin
            {busy_reg, clocks_reg, group_reg, half_reg, level} <= {start, 16'd0};
        end else begin
            if (group_reg < 8) level <= half_reg[0];
            else if (group_reg == 8 || group_reg == last_group) level <= !half_reg[2];
            else level <= bytes[{nibble[5:1], !nibble[0], ~half_reg[2:1]}] ^ half_reg[0];

            clocks_reg <= clocks_reg + 1'b1;
            if (clocks_reg == 49) begin
                clocks_reg <= '0;
                {group_reg, half_reg} <= {group_reg, half_reg} + 1'b1;
                if (group_reg == last_group && half_reg == 7) {busy_reg, done} <= 2'b01;
            end
        end

        if (rst) {busy_reg, done} <= '0;
    end
endmodule

`default_nettype wire
