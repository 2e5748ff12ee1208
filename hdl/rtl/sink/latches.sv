`default_nettype none

// The sink's memory, on which faults depend: eight bits, each set some time after a native access or power-on.
module latches (
    input  wire         clk,
    input  wire         tick,
    input  wire         powered,
    input  wire         table_write,
    input  wire  [4:0]  table_address,
    input  wire  [31:0] table_word,

    // One byte, at most every fourth clock.
    input  wire         read,
    input  wire         write,
    input  wire  [19:0] address,
    input  wire  [7:0]  data,

    output logic [31:0] conditions  // bit n says that LatchCondition n holds
);
    logic [7:0] set;
    wire [3:0] odd_set_next;
    logic powered_reg;

    wire unused = &{1'b0, table_word[31:25]};

    function automatic [31:0] conditions_of(input [7:0] bits);
        conditions_of = {8'h00, ~bits, bits, 8'hFF};
    endfunction

    assign conditions = conditions_of(set);

    // A byte is put to the latches from the last, so that it is no more than one step along a chain. A pair of them
    // has its turn in each clock.
    for (genvar i = 0; i < 8; i++) begin : each
        localparam TURN = (7 - i) / 2;

        logic [23:0] delay_reg;
        logic [19:0] address_reg;
        logic [7:0] mask_reg, value_reg;
        logic [4:0] condition_reg;
        logic [TURN:0] accessed_reg;
        logic on_read_reg, on_write_reg, on_power_reg, started_reg, running, unused_soon;

        wire [31:0] holding;
        wire start = (accessed_reg[TURN] && holding[condition_reg]) || (on_power_reg && !powered_reg);

        assign set[i] = started_reg && !running;

        if (i % 2 == 1) begin : first
            assign holding = conditions;
            assign odd_set_next[i/2] = start ? delay_reg == 0 : set[i];
        end else begin : second
            assign holding = conditions_of((set & ~(8'd2 << i)) | (8'(odd_set_next[i/2]) << (i + 1)));
        end

        microsecond_timer #(24) timer (
            .clk, .tick,
            .stop(!powered),
            .start,
            .microseconds(delay_reg),
            .running,
            .ends_soon(unused_soon)
        );

        always_ff @(posedge clk) begin
            started_reg <= powered && (started_reg || start);
            accessed_reg <= accessed_reg << 1;
            if ((read && on_read_reg) || (write && on_write_reg && (data & mask_reg) == value_reg)) begin
                accessed_reg[0] <= address == address_reg;
            end
            if (table_write && table_address[4:2] == 3'(i)) begin
                case (table_address[1:0])
                    2'd0: {on_power_reg, on_write_reg, on_read_reg, address_reg} <= {table_word[24], table_word[21:0]};
                    2'd1: {condition_reg, value_reg, mask_reg} <= table_word[20:0];
                    2'd2: delay_reg <= table_word[23:0];
                    default: ;
                endcase
            end
        end
    end

    always_ff @(posedge clk) powered_reg <= powered;
endmodule

`default_nettype wire
