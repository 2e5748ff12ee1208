`default_nettype none

// The source's end of AUX: sends a request, and waits for a reply to begin within the time-out.
module aux_master (
    input  wire               clk,
    input  wire               rst,
    input  wire               tick,
    input  wire  [15:0]       timeout,
    input  wire               start,
    input  message_pkg::aux_t request,
    output logic              done,
    output message_pkg::aux_t reply,  // of length 0 if none came
    output logic              level,
    input  wire               line
);
    message_pkg::aux_t message;
    logic [6:0] linger_reg;
    logic listening_reg, answered_reg, sent, running, active, received, unused_driving, unused_soon, unused_long;

    assign reply = answered_reg ? message : '0;

    aux_transmitter transmitter (.clk, .rst, .start, .message(request), .driving(unused_driving), .level, .done(sent));

    aux_receiver receiver (
        .clk,
        .enable(listening_reg),
        .line, .active,
        .done(received),
        .too_long(unused_long),
        .message
    );

    microsecond_timer #(16) timer (
        .clk, .tick,
        .stop(rst),
        .start(sent),
        .microseconds(timeout),
        .running,
        .ends_soon(unused_soon)
    );

    always_ff @(posedge clk) begin
        done <= linger_reg == 1;
        if (linger_reg != 0) linger_reg <= linger_reg - 1'b1;
        if (sent) begin
            listening_reg <= 1'b1;
        end else if (listening_reg && (received || (!running && !active))) begin
            // The stop is recognised in its last half bit, before the sink has let go of the line.
            listening_reg <= 1'b0;
            answered_reg <= received;
            linger_reg <= 7'd50;
        end

        if (rst) {listening_reg, linger_reg, done} <= '0;
    end
endmodule

`default_nettype wire
