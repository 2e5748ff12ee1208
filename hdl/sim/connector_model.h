#pragma once

#include <algorithm>
#include <cstring>
#include <deque>
#include <vector>

#include "Vlinksim_core.h"
#include "random.h"

// What a source outside the board puts on the connector. Each lane reaches the core at its own bit offset, and only
// while the core's receiver is set to the source's rate.
class ConnectorModel {
public:
    std::deque<uint16_t> codes;    // in link order
    std::deque<uint32_t> aux_runs;  // nanoseconds for which AUX is low, high, low, ...
    std::vector<uint32_t> reply;    // the same for the last reply that the core has driven to its end
    int64_t alarm_ns = -1;          // when the source next acts by itself; negative without a source that listens

    void plug(int lanes, int rate) {
        lanes_ = lanes;
        rate_ = rate;
        ended_ = false;
        codes.clear();
    }

    // What a real source and cable add. RtlModel.cs has the same fields.
    struct Impairments {
        int32_t spread_ppm, spread_hertz;  // the link's clock slows by up to so much, in a triangle
        int32_t spike_ns, chatter_ns;      // on AUX: a spike every 1 to 5 us, and noise after each edge
    } impairments = {};

    // The next period of a clock that is recovered from the link, in femtoseconds.
    int64_t spread(int64_t period) {
        if (impairments.spread_ppm == 0) return period;
        const double slowing = 2e-6 * impairments.spread_ppm * std::min(spread_phase_, 1 - spread_phase_);
        const double stretched = period / (1 - slowing);
        spread_phase_ += 1e-15 * stretched * impairments.spread_hertz;
        if (spread_phase_ >= 1) spread_phase_ -= 1;
        return static_cast<int64_t>(stretched);
    }

    void end() { ended_ = true; }
    bool starved() const { return !ended_ && codes.size() < 4 * lanes_; }

    // Called just after a rising edge of the link's clock.
    void drive_link(Vlinksim_core& core) {
        if (ended_ && codes.size() < 4 * lanes_) {
            core.rx_live = 0;
            return;
        }

        uint8_t raw[20] = {};
        for (size_t lane = 0; lane < lanes_; ++lane) {
            uint64_t word = 0;
            for (size_t slot = 0; slot < 4; ++slot) word |= uint64_t{codes[slot * lanes_ + lane]} << 10 * slot;
            word = word << kSlips[lane] | slipped_[lane];
            slipped_[lane] = word >> 40;
            std::memcpy(raw + 5 * lane, &word, 5);
        }
        codes.erase(codes.begin(), codes.begin() + 4 * lanes_);
        std::memcpy(core.rx_raw.data(), raw, sizeof raw);

        // A board hears nothing without a signal on the lane that it takes the clock from.
        const uint8_t* clock_lane = raw + (core.clock_from_lane3 ? 15 : 0);
        const bool clocked = std::any_of(clock_lane, clock_lane + 5, [](uint8_t bits) { return bits != 0; });
        core.rx_live = clocked && core.link_rate == rate_ ? (1 << lanes_) - 1 : 0;
    }

    // Called just after a rising edge of the USB clock, every 10 ns.
    void drive_aux(Vlinksim_core& core) {
        if (!aux_runs.empty()) follow_runs();
        core.aux_in = aux_level_;
        if (chatter_left_ns_ > 0) {
            chatter_left_ns_ -= 10;
            core.aux_in = random_.below(2);
        } else if (impairments.spike_ns != 0) {
            to_spike_ns_ -= 10;
            if (to_spike_ns_ < impairments.spike_ns) core.aux_in = !aux_level_;
            if (to_spike_ns_ <= 0) to_spike_ns_ = 1000 + 10 * random_.below(400);
        }
    }

    // Called at the same times. Returns whether the source has something to react to.
    bool listen(const Vlinksim_core& core) {
        if (alarm_ns < 0) return false;
        const bool replied = !core.aux_drive && !heard_.empty(), hpd_moved = core.hpd_out != hpd_;
        hpd_ = core.hpd_out;
        if (core.aux_drive) {
            while (heard_.empty() || (heard_.size() % 2 == 0) != core.aux_out) heard_.push_back(0);
            heard_.back() += 10;
        } else if (replied) {
            reply.swap(heard_);
            heard_.clear();
        }
        return replied || hpd_moved || static_cast<int64_t>(core.now) >= alarm_ns;
    }

private:
    void follow_runs() {
        aux_elapsed_ += 10;
        if (aux_elapsed_ < aux_runs.front()) return;
        aux_elapsed_ -= aux_runs.front();
        aux_runs.pop_front();
        aux_level_ = !aux_runs.empty() && !aux_level_;
        chatter_left_ns_ = impairments.chatter_ns;
    }

    static constexpr int kSlips[4] = {7, 1, 8, 3};

    size_t lanes_ = 1;
    int rate_ = 0;
    bool ended_ = true, hpd_ = false;
    std::vector<uint32_t> heard_;
    uint64_t slipped_[4] = {};
    uint32_t aux_elapsed_ = 0;
    bool aux_level_ = false;
    int32_t chatter_left_ns_ = 0, to_spike_ns_ = 1000;
    double spread_phase_ = 0;
    Random random_{17};
};
