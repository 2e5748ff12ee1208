`default_nettype none

// Carries out a Probe: drives the connector as asked, lets it settle, and then watches the board's signals and counts
// its clocks. It needs no clock but its own.
module board_probe (
    input  wire                  clk,
    input  wire                  rst,
    input  wire                  link_clk,
    input  wire                  mem_clk,
    input  wire  [63:0]          gateware_id,
    input  wire  [31:0]          board_wired,
    input  wire  [23:0]          board_signals,  // asynchronous

    input  wire                  start,
    input  wire  [1:0]           actions,
    output logic                 done,
    output message_pkg::probed_t report,
    output logic                 started_late,

    output logic                 drives_aux,
    output logic                 aux_level,
    output logic                 raises_hpd
);
    // In clocks of 10 ns.
    localparam [14:0] LENGTH = 15'd25000, WINDOW = 15'd20000;
    localparam [5:0] HALF_BIT = 6'd50;

    logic [23:0] signals, high_reg, low_reg;
    logic [15:0] link_count, memory_count;
    logic [14:0] left_reg, edges_reg;
    logic [5:0] phase_reg;
    logic watching_reg, aux_reg;

    wire aux = (32'(signals) & wire_pkg::BOARD_SIGNALS_AUX) != 0;

    assign started_late = (32'(signals) & wire_pkg::BOARD_SIGNALS_STARTED_LATE) != 0;
    assign report.gateware_id = gateware_id;
    assign report.wired = board_wired;
    assign report.high = 32'(high_reg);
    assign report.low = 32'(low_reg);
    assign report.link_count = link_count;
    assign report.memory_count = memory_count;
    assign report.aux_edges = 32'(edges_reg);

    synchronizer #(24) inputs (.clk, .in(board_signals), .out(signals));
    clock_counter link (.counted_clk(link_clk), .clk, .clear(start), .enable(watching_reg), .count(link_count));
    clock_counter memory (.counted_clk(mem_clk), .clk, .clear(start), .enable(watching_reg), .count(memory_count));

    always_ff @(posedge clk) begin
        aux_reg <= aux;
        watching_reg <= left_reg != 0 && left_reg <= WINDOW;
        done <= watching_reg && left_reg == 0;

        if (left_reg != 0) begin
            left_reg <= left_reg - 1'b1;
            phase_reg <= phase_reg == HALF_BIT - 1'b1 ? 6'd0 : phase_reg + 1'b1;
            if (phase_reg == 0) aux_level <= !aux_level;
        end else begin
            {drives_aux, raises_hpd} <= '0;
        end

        if (watching_reg) begin
            high_reg <= high_reg | signals;
            low_reg <= low_reg | ~signals;
            if (aux != aux_reg) edges_reg <= edges_reg + 1'b1;
        end

        if (start) begin
            left_reg <= LENGTH;
            drives_aux <= (32'(actions) & wire_pkg::PROBE_ACTIONS_TOGGLE_AUX) != 0;
            raises_hpd <= (32'(actions) & wire_pkg::PROBE_ACTIONS_RAISE_HPD) != 0;
            {high_reg, low_reg, edges_reg, phase_reg, aux_level} <= '0;
        end

        if (rst) {left_reg, watching_reg, done, drives_aux, raises_hpd} <= '0;
    end
endmodule

`default_nettype wire
