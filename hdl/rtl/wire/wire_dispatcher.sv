`default_nettype none

// Sends store data to memory at once, and queues every other message for the sequencer as a word of type and length
// followed by its payload. An error is queued too, with its code for a length, so that it is reported in order.
module wire_dispatcher (
    input  wire          clk,
    input  wire          rst,
    input  wire          in_valid,
    output logic         in_ready,
    input  wire  [31:0]  in_word,
    input  wire          in_damaged,

    output logic         hello,  // resets all that lies behind, the queue included
    input  wire          queue_room,
    output logic         queue_valid,
    output logic [31:0]  queue_word,

    output logic         store_valid,
    input  wire          store_ready,
    output logic [25:0]  store_address,
    output logic [127:0] store_data,
    output logic         store_close,
    input  wire          store_settled,

    output logic         credit_due,
    input  wire          credit_sent,
    output logic [31:0]  credit,
    output logic         idle
);
    localparam [2:0] TYPE = 3'd0, LENGTH = 3'd1, ROUTE = 3'd2, QUEUE = 3'd3, ADDRESS = 3'd4, STORE = 3'd5, DROP = 3'd6;

    message_pkg::sync_word_t sync_word;
    message_pkg::entry_head_t head;
    logic [2:0] state_reg;
    logic [7:0] type_reg, sequence_reg;
    logic [13:0] left_reg;
    logic [27:0] taken_reg, credited_reg;  // in beats of 16 bytes
    logic well_formed, restarted_reg;

    wire take = in_valid && in_ready;
    wire [27:0] beats = 28'(left_reg[13:2]);
    wire in_store = in_word[3:0] == 0
        && left_reg[1:0] == 2'd1
        && beats <= 2048
        && {1'b0, in_word[31:4]} + {1'b0, beats} <= 29'(2**26);
    wire quarter_taken = taken_reg - credited_reg >= 28'(wire_pkg::WINDOW_BYTES / 64);  // of the window
    wire unused = &{1'b0, sync_word.sync};

    // Whatever reads the store has to find the writes before it done.
    wire reads_store = type_reg == wire_pkg::MESSAGE_TYPE_SHOW || type_reg == wire_pkg::MESSAGE_TYPE_STORE_READ;

    assign sync_word = in_word;
    assign head.kind = type_reg;
    assign head.zeros = '0;
    assign head.words = left_reg;
    assign in_ready = queue_room && state_reg != ROUTE && (!store_valid || store_ready);
    assign idle = state_reg == TYPE && !queue_valid && !store_valid && !credit_due;
    assign credit = {credited_reg, 4'd0};

    always_comb begin
        case (type_reg)
            wire_pkg::MESSAGE_TYPE_HELLO, wire_pkg::MESSAGE_TYPE_WRITE, wire_pkg::MESSAGE_TYPE_STORE_WRITE:
                well_formed = left_reg >= 2;
            wire_pkg::MESSAGE_TYPE_STORE_READ, wire_pkg::MESSAGE_TYPE_SHOW, wire_pkg::MESSAGE_TYPE_WAIT:
                well_formed = left_reg == 2;
            wire_pkg::MESSAGE_TYPE_PROBE: well_formed = left_reg == 1;
            wire_pkg::MESSAGE_TYPE_AUX: well_formed = left_reg == 6;
            wire_pkg::MESSAGE_TYPE_SAMPLE, wire_pkg::MESSAGE_TYPE_PING: well_formed = left_reg == 0;
            default: well_formed = 1'b0;
        endcase
    end

    function automatic [32:0] refusal(input [31:0] error);
        refusal = {1'b1, wire_pkg::MESSAGE_TYPE_ERROR, 24'd0} | {1'b0, error};
    endfunction

    always_ff @(posedge clk) begin
        {hello, queue_valid} <= '0;
        if (store_valid && store_ready) begin
            {store_valid, store_close} <= '0;
            store_address <= store_address + 1'b1;
        end

        if (credit_sent) begin
            credit_due <= 1'b0;
        end else if (state_reg == TYPE && !credit_due && quarter_taken) begin
            credited_reg <= taken_reg;
            credit_due <= 1'b1;
        end

        if (take && state_reg >= QUEUE) begin
            left_reg <= left_reg - 1'b1;
            if (left_reg == 1) state_reg <= TYPE;
        end

        case (state_reg)
            TYPE: if (take && in_damaged) begin
                {queue_valid, queue_word} <= refusal(wire_pkg::WIRE_ERROR_DAMAGED);
            end else if (take) begin
                if (sync_word.number != sequence_reg && sync_word.kind != wire_pkg::MESSAGE_TYPE_HELLO) begin
                    {queue_valid, queue_word} <= refusal(wire_pkg::WIRE_ERROR_SEQUENCE);
                end
                type_reg <= sync_word.kind;
                sequence_reg <= sync_word.number + 1'b1;
                state_reg <= LENGTH;
            end
            LENGTH: if (take) begin
                left_reg <= in_word[13:0];
                restarted_reg <= 1'b0;
                state_reg <= ROUTE;
            end
            ROUTE: if (!well_formed) begin
                {queue_valid, queue_word} <= refusal(wire_pkg::WIRE_ERROR_MALFORMED);
                state_reg <= left_reg == 0 ? TYPE : DROP;
            end else if (type_reg == wire_pkg::MESSAGE_TYPE_STORE_WRITE) begin
                state_reg <= ADDRESS;
            end else if (type_reg == wire_pkg::MESSAGE_TYPE_PING) begin
                credit_due <= 1'b1;
                credited_reg <= taken_reg;
                state_reg <= TYPE;
            end else if (type_reg == wire_pkg::MESSAGE_TYPE_HELLO && !restarted_reg) begin
                {hello, restarted_reg, credit_due} <= 3'b110;
                {taken_reg, credited_reg} <= '0;
            end else if (!reads_store || (store_settled && !store_valid)) begin
                {queue_valid, queue_word} <= {1'b1, head};
                state_reg <= left_reg == 0 ? TYPE : QUEUE;
            end
            QUEUE: {queue_valid, queue_word} <= {take, in_word};
            ADDRESS: if (take) begin
                if (!in_store) {queue_valid, queue_word} <= refusal(wire_pkg::WIRE_ERROR_RANGE);
                store_address <= in_word[29:4];
                state_reg <= in_store ? STORE : DROP;
            end
            STORE: if (take) begin
                store_data <= {in_word, store_data[127:32]};
                store_valid <= left_reg[1:0] == 2'd1;
                store_close <= left_reg == 1;
                if (left_reg[1:0] == 2'd1) taken_reg <= taken_reg + 1'b1;
            end
            default: ;
        endcase

        if (rst) begin
            state_reg <= TYPE;
            {sequence_reg, taken_reg, credited_reg, credit_due, store_valid, store_close} <= '0;
        end
    end
endmodule

`default_nettype wire
