`default_nettype none

// The master of the FT601's half-duplex bus in 245 synchronous mode. It changes direction whenever the chip ends a
// burst, so neither direction can starve the other.
//
// The chip's outputs arrive 7 ns into the 10 ns cycle. So each passes at most one LUT before a register, and every
// output comes straight from a register; hdl/synthesize checks both. Only the strobes answer a flag at once.
module ft601_master (
    input  wire         clk,
    input  wire         rst,

    input  wire         ft_rxf_n,
    input  wire         ft_txe_n,
    output logic        ft_oe_n,
    output logic        ft_rd_n,
    output logic        ft_wr_n,
    input  wire  [31:0] ft_data_in,
    output logic [31:0] ft_data_out,
    output logic        ft_drive,  // drive DATA, and all four BE high

    input  wire         rx_room,   // for a whole buffer of the chip's, since a read cannot pause
    output logic        rx_valid,
    output logic [31:0] rx_word,
    input  wire         tx_valid,
    output logic        tx_ready,
    input  wire  [31:0] tx_word,
    output logic        idle
);
    // Words go out without waiting to hear whether the one before was taken. They stay in this ring until that is
    // known, and each burst starts from the oldest.
    logic [31:0] ring [16];
    logic [3:0] newest_reg, send_reg, oldest_reg;
    logic taken_reg, more_reg;

    logic readable_reg, writable_reg, start_read_reg, start_write_reg, releasing_reg, wrote_last_reg;

    wire bus_free = !start_read_reg && ft_oe_n && !releasing_reg && !ft_drive;
    wire holding = oldest_reg != newest_reg;
    wire can_read = bus_free && readable_reg && rx_room;
    wire can_write = bus_free && writable_reg && holding;
    wire write_next = can_write && !(can_read && wrote_last_reg);
    wire read_next = can_read && !write_next;

    assign tx_ready = newest_reg + 4'd1 != oldest_reg;
    assign idle = bus_free && !holding && !rx_valid;

    // All that sees the chip's outputs. A strobe that a flag has raised stays high until the next start.
    always_ff @(posedge clk) begin
        rx_word <= ft_data_in;
        readable_reg <= !ft_rxf_n;
        writable_reg <= !ft_txe_n;
        rx_valid <= !ft_rxf_n && !ft_rd_n;
        taken_reg <= !ft_txe_n && !ft_wr_n;
        ft_oe_n <= ft_rxf_n || (ft_oe_n && !start_read_reg);
        ft_rd_n <= ft_rxf_n || ft_oe_n;
        ft_wr_n <= ft_txe_n || !(start_write_reg || (!ft_wr_n && more_reg));

        if (rst) begin
            {ft_oe_n, ft_rd_n, ft_wr_n} <= '1;
            {rx_valid, taken_reg} <= '0;
        end
    end

    always_ff @(posedge clk) begin
        start_read_reg <= read_next;
        start_write_reg <= write_next;
        releasing_reg <= !ft_oe_n;
        if (read_next || write_next) wrote_last_reg <= write_next;

        // The bus is driven from a cycle before WR_N falls until a cycle after it rises.
        ft_drive <= write_next || start_write_reg || !ft_wr_n;

        if (tx_valid && tx_ready) begin
            ring[newest_reg] <= tx_word;
            newest_reg <= newest_reg + 1'b1;
        end
        ft_data_out <= ring[send_reg];
        send_reg <= ft_drive ? send_reg + 1'b1 : oldest_reg;
        more_reg <= send_reg + 4'd1 != newest_reg;
        if (taken_reg) oldest_reg <= oldest_reg + 1'b1;

        if (rst) begin
            {newest_reg, oldest_reg} <= '0;
            {start_read_reg, start_write_reg, wrote_last_reg, ft_drive} <= '0;
        end
    end
endmodule

`default_nettype wire
