`default_nettype none

// The sink's memory, on which faults depend: eight bits, each set some time after a native access or power-on.
module latches (
    input  wire         clk,
    input  wire         tick,
    input  wire         powered,
    input  wire         table_write,
    input  wire  [4:0]  table_address,
    input  wire  [31:0] table_word,

    // One byte, at most every other clock.
    input  wire         read,
    input  wire         write,
    input  wire  [19:0] address,
    input  wire  [7:0]  data,

    output logic [31:0] conditions  // bit n says that LatchCondition n holds
);
    logic [39:0] needs;
    logic [31:0] holding;
    logic [7:0] set, accessed, at_once, starts, set_so_far;
    logic powered_reg;

    wire unused = &{1'b0, table_word[31:25]};

    function automatic [31:0] conditions_of(input [7:0] bits);
        conditions_of = {8'h00, ~bits, bits, 8'hFF};
    endfunction

    assign conditions = conditions_of(set);

    // From the last, so that one byte is no more than one step along a chain.
    always_comb begin
        starts = '0;
        set_so_far = set;
        holding = conditions;
        if (accessed != 0) begin
            for (int i = 7; i >= 0; i--) begin
                holding = conditions_of(set_so_far);
                starts[i] = accessed[i] && holding[needs[5*i+:5]];
                if (starts[i]) set_so_far[i] = at_once[i];
            end
        end
    end

    for (genvar i = 0; i < 8; i++) begin : each
        logic [23:0] delay_reg;
        logic [19:0] address_reg;
        logic [7:0] mask_reg, value_reg;
        logic [4:0] condition_reg;
        logic on_read_reg, on_write_reg, on_power_reg, at_once_reg, accessed_reg, started_reg, running, unused_soon;

        wire start = starts[i] || (on_power_reg && !powered_reg);

        assign needs[5*i+:5] = condition_reg;
        assign accessed[i] = accessed_reg;
        assign at_once[i] = at_once_reg;
        assign set[i] = started_reg && !running;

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
            accessed_reg <= 1'b0;
            if ((read && on_read_reg) || (write && on_write_reg && (data & mask_reg) == value_reg)) begin
                accessed_reg <= address == address_reg;
            end
            if (table_write && table_address[4:2] == 3'(i)) begin
                case (table_address[1:0])
                    2'd0: {on_power_reg, on_write_reg, on_read_reg, address_reg} <= {table_word[24], table_word[21:0]};
                    2'd1: {condition_reg, value_reg, mask_reg} <= table_word[20:0];
                    2'd2: {at_once_reg, delay_reg} <= {table_word[23:0] == 0, table_word[23:0]};
                    default: ;
                endcase
            end
        end
    end

    always_ff @(posedge clk) powered_reg <= powered;
endmodule

`default_nettype wire
