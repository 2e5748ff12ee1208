#pragma once

#include <deque>
#include <stdexcept>
#include <vector>

#include "random.h"

// The FT601's side of the 245 synchronous bus. Both directions come in bursts of up to 4 KiB, cut at random, with
// pauses between them. It throws if the master breaks the bus's rules. A master is any model with the ft_ ports.
class Ft601Model {
public:
    std::deque<uint32_t> from_host;
    std::vector<uint32_t> to_host;

    // Called just before a rising edge, to take what the master is driving.
    template <typename Master>
    void sample(const Master& master) {
        const bool read = !master.ft_rd_n && !master.ft_rxf_n, written = !master.ft_wr_n && !master.ft_txe_n;

        // Either end takes most of a cycle to let go, so a whole cycle must lie between them.
        if (master.ft_drive && (!master.ft_oe_n || was_enabled_ || was_releasing_)) {
            throw std::runtime_error("the master drove the FT601's bus before the chip had let go of it");
        }
        if (!master.ft_oe_n && was_driven_) {
            throw std::runtime_error("OE_N fell before the master had let go of the FT601's bus");
        }
        if (!master.ft_rd_n && (master.ft_oe_n || !was_enabled_)) {
            throw std::runtime_error("RD_N fell without OE_N a cycle before");
        }
        if (!master.ft_wr_n && !(master.ft_drive && was_driven_)) {
            throw std::runtime_error("WR_N fell without the FT601's bus being driven a cycle before");
        }

        // The datasheet's section 4.3: a master must be able to take a whole buffer in one go.
        if (was_read_ && !master.ft_rxf_n && master.ft_rd_n) {
            throw std::runtime_error("RD_N rose before the FT601's buffer was empty");
        }

        was_releasing_ = was_enabled_;
        was_enabled_ = !master.ft_oe_n;
        was_driven_ = master.ft_drive;
        was_read_ = read;

        if (read) from_host.pop_front();
        if (written) to_host.push_back(master.ft_data_out);
        step(reading_, read);
        step(writing_, written);
    }

    // Called just after it.
    template <typename Master>
    void drive(Master& master) const {
        master.ft_rxf_n = from_host.empty() || reading_.pause > 0;
        master.ft_txe_n = writing_.pause > 0;
        master.ft_data_in = was_enabled_ && !master.ft_rxf_n ? from_host.front() : 0xDEADBEEF;
    }

private:
    static constexpr uint32_t kBufferWords = 1024;

    struct Burst {
        uint32_t left = 1, pause = 0;
    };

    void step(Burst& burst, bool moved) {
        if (burst.pause > 0) --burst.pause;
        if (moved && --burst.left == 0) {
            burst = {random_.below(4) == 0 ? 1 + random_.below(8) : kBufferWords, 1 + random_.below(60)};
        }
    }

    Random random_{1};
    Burst reading_, writing_;
    bool was_enabled_ = false, was_releasing_ = false, was_driven_ = false, was_read_ = false;
};
