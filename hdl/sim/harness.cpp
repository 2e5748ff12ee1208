// The gateware with its surroundings, as a library for LinkSim.Native. Time passes only within linksim_rtl_run.
#include <algorithm>
#include <string>

#include "board_model.h"
#include "connector_model.h"
#include "ft601_model.h"
#include "memory_model.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

// Why linksim_rtl_run returned. RtlModel.cs has the same list.
enum Outcome : int { kPaused, kOutput, kIdle, kNeedsCodes, kFailed, kSourceIsDue };

class Harness {
public:
    Ft601Model usb;
    ConnectorModel connector;
    BoardModel board;
    std::string failure;

    Harness() : core_(prepared(context_)) {
        core_.reset = 1;
        for (int edge = 0; edge < 200; ++edge) step(false);
        core_.reset = 0;
    }

    ~Harness() { core_.final(); }

    void identify(uint32_t core_id) { core_.gateware_id = core_id; }

    void plant(const BoardFaults& faults) {
        board.faults = faults;
        memory_.address_low = faults.address_low;
        memory_.data_low = faults.data_low;
        memory_.data_high = faults.data_high;
    }

    void set_pins(uint8_t pins) { core_.pins_in = pins; }
    int64_t now() const { return core_.now; }
    bool hpd() const { return core_.hpd_out; }

    Outcome run() {
        for (int edge = 0; edge < kEdgesPerRun; ++edge) {
            if (core_.uses_connector && connector.starved()) return kNeedsCodes;
            if (!step(true)) continue;
            if (connector.listen(core_)) {
                core_.hurry = calm_clocks_ = idle_clocks_ = 0;
                return kSourceIsDue;
            }

            // The core's two flags speak for its USB domain, so the others get some clocks to catch up.
            const bool still = usb.from_host.empty() && !memory_.busy() && connector.aux_runs.empty();
            idle_clocks_ = still && core_.idle ? idle_clocks_ + 1 : 0;
            calm_clocks_ = still && core_.may_hurry ? calm_clocks_ + 1 : 0;
            core_.hurry = calm_clocks_ > kSettleClocks && !recording();
            if (usb.to_host.size() >= kOutputWords ||
                (!usb.to_host.empty() && core_.ft_wr_n && ++linger_ > kSettleClocks)) {
                linger_ = 0;
                return kOutput;
            }
            if (idle_clocks_ > kSettleClocks) return usb.to_host.empty() ? kIdle : kOutput;
        }
        return kPaused;
    }

#if VM_TRACE
    // With no start given, it starts when the link does.
    bool record(const char* path, int64_t from_ns, int64_t length_ns) {
        core_.trace(&waveform_, 99);
        waveform_.open(path);
        from_ns_ = from_ns;
        length_ns_ = length_ns;
        return waveform_.isOpen();
    }
#else
    bool record(const char*, int64_t, int64_t) { return false; }
#endif

private:
    static constexpr int kEdgesPerRun = 200000, kSettleClocks = 48;
    static constexpr size_t kOutputWords = 16384;

    // In femtoseconds. The memory's clock is a little off 200 MHz, so that its phase keeps moving.
    static constexpr int64_t kUsbPeriod = 10000000, kMemoryPeriod = 4999377, kLinkPeriodAtRate1 = 148148148;

    // The link's clock pauses while a board's transceivers change their rate.
    static constexpr int64_t kRateSwitch = 45000000000;

    // What the design does not reset starts at random, as a check that nothing depends on it.
    static VerilatedContext* prepared(VerilatedContext& context) {
        context.randReset(2);
        context.randSeed(3);
        context.traceEverOn(VM_TRACE);
        return &context;
    }

    // Takes the next rising edge of any clock, and returns whether it was the USB clock's.
    bool step(bool live) {
        if (!live) quiet_inputs();
        const int64_t ahead = core_.hurry ? to_usb_ : std::min({to_usb_, to_link_, to_memory_});
        elapsed_ps_ += static_cast<double>(ahead) / 1000;
        to_usb_ -= ahead;
        if (!core_.hurry) {
            to_link_ -= ahead;
            to_memory_ -= ahead;
        }

        if (to_usb_ == 0) {
            to_usb_ = kUsbPeriod;
            if (live) usb.sample(core_);
            rise(core_.usb_clk);
            usb.drive(core_);
            connector.drive_aux(core_);
            board.drive(core_);
            return true;
        }

        if (to_link_ == 0) {
            const int rate = core_.link_rate != 0 && !core_.reset ? core_.link_rate : link_rate_;
            to_link_ = rate == link_rate_ ? kLinkPeriodAtRate1 / rate : kRateSwitch;
            if (core_.uses_connector) to_link_ = connector.spread(to_link_);
            to_link_ = board.link_period(to_link_);
            link_rate_ = rate;
            rise(core_.link_clk);
            if (core_.uses_connector) connector.drive_link(core_);
        } else {
            to_memory_ = board.memory_period(kMemoryPeriod);
            if (live) memory_.sample(core_);
            rise(core_.mem_clk);
            memory_.drive(core_);
        }
        return false;
    }

    // Nothing in the design uses a falling edge, so a clock falls when another rises, which halves the evaluations.
    void rise(CData& clock) {
        if (clock) {
            clock = 0;
            core_.eval();
            dump(elapsed_ps_ - 1000);
        }
        core_.usb_clk = core_.link_clk = core_.mem_clk = 0;
        clock = 1;
        core_.eval();
        dump(elapsed_ps_);
    }

    void quiet_inputs() { core_.hurry = core_.aux_in = core_.pins_in = core_.rx_live = 0; }

#if VM_TRACE
    bool recording() {
        if (from_ns_ < 0 && core_.link_rate != 0 && !core_.reset) from_ns_ = core_.now;
        const int64_t elapsed_ns = static_cast<int64_t>(core_.now) - from_ns_;
        return waveform_.isOpen() && from_ns_ >= 0 && elapsed_ns >= 0 && elapsed_ns < length_ns_;
    }

    void dump(double at_ps) {
        if (!recording()) return;
        if (dumped_ps_ == 0) origin_ps_ = 1000.0 * core_.now - at_ps;
        dumped_ps_ = std::max(dumped_ps_ + 1, static_cast<uint64_t>(std::max(0.0, origin_ps_ + at_ps)));
        waveform_.dump(dumped_ps_);
    }
#else
    bool recording() const { return false; }
    void dump(double) const {}
#endif

    VerilatedContext context_;
    Vlinksim_core core_;
    MemoryModel memory_;
    int64_t to_usb_ = kUsbPeriod, to_link_ = 1234567, to_memory_ = 7654321;
    int link_rate_ = 6, idle_clocks_ = 0, calm_clocks_ = 0, linger_ = 0;
    double elapsed_ps_ = 0;
#if VM_TRACE
    VerilatedVcdC waveform_;
    int64_t from_ns_ = -1, length_ns_ = 0;
    uint64_t dumped_ps_ = 0;
    double origin_ps_ = 0;
#endif
};

}  // namespace

#define EXPORT extern "C" __attribute__((visibility("default")))

EXPORT Harness* linksim_rtl_open() { return new Harness; }

EXPORT void linksim_rtl_close(Harness* harness) { delete harness; }

EXPORT void linksim_rtl_identify(Harness* harness, uint32_t core_id) { harness->identify(core_id); }

EXPORT void linksim_rtl_plant(Harness* harness, const BoardFaults* faults) { harness->plant(*faults); }

EXPORT int linksim_rtl_record(Harness* harness, const char* path, int64_t from_ns, int64_t length_ns) {
    return harness->record(path, from_ns, length_ns);
}

EXPORT int linksim_rtl_run(Harness* harness) {
    try {
        return harness->run();
    } catch (const std::exception& error) {
        harness->failure = error.what();
        return kFailed;
    }
}

EXPORT const char* linksim_rtl_failure(Harness* harness) { return harness->failure.c_str(); }

EXPORT void linksim_rtl_write(Harness* harness, const uint32_t* words, int count) {
    for (int i = 0; i < count; ++i) harness->usb.from_host.push_back(harness->board.on_bus(words[i]));
}

EXPORT int linksim_rtl_read(Harness* harness, uint32_t* words, int capacity) {
    auto& output = harness->usb.to_host;
    const int count = std::min(capacity, static_cast<int>(output.size()));
    for (int i = 0; i < count; ++i) words[i] = harness->board.on_bus(output[i]);
    output.erase(output.begin(), output.begin() + count);
    return count;
}

EXPORT void linksim_rtl_plug(Harness* harness, int lanes, int rate) { harness->connector.plug(lanes, rate); }

EXPORT void linksim_rtl_impair(Harness* harness, const ConnectorModel::Impairments* impairments) {
    harness->connector.impairments = *impairments;
}

// A count of 0 ends the signal.
EXPORT void linksim_rtl_feed(Harness* harness, const uint16_t* codes, int count) {
    harness->connector.codes.insert(harness->connector.codes.end(), codes, codes + count);
    if (count == 0) harness->connector.end();
}

EXPORT void linksim_rtl_drive_aux(Harness* harness, const uint32_t* runs, int count) {
    harness->connector.aux_runs.insert(harness->connector.aux_runs.end(), runs, runs + count);
}

EXPORT void linksim_rtl_set_alarm(Harness* harness, int64_t at_ns) { harness->connector.alarm_ns = at_ns; }

// Returns the runs of an AUX reply that has ended since the last call.
EXPORT int linksim_rtl_sense(Harness* harness, int64_t* now_ns, int* hpd, uint32_t* runs, int capacity) {
    auto& reply = harness->connector.reply;
    const int count = std::min(capacity, static_cast<int>(reply.size()));
    std::copy_n(reply.begin(), count, runs);
    reply.clear();
    *now_ns = harness->now();
    *hpd = harness->hpd();
    return count;
}

EXPORT void linksim_rtl_drive_pins(Harness* harness, int pins) { harness->set_pins(static_cast<uint8_t>(pins)); }
