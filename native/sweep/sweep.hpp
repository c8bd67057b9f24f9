// The bottom-up sweep over all subsets, for tournaments that give a search nothing to prune.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "graph/margins.hpp"
#include "run/control.hpp"

namespace stablevote {

constexpr int max_sweep_candidates = 40;

struct Swept {
    Members winners;
    std::vector<Members> without;  // [b]: the winners once b is removed
};

// The instruction sets that this machine can run, best first.
std::vector<std::string> available_kernels();
// The one in use: the best, or the one that STABLEVOTE_SIMD names. A bad name throws.
std::string chosen_kernel();

// Typical cost on random margins, on one thread. Planning only: the sweep enforces the real limits.
double sweep_seconds(int n);
double sweep_bytes(int n);

// Empty if the sweep needs more than `memory` bytes.
std::optional<Swept> sweep(const Margins& margins, Rule rule, int threads, std::size_t memory,
                           Control& control);

// How a sweep is done. sweep() makes its own plan; tests vary it, to reach every path on elections
// small enough to check.
struct SweepPlan {
    std::string kernel;
    bool tiles = false;  // or else planes. Tiles need distinct margins, and a byte shuffle
    int slab_candidates = 0;
    int keys = 0;  // in each run of the tiles' keys
};

// The winners of every set, both as bits, with the candidates in their given order.
void sweep_every_set(const Margins& margins, Rule rule, const SweepPlan& plan, int threads,
                     std::span<std::uint64_t> found, Control& control);

}  // namespace stablevote
