// What the plane layout and its kernels share. Plain data only: see sweep/order.hpp.
#pragma once

#include "sweep/order.hpp"

namespace stablevote::sweeping::planes {

// The lowest candidates index the lanes of a block, and the next the blocks of a slab.
constexpr int lane_candidates = 11;
constexpr int lanes = 1 << lane_candidates;

// One bit for each set of a block.
struct alignas(64) Plane {
    Word word[lanes / 64];
};

// One winner of a block. From the top: the number of the plane of lanes that it wins, room for a
// reader to note whom the block lacks, and the winner. The last two index Order::places.
using Entry = std::uint32_t;
constexpr int plane_shift = 2 * candidate_bits;
constexpr int max_slab_candidates = lane_candidates + 32 - plane_shift - candidate_bits;
// Entries are read this many at a time, so as many must be readable past a slab's last.
constexpr int entry_batch = 8;

// Block i has the entries from starts[i] to starts[i + 1]. Equal planes are mostly stored once, and
// plane 0 holds every lane.
struct Slab {
    const Plane* planes;
    const std::uint32_t* starts;
    const Entry* entries;
};

// A slab to be filled. There is room for every candidate to win in every block.
struct Draft {
    int candidates;       // those in which its sets differ
    Word fixed;           // those that all its sets hold
    const Slab* without;  // by each of the fixed, the slab that lacks it
    Plane* planes;
    std::uint32_t* starts;
    Entry* entries;
    std::uint32_t* latest;  // the number of a plane, by the top `hash_bits` of its hash; zeroed
    int hash_bits;
    std::uint32_t planes_used;
};

using Kernel = void (*)(const Order&, Draft&);
void fill_portable(const Order&, Draft&);
void fill_avx2(const Order&, Draft&);
void fill_avx512(const Order&, Draft&);

}  // namespace stablevote::sweeping::planes
