// Sends messages through ft601_echo, against the FT601's model, in ways that a whole board seldom meets.
#include <cstdio>

#include "Vft601_echo.h"
#include "ft601_model.h"

namespace {

constexpr uint32_t kSync = 0x534C, kMaxPayloadWords = 8194;

uint32_t crc32(const std::vector<uint32_t>& words) {
    uint32_t crc = ~0u;
    for (const uint32_t word : words) {
        crc ^= word;
        for (int bit = 0; bit < 32; ++bit) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
    }
    return ~crc;
}

class Bench {
public:
    Random random{7};

    Bench() : echo_(prepared(context_)) {
        echo_.rst = 1;
        for (int edge = 0; edge < 4; ++edge) rise();
        echo_.rst = 0;
    }

    void send(uint32_t payload_words) {
        std::vector<uint32_t> message{kSync, ~payload_words << 16 | payload_words};
        while (payload_words-- > 0) message.push_back(random.below(~0u));
        expected_.insert(expected_.end(), message.begin(), message.end());
        message.push_back(crc32(message));
        chip_.from_host.insert(chip_.from_host.end(), message.begin(), message.end());
    }

    void clock(bool blocked) {
        echo_.blocked = blocked;
        echo_.eval();
        chip_.sample(echo_);
        rise();
        ++clocks_;
    }

    bool host_is_waiting() const { return !chip_.from_host.empty(); }

    // Returns the share of all clocks on which a word moved, either way.
    double finish() {
        for (int left = 2000000; left > 0 && chip_.to_host.size() < expected_.size(); --left) clock(false);
        const double share = 2.0 * expected_.size() / clocks_;
        for (int edge = 0; edge < 100; ++edge) clock(false);
        if (chip_.to_host != expected_) throw std::runtime_error("words were lost, repeated or changed");
        if (!echo_.idle) throw std::runtime_error("the master did not become idle");
        return share;
    }

private:
    static VerilatedContext* prepared(VerilatedContext& context) {
        context.randReset(2);
        context.randSeed(3);
        return &context;
    }

    void rise() {
        echo_.clk = 0;
        echo_.eval();
        echo_.clk = 1;
        echo_.eval();
        chip_.drive(echo_);
    }

    VerilatedContext context_;
    Vft601_echo echo_;
    Ft601Model chip_;
    std::vector<uint32_t> expected_;
    long clocks_ = 0;
};

void a_full_ring_never_cuts_a_read(Bench& bench) {
    for (int message = 0; message < 40; ++message) bench.send(message % 2 ? kMaxPayloadWords : 100 * message);
    for (int edge = 0; edge < 40000; ++edge) bench.clock(true);
    if (!bench.host_is_waiting()) throw std::runtime_error("the ring did not fill");
    for (int edge = 0; edge < 400000; ++edge) bench.clock(bench.random.below(4) != 0);
    bench.finish();
}

void short_bursts_lose_and_repeat_nothing(Bench& bench) {
    for (int edge = 0; edge < 400000; ++edge) {
        if (bench.random.below(40) == 0) bench.send(bench.random.below(20));
        bench.clock(bench.random.below(8) == 0);
    }
    bench.finish();
}

void the_bus_stays_busy(Bench& bench) {
    for (int message = 0; message < 200; ++message) bench.send(2048);
    const double share = bench.finish();
    std::printf("A word moved on %.1f %% of the clocks\n", 100 * share);
    if (share < 0.97) throw std::runtime_error("that is less than 97 %");
}

bool passes(const char* name, void (*test)(Bench&)) {
    try {
        Bench bench;
        test(bench);
        return true;
    } catch (const std::exception& error) {
        std::printf("%s: %s\n", name, error.what());
        return false;
    }
}

}  // namespace

int main() {
    bool passed = passes("A full ring", a_full_ring_never_cuts_a_read);
    passed &= passes("Short bursts", short_bursts_lose_and_repeat_nothing);
    passed &= passes("Throughput", the_bus_stays_busy);
    return passed ? 0 : 1;
}
