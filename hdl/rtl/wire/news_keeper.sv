`default_nettype none

// Gathers the sink's news until there is room to send it.
module news_keeper (
    input  wire             clk,
    input  wire             rst,
    input  sink_pkg::news_t news,
    output logic            due,
    input  wire             take,
    output sink_pkg::news_t taken
);
    sink_pkg::news_t kept_reg;

    assign due = kept_reg.resynchronised
        || kept_reg.heard_packet
        || kept_reg.errors != 0
        || kept_reg.state != taken.state
        || kept_reg.video_valid != taken.video_valid;

    always_ff @(posedge clk) begin
        kept_reg <= news;
        if (take) begin
            taken <= kept_reg;
        end else begin
            kept_reg.resynchronised <= news.resynchronised || kept_reg.resynchronised;
            kept_reg.heard_packet <= news.heard_packet || kept_reg.heard_packet;
            kept_reg.errors <= news.errors | kept_reg.errors;
        end
        if (rst) {kept_reg, taken} <= '0;
    end
endmodule

`default_nettype wire
