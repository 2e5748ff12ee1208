`default_nettype none

// Steps through the script table from each power-on: each entry waits its microseconds, and then acts.
module sink_script (
    input  wire         clk,
    input  wire         tick,
    input  wire         powered,
    input  wire         link_up,
    input  wire         table_write,
    input  wire  [7:0]  table_address,
    input  wire  [31:0] table_word,

    output logic        hpd_low,
    output logic        hpd_high,
    output logic        unlock,
    output logic        poke,
    input  wire         poke_ready,
    output logic [11:0] poke_index,
    output logic [7:0]  poke_value,
    output logic        calm
);
    localparam [2:0] FETCH = 3'd0, START = 3'd1, LOAD = 3'd2, WAIT = 3'd3, OVER = 3'd4;

    logic [31:0] words [256];
    logic [31:0] word_reg;
    logic [7:0] entry_reg;
    logic [2:0] state_reg;
    logic running, ends_soon;

    wire [31:0] action = 32'(word_reg[30:28]);
    wire held = state_reg == WAIT && !running && action == wire_pkg::SCRIPT_ACTION_AWAIT_LINK && !link_up;

    assign calm = !powered || state_reg == OVER || held || (running && !ends_soon);

    microsecond_timer timer (
        .clk, .tick,
        .stop(!powered),
        .start(state_reg == START),
        .microseconds(word_reg),
        .running, .ends_soon
    );

    always_ff @(posedge clk) begin
        unlock <= 1'b0;
        if (poke_ready) poke <= 1'b0;
        case (state_reg)
            FETCH: state_reg <= entry_reg[7] ? OVER : START;
            START: state_reg <= LOAD;
            LOAD: state_reg <= action == wire_pkg::SCRIPT_ACTION_END ? OVER : WAIT;
            WAIT: if (!running && !poke && !held) begin
                if (action <= wire_pkg::SCRIPT_ACTION_HPD_HIGH) begin
                    hpd_low <= action == wire_pkg::SCRIPT_ACTION_HPD_LOW;
                    hpd_high <= action == wire_pkg::SCRIPT_ACTION_HPD_HIGH;
                end
                unlock <= action == wire_pkg::SCRIPT_ACTION_UNLOCK;
                {poke, poke_index, poke_value} <= {action == wire_pkg::SCRIPT_ACTION_SET_DPCD, word_reg[19:0]};
                entry_reg <= entry_reg + 1'b1;
                state_reg <= FETCH;
            end
            default: ;
        endcase

        word_reg <= words[{entry_reg[6:0], state_reg != FETCH}];
        if (table_write) words[table_address] <= table_word;
        if (!powered) {state_reg, entry_reg, hpd_low, hpd_high, poke} <= {FETCH, 11'd0};
    end
endmodule

`default_nettype wire
