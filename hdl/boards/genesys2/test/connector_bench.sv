`default_nettype none

// The two parts of the core that must put up with a real connector: AUX with spikes and edge chatter at each allowed
// bit rate, and lanes that have to be aligned in the midst of a training pattern.
module connector_bench;
    localparam REQUESTS = 60, CHATTER_CLOCKS = 6, SPIKE_CLOCKS = 4;
    localparam [8:0] K28_5 = 9'h1BC, K28_0 = 9'h11C;

    message_pkg::aux_t message;
    logic [143:0] in, out;
    logic [15:0] lags;
    logic clk = 0, rst = 1, line = 0, lose = 1, level = 0, filtered, active, done, too_long, aligned;
    int heard = 0, to_spike = 100;

    aux_filter filter (.*);
    aux_receiver receiver (.*, .enable(!rst), .line(filtered));
    lane_deskew deskew (.*, .within_patterns(1'b1), .in_use(4'hF));

    always #1 clk = !clk;
    always @(posedge clk) heard <= heard + int'(done);

    // A spike of up to 40 ns comes every 1 to 5 us.
    task automatic hold(logic next, int clocks);
        for (int i = 0; i < clocks; i++) begin
            @(negedge clk);
            line = next != level && i < CHATTER_CLOCKS ? 1'($urandom) : next;
            to_spike--;
            if (to_spike < SPIKE_CLOCKS && i >= CHATTER_CLOCKS) line = !next;
            if (to_spike <= 0) to_spike = 100 + int'($urandom % 400);
        end
        level = next;
    endtask

    task automatic send(logic [31:0] bytes, int half, int zeros);
        repeat (zeros) for (int i = 0; i < 2; i++) hold(i[0], half);
        for (int i = 0; i < 8; i++) hold(i < 4, half);
        for (int i = 0; i < 64; i++) hold(bytes[8*(i/16)+7-i/2%8] ^ i[0], half);
        for (int i = 0; i < 8; i++) hold(i < 4, half);
        hold(0, 500);
    endtask

    function automatic [8:0] symbol(int pattern, int at);
        case (pattern)
            2: return at % 10 > 3 ? 9'h04A : at % 2 == 0 ? K28_5 : 9'h0CB;
            3: return at % 34 < 4 || at % 34 == 12 || at % 34 == 13 ? K28_5 : at % 34 < 12 ? 9'h04A : 9'h07E;
            default: return at % 252 > 3 ? 9'(at % 252) : at % 252 % 3 == 0 ? K28_0 : K28_5;
        endcase
    endfunction

    // Alignment is lost at each place in the pattern in turn.
    task automatic align(int pattern, logic [15:0] wanted);
        for (int start = 100; start < 134; start++) begin
            for (int word = 0; word < 160; word++) begin
                @(negedge clk);
                lose = word < 2;
                for (int i = 0; i < 16; i++) begin
                    in[9*i+:9] = symbol(pattern, start + 4 * word + i % 4 - int'(wanted[4*(i/4)+:4]));
                end
            end
            if (!aligned || lags != wanted) begin
                $fatal(1, "TPS%0d with lags %h gave %h, and aligned is %b", pattern, wanted, lags, aligned);
            end
        end
    endtask

    initial begin
        hold(0, 10);
        rst = 0;
        for (int half = 40; half <= 60; half += 5) begin
            heard = 0;
            for (int i = 0; i < REQUESTS; i++) begin
                automatic logic [31:0] bytes = $urandom;
                send(bytes, half, i % 3 == 0 ? 10 : i % 3 == 1 ? 16 : 32);
                if (heard != i + 1 || message.length != 4 || message.bytes[31:0] != bytes) begin
                    $fatal(1, "Request %0d was lost or misread, with half bits of %0d0 ns", i, half);
                end
            end
        end

        for (int pattern = 2; pattern <= 4; pattern++) begin
            align(pattern, 16'h6420);
            align(pattern, 16'h0000);
            align(pattern, 16'h0369);
            align(pattern, 16'hFC60);
            if (pattern != 2) align(pattern, 16'h1F0F);
        end
        $finish;
    end
endmodule

`default_nettype wire
