#pragma once

#include <cstdint>

#include "Vlinksim_core.h"

// As BoardFaults.cs, which says what each means.
struct BoardFaults {
    uint32_t usb_low, usb_high, address_low, data_low, data_high, signals_low, signals_high;
    uint32_t link_clock_loss, memory_clock_loss, dead_lanes, fitted;
};

// What lies around the core on a board and only a Probe sees, and the faults planted there.
class BoardModel {
public:
    BoardFaults faults = {};

    // Called just after a rising edge of the USB clock.
    void drive(Vlinksim_core& core) const {
        const uint32_t heard = (core.aux_drive && core.aux_out ? kAux : 0) | (core.hpd_out ? kHpd : 0);
        core.board_wired = faults.fitted ? kAllLevels | kClocks : kClocks;
        core.board_signals = faults.fitted ? ((kSound | heard) & ~faults.signals_low) | faults.signals_high : 0;
    }

    uint32_t on_bus(uint32_t word) const { return (word & ~faults.usb_low) | faults.usb_high; }
    int64_t link_period(int64_t nominal) const { return slowed(nominal, faults.link_clock_loss); }
    int64_t memory_period(int64_t nominal) const { return slowed(nominal, faults.memory_clock_loss); }

private:
    // BoardSignals. A sound board is calibrated, with its PLLs locked and its receivers ready.
    static constexpr uint32_t kAux = 0x100, kHpd = 0x200, kSound = 0xFF400, kAllLevels = 0xFFFFFF, kClocks = 0x1000000;

    static int64_t slowed(int64_t period, uint32_t percent) {
        if (percent == 0) return period;
        return percent >= 100 ? INT64_MAX : period * 100 / (100 - percent);
    }
};
