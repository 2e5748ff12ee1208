#pragma once

#include <deque>
#include <stdexcept>
#include <vector>

#include "Vlinksim_core.h"
#include "random.h"

// The FT601's side of the 245 synchronous bus. Both directions come in bursts of up to 4 KiB, cut at random, with
// pauses between them. It throws if the master breaks the bus's rules.
class Ft601Model {
public:
    std::deque<uint32_t> from_host;
    std::vector<uint32_t> to_host;

    // Called just before a rising edge, to take what the master is driving.
    void sample(const Vlinksim_core& core) {
        if (core.ft_drive && (!core.ft_oe_n || was_enabled_)) {
            throw std::runtime_error("both ends drove the FT601's bus");
        }
        if (!core.ft_rd_n && (core.ft_oe_n || !was_enabled_)) {
            throw std::runtime_error("RD_N fell without OE_N a cycle before");
        }
        if (!core.ft_wr_n && !core.ft_drive) {
            throw std::runtime_error("WR_N fell while the FT601's bus was not driven");
        }
        was_enabled_ = !core.ft_oe_n;

        const bool read = !core.ft_rd_n && !core.ft_rxf_n, written = !core.ft_wr_n && !core.ft_txe_n;
        if (read) from_host.pop_front();
        if (written) to_host.push_back(core.ft_data_out);
        step(reading_, read);
        step(writing_, written);
    }

    // Called just after it.
    void drive(Vlinksim_core& core) const {
        core.ft_rxf_n = from_host.empty() || reading_.pause > 0;
        core.ft_txe_n = writing_.pause > 0;
        core.ft_data_in = was_enabled_ && !core.ft_rxf_n ? from_host.front() : 0xDEADBEEF;
    }

private:
    struct Burst {
        uint32_t left = 1, pause = 0;
    };

    void step(Burst& burst, bool moved) {
        if (burst.pause > 0) --burst.pause;
        if (moved && --burst.left == 0) {
            burst = {random_.below(4) == 0 ? 1 + random_.below(8) : 1024, 1 + random_.below(60)};
        }
    }

    Random random_{1};
    Burst reading_, writing_;
    bool was_enabled_ = false;
};
