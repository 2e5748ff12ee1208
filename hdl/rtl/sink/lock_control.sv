`default_nettype none

// Decides how far each lane may lock: the receiver must expect the signal's rate, and the lock table must allow it at
// the lane's drive level. What the lanes have really seen comes from the link's clock domain.
module lock_control (
    input  wire         clk,
    input  wire         rst,
    input  wire         table_write,
    input  wire  [10:0] table_address,
    input  wire  [31:0] table_entry,

    input  wire         listening,    // powered and awake
    input  wire  [4:0]  signal_rate,  // 0 for none
    input  wire  [31:0] drive,
    input  wire  [7:0]  link_rate,
    input  wire  [4:0]  lane_count,
    input  wire         training,
    input  wire  [3:0]  training_pattern,
    input  wire         untrained,
    input  wire         live_source,
    input  wire         unlock,

    // A new epoch makes the lanes forget their training, and what they report counts only once they have caught up.
    output logic [2:0]  epoch,
    output logic [3:0]  may_recover,
    output logic [3:0]  may_lock,
    output logic [3:0]  probing,
    input  wire  [2:0]  lanes_epoch,
    input  wire  [3:0]  live,
    input  wire  [3:0]  saw_tps1,
    input  wire  [3:0]  saw_equalisation,
    input  wire         lanes_aligned,

    output logic        current,
    output logic [16:0] link_status,
    output logic [15:0] requests,
    output logic [127:0] error_thresholds,
    output logic [3:0]  counting,
    output logic        trained
);
    logic [31:0] entries [2048];
    logic [31:0] entry_reg;
    logic [1:0] lane_reg, read_lane_reg;
    logic [3:0] may_equalise_reg;
    logic [5:0] level_reg;
    logic [12:0] setting_reg;
    logic training_reg;

    wire valid = (lane_count == 1 || lane_count == 2 || lane_count == 4) && link_rate < 32;
    wire heard = valid && listening && signal_rate != 0 && link_rate[4:0] == signal_rate;
    wire [3:0] in_use = !valid ? 4'h0 : lane_count[2] ? 4'hF : lane_count[1] ? 4'h3 : 4'h1;
    wire [7:0] level = drive[8*lane_reg+:8];
    wire fails = (training_pattern == 2 && entry_reg[29])
        || (training_pattern == 3 && entry_reg[30])
        || (training_pattern == 7 && entry_reg[31]);
    wire unused = &{1'b0, level[7:6], entry_reg[3]};
    wire [3:0] recovered = current && heard ? saw_tps1 & may_recover : 4'd0;
    wire [3:0] equalised = recovered & saw_equalisation & may_equalise_reg;
    wire [3:0] locked = recovered & saw_equalisation & may_lock;
    wire aligned = current && heard && lanes_aligned;

    // The table would let these lanes pass this phase, and they have a signal, but it is not good enough.
    wire [3:0] failing = probing & live & may_recover & (training_pattern == 1 ? ~recovered : may_lock & ~locked);

    // The request that follows a level as in DPCD 103h. Swing and pre-emphasis rise in turn until they add up to 3, and
    // then swing gives way. That reaches swing 1 with pre-emphasis 2 within a source's five tries.
    function automatic [3:0] stronger(input [5:0] set);
        logic [1:0] swing, emphasis;
        logic top_swing, top_emphasis;
        {top_emphasis, emphasis, top_swing, swing} = set;
        if (3'(swing) + 3'(emphasis) >= 3) begin
            stronger = emphasis < 2 ? {emphasis + 2'd1, 2'd2 - emphasis} : {emphasis, swing};
        end else if (!top_swing && (swing <= emphasis || top_emphasis)) begin
            stronger = {emphasis, swing + 2'd1};
        end else begin
            stronger = {emphasis + 2'(!top_emphasis), swing};
        end
    endfunction

    wire table_is_content = entry_reg[7:4] == {level_reg[4:3], level_reg[1:0]};

    assign current = lanes_epoch == epoch;

    always_ff @(posedge clk) begin
        entry_reg <= entries[{link_rate[4:0], lane_reg, level[4:3], level[1:0]}];
        if (table_write) entries[table_address] <= table_entry;
        read_lane_reg <= lane_reg;
        level_reg <= level[5:0];
        lane_reg <= lane_reg + 1'b1;
        for (int lane = 0; lane < 4; lane++) begin
            if (read_lane_reg == 2'(lane)) begin
                requests[4*lane+:4] <= !in_use[lane] ? 4'd0
                    : failing[lane] && table_is_content ? stronger(level_reg)
                    : entry_reg[7:4];
                // Errors that the table itself asks for must not fail the training.
                probing[lane] <= live_source && training && entry_reg[23:8] == 0;
                error_thresholds[32*lane+:32] <= heard && in_use[lane]
                    ? 32'(entry_reg[23:8]) << entry_reg[28:24]
                    : 32'd0;
                may_recover[lane] <= heard && in_use[lane] && entry_reg[0] && !fails;
                may_equalise_reg[lane] <= heard && in_use[lane] && entry_reg[1];
                may_lock[lane] <= heard && in_use[lane] && entry_reg[2];
            end
            link_status[4*lane+:4] <= {1'b0, locked[lane], equalised[lane], recovered[lane]};
        end
        link_status[16] <= aligned && (untrained || locked == in_use);
        counting <= untrained && aligned ? in_use : locked;
        trained <= aligned && (equalised & locked) == in_use;

        setting_reg <= {link_rate, lane_count};
        training_reg <= training;
        if (setting_reg != {link_rate, lane_count} || (training && !training_reg) || unlock) epoch <= epoch + 1'b1;
        if (rst) {epoch, lane_reg} <= '0;
    end
endmodule

`default_nettype wire
