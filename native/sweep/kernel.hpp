// What the sweep's scheduler and its kernels share. Plain data only: each kernel is compiled for
// another instruction set, so an inline function here could be linked in its widest version.
#pragma once

#include <cstdint>

namespace stablevote::kernel {

// The lowest candidates index the lanes: lane i of a block is the set whose low bits are i.
constexpr int lane_candidates = 11;
constexpr int lanes = 1 << lane_candidates;
constexpr int max_candidates = 40;

struct alignas(64) Plane {
    std::uint64_t word[lanes / 64];
};

// The winners of the sets that share all their other candidates.
struct Block {
    std::uint64_t winners;  // who wins in at least one lane
    const Plane* planes;    // for each of them in turn, the lanes won
};

struct Pair {
    std::uint8_t a, b;
    std::int16_t rank;  // of the margin of a over b
};

struct Plan {
    int n;
    int slab_bits;      // a slab is the blocks that differ only in the next `slab_bits` candidates
    int test_below;     // pairs of lower rank need a defeat test
    const Pair* pairs;  // by falling margin
    int words;          // 64 pairs to a word
    const std::uint16_t* places;  // [b * n + a]: where (a, b) stands in `pairs`
    // Bit j of [i * n + a]: pair 64 * i + j leads from a to a lane candidate.
    const std::uint64_t* lane_pairs;
    // [rank * n + x]: whom x beats by at least that rank.
    const std::uint64_t* beats;
};

struct Slab {
    std::uint64_t fixed;                   // the candidates that all its sets hold
    const Block* without[max_candidates];  // for each of those, the slab that lacks it
    Block* blocks;
    Plane *free, *end;      // room for planes
    void (*refill)(Slab&);  // replaces that room with more
    void* owner;
};

void fill_portable(const Plan&, Slab&);
void fill_avx2(const Plan&, Slab&);
void fill_avx512(const Plan&, Slab&);

}  // namespace stablevote::kernel
