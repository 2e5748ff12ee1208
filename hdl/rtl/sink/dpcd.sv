`default_nettype none

// The DPCD: the host's table, copied afresh at power-on, under the registers that show the sink's live state.
module dpcd (
    input  wire         clk,
    input  wire         powered,
    output logic        loading,

    input  wire         table_write,
    input  wire  [11:0] table_address,
    input  wire  [23:0] table_entry,

    input  wire         read,
    input  wire         write,
    input  wire  [19:0] address,
    input  wire  [7:0]  data,
    output logic [7:0]  value,

    input  wire         poke,
    output logic        poke_ready,
    input  wire  [11:0] poke_index,
    input  wire  [7:0]  poke_value,

    // For self_refresh_registers, which keeps some bits itself.
    output logic        store,
    output logic [11:0] store_index,
    output logic [7:0]  store_value,
    output logic [11:0] index,
    input  wire  [7:0]  own_mask,
    input  wire  [7:0]  own_bits,

    input  wire  [39:0] rate_codes,  // of the rate table's entries
    output logic [7:0]  link_rate,
    output logic [4:0]  lane_count,
    output logic [3:0]  training_pattern,
    output logic [1:0]  counted_errors,
    output logic [31:0] lane_set,
    output logic        assr,
    output logic        decompresses,
    output logic        self_test,
    output logic        backlight,
    output logic [2:0]  power_state,

    input  wire  [16:0] link_status,  // aligned, 203h, 202h
    input  wire         shows_video,
    input  wire  [15:0] requests,
    input  wire  [3:0]  counting,
    input  wire  [63:0] error_sums,   // they wrap; only their growth matters
    input  wire         frame,
    input  wire  [47:0] frame_crc
);
    logic [23:0] entries [4096];
    logic [7:0] memory [4096];
    logic [23:0] entry_reg;
    logic [7:0] stored_reg, bandwidth_reg;
    logic [2:0] rate_entry_reg;
    logic [19:0] target_reg;
    logic [12:0] load_reg;
    logic [11:0] loaded_reg;
    logic [16:0] status_reg;
    logic [63:0] seen_reg, counts;
    logic [47:0] crc_reg;
    logic [3:0] crc_count_reg;
    logic storing_reg, updated_reg, crc_running_reg;

    wire held = (target_reg & ~20'h027FF) == 0;
    wire [7:0] stored = (stored_reg & ~own_mask) | own_bits;

    assign index = {target_reg[13], target_reg[10:0]};
    assign store = storing_reg || (write && held) || (poke && poke_ready);
    assign store_index = storing_reg ? loaded_reg : write ? index : poke_index;
    assign store_value = storing_reg ? entry_reg[7:0] : !write ? poke_value
        : ((stored & ~entry_reg[15:8]) | (data & entry_reg[15:8])) & ~(data & entry_reg[23:16]);
    assign poke_ready = !loading && !write;
    assign loading = powered && (!load_reg[12] || storing_reg);

    always_comb begin
        case (target_reg)
            20'h202, 20'h203: value = link_status[8*target_reg[0]+:8];
            20'h204: value = {updated_reg, 6'd0, link_status[16]};
            20'h205: value = 8'(shows_video);
            20'h206, 20'h207: value = requests[8*target_reg[0]+:8];
            20'h210, 20'h211, 20'h212, 20'h213, 20'h214, 20'h215, 20'h216, 20'h217:
                value = counts[8*target_reg[2:0]+:8];
            20'h240, 20'h241: value = crc_reg[8*target_reg[0]+:8];
            20'h242, 20'h243: value = crc_reg[16+8*target_reg[0]+:8];
            20'h244, 20'h245: value = crc_reg[32+8*target_reg[0]+:8];
            20'h246: value = {stored_reg[7:4], crc_count_reg};
            default: value = held ? stored : 8'd0;
        endcase
    end

    for (genvar lane = 0; lane < 4; lane++) begin : errors
        logic [14:0] count_reg;
        wire [15:0] growth = error_sums[16*lane+:16] - seen_reg[16*lane+:16];
        wire [16:0] sum = 17'(count_reg) + 17'(growth);

        assign counts[16*lane+:16] = {counting[lane], count_reg};

        always_ff @(posedge clk) begin
            if (!powered || (read && target_reg == 20'h211 + 2 * lane)) count_reg <= '0;
            else count_reg <= sum[16:15] != 0 ? '1 : sum[14:0];
        end
    end

    always_ff @(posedge clk) begin
        entry_reg <= entries[load_reg[12] ? index : load_reg[11:0]];
        stored_reg <= memory[index];
        if (table_write) entries[table_address] <= table_entry;
        if (store) memory[store_index] <= store_value;

        // 2002h, 2003h and 200Ch to 200Fh mirror 200h to 205h.
        target_reg <= address[19:1] == 19'h1001 ? address - 20'h1E02
            : address[19:2] == 18'h803 ? address - 20'h1E0A
            : address;

        storing_reg <= powered && !load_reg[12];
        loaded_reg <= load_reg[11:0];
        if (!load_reg[12]) load_reg <= load_reg + 1'b1;

        if (store) begin
            case (store_index)
                12'h100: bandwidth_reg <= store_value;
                12'h101: lane_count <= store_value[4:0];
                12'h102: {counted_errors, training_pattern} <= {store_value[7:6], store_value[3:0]};
                12'h103: lane_set[7:0] <= store_value;
                12'h104: lane_set[15:8] <= store_value;
                12'h105: lane_set[23:16] <= store_value;
                12'h106: lane_set[31:24] <= store_value;
                12'h10A: {self_test, assr} <= {store_value[7], store_value[0]};
                12'h115: rate_entry_reg <= store_value[2:0];
                12'h160: decompresses <= store_value[0];
                12'h270: crc_running_reg <= store_value[0];
                12'h720: backlight <= store_value[0];
                12'h600: power_state <= store_value[2:0];
                default: ;
            endcase
        end

        link_rate <= bandwidth_reg != 0 ? bandwidth_reg : 8'(rate_codes[5*rate_entry_reg+:5]);
        seen_reg <= error_sums;
        status_reg <= link_status;
        if (link_status != status_reg) updated_reg <= 1'b1;
        else if (read && target_reg == 20'h204) updated_reg <= 1'b0;

        if (!crc_running_reg) {crc_reg, crc_count_reg} <= '0;
        else if (frame) {crc_reg, crc_count_reg} <= {frame_crc, crc_count_reg + 4'd1};

        if (!powered) begin
            {load_reg, updated_reg, crc_running_reg, training_pattern, self_test, backlight} <= '0;
            {power_state, bandwidth_reg, rate_entry_reg, link_rate, lane_count} <= '0;
        end
    end
endmodule

`default_nettype wire
