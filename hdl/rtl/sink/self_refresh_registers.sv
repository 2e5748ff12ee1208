`default_nettype none

// The half of self refresh that runs on the USB clock: its bytes of the DPCD, its IRQs, and what the panel shows.
module self_refresh_registers (
    input  wire                         clk,
    input  wire                         rst,
    input  wire                         tick,
    input  wire                         powered,
    input  wire                         trained,
    input  wire                         training,
    input  wire                         video_valid,
    input  wire  [7:0]                  faults,  // those whose condition holds

    // Every byte that goes into the DPCD's memory; and the bits that the sink keeps for itself of the byte at index.
    input  wire                         store,
    input  wire  [11:0]                 store_index,
    input  wire  [7:0]                  store_value,
    input  wire  [11:0]                 index,
    output logic [7:0]                  own_mask,
    output logic [7:0]                  own_bits,

    input  wire                         news_valid,
    input  sink_pkg::news_t             news,
    output sink_pkg::refresh_settings_t settings,

    output logic [2:0]                  state,
    output logic [3:0]                  errors,  // DPCD 200Bh bit 0, and 2006h
    output logic                        irq,
    output logic                        link_may_stop,
    output logic                        wants_buffer,
    output logic                        wants_black
);
    // As indices of the DPCD's table, where 800h stands for 2000h.
    localparam [11:0] ALPM_CONFIGURATION = 12'h116, CONFIGURATION = 12'h170, ERRORS = 12'h806, STATE = 12'h808;
    localparam [11:0] RESYNC = 12'h809, LAST_PACKET = 12'h80A, ALPM_STATUS = 12'h80B;

    sink_pkg::psr_configuration_t configuration_reg;
    logic [7:0] last_flags_reg;
    logic [3:0] exit_frames_reg;
    logic [2:0] state_reg, state_bits_reg, errors_reg;
    logic alpm_reg, irq_on_wake_error_reg, wake_error_reg, trained_reg, microsecond_reg;

    wire black_in_training = (32'(faults) & wire_pkg::SELF_REFRESH_FAULTS_BLACK_IN_TRAINING) != 0;
    wire wakes_badly = (32'(faults) & wire_pkg::SELF_REFRESH_FAULTS_WAKE_ERROR) != 0;
    wire wake_error = wakes_badly && alpm_reg && state == sink_pkg::ACTIVE && trained && !trained_reg;
    wire changes = news_valid && news.state != state_reg;
    wire crc_irq = news.errors.crc && (!configuration_reg.psr2 || configuration_reg.irq_on_crc_error);
    wire holds_frame = state == sink_pkg::ACTIVE || state == sink_pkg::UPDATING;
    wire unused = &{1'b0, news.video_valid};

    assign settings.configuration = configuration_reg;
    assign settings.faults = faults;
    assign settings.trained = trained;
    assign settings.microsecond = microsecond_reg;

    assign state = powered ? state_reg : sink_pkg::INACTIVE;
    assign errors = powered ? {wake_error_reg, errors_reg} : 4'd0;
    assign irq = (news_valid && (news.errors.packet || news.errors.storage || crc_irq))
        || (changes && news.state == sink_pkg::FAILED)
        || (wake_error && irq_on_wake_error_reg);
    assign link_may_stop = (holds_frame || state == sink_pkg::ENTERING) && !configuration_reg.link_stays_up;
    assign wants_buffer = holds_frame || (state == sink_pkg::LEAVING && !video_valid);
    assign wants_black = state == sink_pkg::FAILED || (state != sink_pkg::INACTIVE && training && black_in_training);

    always_comb begin
        case (index)
            ERRORS: {own_mask, own_bits} = {8'h07, 8'(errors_reg)};
            STATE: {own_mask, own_bits} = {8'h07, 8'(state_bits_reg)};
            RESYNC: {own_mask, own_bits} = {8'hF0, exit_frames_reg, 4'd0};
            LAST_PACKET: {own_mask, own_bits} = {8'hFF, last_flags_reg};
            ALPM_STATUS: {own_mask, own_bits} = {8'h01, 8'(wake_error_reg)};
            default: {own_mask, own_bits} = '0;
        endcase
    end

    always_ff @(posedge clk) begin
        trained_reg <= trained;
        if (tick) microsecond_reg <= !microsecond_reg;

        // An error is not lost to a write that clears it in the same clock.
        errors_reg <= (store && store_index == ERRORS ? store_value[2:0] : errors_reg)
            | (news_valid ? news.errors : 3'd0);
        if (store) begin
            case (store_index)
                ALPM_CONFIGURATION: {irq_on_wake_error_reg, alpm_reg} <= store_value[1:0];
                CONFIGURATION: configuration_reg <= store_value[6:0];
                STATE: state_bits_reg <= store_value[2:0];
                RESYNC: exit_frames_reg <= store_value[7:4];
                LAST_PACKET: last_flags_reg <= store_value;
                ALPM_STATUS: wake_error_reg <= store_value[0];
                default: ;
            endcase
        end

        if (wake_error) wake_error_reg <= 1'b1;
        if (changes) {state_reg, state_bits_reg} <= {2{news.state}};
        if (news_valid && news.heard_packet) last_flags_reg <= news.last_flags;
        if (news_valid && news.resynchronised) exit_frames_reg <= news.exit_frames;

        if (!powered) {configuration_reg, alpm_reg, errors_reg, wake_error_reg} <= '0;
        if (rst) state_reg <= sink_pkg::INACTIVE;
    end
endmodule

`default_nettype wire
