`default_nettype none

// rate_control against four mock DRP ports with uneven delays, and a mock CPLL and receiver. The line rate is worked
// out from the registers, and the order of resets and clock selects is checked on every clock.
module rate_control_bench;
    localparam US = 20;

    logic clk = 0, rst = 1, uses_connector = 0, heard = 1, cpll_broken = 0, drp_deaf = 0;
    logic [4:0] rate = 0;
    logic locked, reset_done, cpll_reset, tx_reset, rx_reset;
    logic user_ready, select_local, select_recovered, receiving, drp_write;
    logic [3:0] drp_enable, drp_ready;
    logic [8:0] drp_address;
    logic [15:0] drp_write_data;
    logic [63:0] drp_read_data;
    logic [15:0] registers [4][512];
    logic [2:0] resets_before = 0;
    int delay [4];
    int locking = 0, finishing = 0, paused = 0, undisturbed = 0, tunings = 0, restarts = 0, earlier;

    rate_control #(US) control (.*);

    always #1 clk = !clk;
    assign locked = locking > 60 * US && !cpll_broken;
    assign reset_done = finishing > 10 * US;

    // What a register holds at first. It differs by lane, so that a mix-up shows.
    function automatic [15:0] original(int lane, int address);
        return 16'(lane * 'h6789 + address * 'h1357 + 'hA5C3);
    endfunction

    task automatic require(logic condition, string what);
        if (!condition) $fatal(1, "%s, with rate %0d asked for", what, rate);
    endtask

    always @(posedge clk) if (!rst) begin
        for (int lane = 0; lane < 4; lane++) begin
            drp_ready[lane] <= delay[lane] == 1;
            drp_read_data[16*lane+:16] <= delay[lane] == 1 ? registers[lane][drp_address] : 16'($urandom);
            if (delay[lane] != 0) delay[lane] <= delay[lane] - 1;
            if (drp_enable[lane] && !drp_deaf) begin
                require(delay[lane] == 0, "DRP accesses overlap");
                require(cpll_reset && tx_reset && rx_reset, "A DRP access is outside reset");
                if (drp_write) registers[lane][drp_address] = drp_write_data;
                delay[lane] <= 1 + int'($urandom % 6);
            end
        end

        locking <= cpll_reset ? 0 : locking + 1;
        finishing <= rx_reset ? 0 : finishing + int'(user_ready);
        paused <= select_local || select_recovered ? 0 : paused + 1;
        undisturbed <= resets_before != {cpll_reset, tx_reset, rx_reset} ? 0 : undisturbed + 1;
        resets_before <= {cpll_reset, tx_reset, rx_reset};
        tunings <= tunings + int'(cpll_reset && !resets_before[2]);
        restarts <= restarts + int'(rx_reset && !resets_before[0]);

        if (resets_before != {cpll_reset, tx_reset, rx_reset}) begin
            require(paused >= US - 1, "A reset moved before the clock had paused");
        end
        if (resets_before[1] && !tx_reset || resets_before[0] && !rx_reset) begin
            require(locked, "A reset ended without lock");
        end
        if (select_local || select_recovered) begin
            require(undisturbed >= 31 * US && !cpll_reset && !tx_reset, "An unsettled clock is selected");
        end
        if (select_recovered) require(!select_local && !rx_reset, "The recovered clock is wrongly selected");
        if (user_ready) require(select_recovered, "The receiver has no user clock");
        if (receiving) require(reset_done && select_recovered, "Receiving before the receiver is ready");
    end

    task automatic pass(int microseconds);
        repeat (microseconds * US) @(negedge clk);
    endtask

    task automatic require_state(int expected, logic recovered);
        require({select_local, select_recovered, receiving} == {!recovered, recovered, recovered},
            "The wrong clock is selected");
        for (int lane = 0; lane < 4; lane++) begin
            logic [15:0] cpll = registers[lane]['h5E], dividers = registers[lane]['h88];
            int product = (int'(cpll[6:0]) + 2) * (cpll[7] ? 5 : 4);
            require(cpll[12:8] == 16 && product * 135 >= 1600 && product * 135 <= 3300, "The VCO is out of range");
            require(product >> dividers[2:0] == expected && dividers[6:4] == dividers[2:0], "The line rate is wrong");
            // The two values are those in the comments of AMD's wizard, for DisplayPort.
            require(
                {8'h03, registers[lane]['hAB], registers[lane]['hAA], registers[lane]['hA9], registers[lane]['hA8]}
                    == (dividers[0] ? 72'h0380008bff40200008 : 72'h038c008bff20200010),
                "RXCDR_CFG is not that for a spread clock at this divider");
            for (int address = 0; address < 512; address++) begin
                logic [15:0] kept = address == 'h5E ? 16'hE000
                    : address == 'h88 ? 16'hFF88
                    : address >= 'hA8 && address <= 'hAB ? 16'h0000
                    : 16'hFFFF;
                require(((registers[lane][address] ^ original(lane, address)) & kept) == 0, "Another field changed");
            end
        end
    endtask

    initial begin
        automatic int last = 6;
        foreach (registers[lane, address]) registers[lane][address] = original(lane, address);
        pass(1);
        rst = 0;
        pass(200);
        require_state(6, 0);

        // Every code from both sources. One that cannot be made leaves the local clock at the last rate.
        for (int i = 0; i < 64; i++) begin
            automatic logic known;
            {uses_connector, rate} = 6'(i);
            known = rate == 6 || rate == 8 || rate == 10 || rate == 12 || rate == 16 || rate == 20;
            if (known) last = int'(rate);
            pass(200);
            require_state(last, known && uses_connector);
        end

        // Requests that change in mid-sequence.
        repeat (200) begin
            {uses_connector, rate} = 6'($urandom) & 6'h3E;
            pass(int'($urandom % 60));
        end
        {uses_connector, rate} = {1'b1, 5'd10};
        pass(400);
        require_state(10, 1);

        earlier = restarts;
        pass(3000);
        require(restarts == earlier, "A working link was restarted");
        last = tunings;
        heard = 0;
        pass(1300);
        require(restarts == earlier + 2 && tunings == last, "Silence must restart the receivers alone");
        heard = 1;

        cpll_broken = 1;
        pass(5000);
        require(paused > 4900 * US && tunings == last + 3, "A CPLL without lock must be tried again");
        cpll_broken = 0;
        pass(2200);
        require_state(10, 1);

        {drp_deaf, rate} = {1'b1, 5'd20};
        pass(100);
        drp_deaf = 0;
        pass(2200);
        require_state(20, 1);
        $finish;
    end
endmodule

`default_nettype wire
