#pragma once

#include <array>
#include <cstring>
#include <deque>
#include <memory>
#include <stdexcept>
#include <vector>

#include "Vlinksim_core.h"
#include "random.h"

// 1 GiB behind AXI4, with a latency, random stalls and a pause for refresh. A write shows only once it has been
// confirmed, so a read that does not wait for that finds the old data. It throws if the master breaks AXI's rules.
class MemoryModel {
public:
    // Planted faults: bits of the address, and of each 32-bit word, that are stuck.
    uint32_t address_low = 0, data_low = 0, data_high = 0;

    // Called just before a rising edge.
    void sample(const Vlinksim_core& core) {
        ++clock_;
        if (core.axi_arvalid && core.axi_arready) {
            reads_.push_back(burst(core.axi_arid, core.axi_araddr, core.axi_arlen));
        }
        if (core.axi_awvalid && core.axi_awready) {
            writes_.push_back(burst(core.axi_awid, core.axi_awaddr, core.axi_awlen));
        }
        if (core.axi_wvalid && core.axi_wready) {
            Beat data;
            for (size_t i = 0; i < data.size(); ++i) data[i] = (core.axi_wdata[i] & ~data_low) | data_high;
            beats_.push_back({data, core.axi_wlast != 0});
        }
    }

    // Called just after it.
    void drive(Vlinksim_core& core) {
        const uint32_t dice = random_.below(1 << 12);
        const bool refreshing = clock_ % kRefreshEvery < kRefreshClocks;
        core.axi_arready = (dice & 3) != 0 && reads_.size() < 16;
        core.axi_awready = (dice >> 2 & 3) != 0 && writes_.size() < 16;
        core.axi_wready = (dice >> 4 & 15) != 0 && !refreshing;

        core.axi_rvalid = !reads_.empty() && reads_.front().due <= clock_ && (dice >> 8) != 0 && !refreshing;
        if (core.axi_rvalid) {
            Burst& read = reads_.front();
            core.axi_rid = read.id;
            std::memcpy(core.axi_rdata.data(), at(read.address).data(), sizeof(Beat));
            read.address += sizeof(Beat);
            if (--read.beats == 0) reads_.pop_front();
        }

        core.axi_bvalid = !writes_.empty() && writes_.front().due <= clock_ && beats_.size() >= writes_.front().beats;
        if (core.axi_bvalid) {
            Burst& write = writes_.front();
            core.axi_bid = write.id;
            for (; write.beats > 0; --write.beats, write.address += sizeof(Beat), beats_.pop_front()) {
                if (beats_.front().last != (write.beats == 1)) {
                    throw std::runtime_error("WLAST did not end an AXI burst");
                }
                at(write.address) = beats_.front().data;
            }
            writes_.pop_front();
        }
    }

    bool busy() const { return !reads_.empty() || !writes_.empty(); }

private:
    // In clocks of 200 MHz: 7.8 us and 260 ns, as for DDR3.
    static constexpr uint64_t kRefreshEvery = 1560, kRefreshClocks = 52, kLatency = 25;
    static constexpr uint32_t kPageBits = 20;

    using Beat = std::array<uint32_t, 4>;

    struct Burst {
        uint8_t id;
        uint32_t address, beats;
        uint64_t due;
    };

    struct WrittenBeat {
        Beat data;
        bool last;
    };

    Burst burst(uint8_t id, uint32_t address, uint32_t length) {
        if (address % 4096 + (length + 1) * sizeof(Beat) > 4096) throw std::runtime_error("an AXI burst crossed 4 KiB");
        return {id, address, length + 1, clock_ + kLatency + random_.below(kLatency)};
    }

    Beat& at(uint32_t address) {
        address &= ~address_low;
        auto& page = pages_[address >> kPageBits];
        if (!page) page = std::make_unique<Beat[]>((1 << kPageBits) / sizeof(Beat));
        return page[address % (1 << kPageBits) / sizeof(Beat)];
    }

    std::vector<std::unique_ptr<Beat[]>> pages_{1 << (30 - kPageBits)};
    std::deque<Burst> reads_, writes_;
    std::deque<WrittenBeat> beats_;
    Random random_{2};
    uint64_t clock_ = 0;
};
