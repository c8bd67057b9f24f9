// The tuning constants of the search and its plan. None changes a winner.
// docs/algorithms.md describes the design.
#pragma once

#include <cstddef>
#include <cstdint>

namespace stablevote::tuning {

// The sizes from which each technique pays.
struct Thresholds {
    // Up to here a sweep takes less time than setting up a search.
    std::size_t always_sweep = 17;
    // And up to here, the small sweep takes less time than setting up the large one.
    std::size_t always_small = 9;
    // Removing fewer at once saves no more sets than its failures cost.
    int least_bulk = 4;
    // So many rivals with no pair above the guard are likely to tie with it.
    int least_crowd = 8;
    // The first turn, in steps. Most searches end within it, before a second thread would start.
    std::uint64_t first_turn = 200'000;
    // A smaller set is done before another thread could gain by avoiding it.
    int least_shared_set = 10;
    // Sets of these sizes are swept inside the search, if searching them proves dear.
    int least_inner_sweep = 16, largest_inner_sweep = 26;
    // Dear is this many times the sweep's cost. A sweep leaves no zone and no facts about smaller
    // sets, so it pays only where the search is far worse.
    double inner_sweep_patience = 18;
    // The table starts with room for this many facts, and so costs a small search nothing.
    std::size_t first_facts = 256;
};

// For tests: every technique is used on elections small enough for the definition to follow.
constexpr Thresholds eager{.always_sweep = 0,
                           .always_small = 0,
                           .least_bulk = 2,
                           .least_crowd = 4,
                           .first_turn = 200,
                           .least_shared_set = 3,
                           .least_inner_sweep = 6,
                           .largest_inner_sweep = 7,
                           .inner_sweep_patience = 0.01,
                           .first_facts = 16};

// Converts a sweep's cost into steps. A step of the search takes 10 to 20 ns.
constexpr double seconds_per_step = 1e-8;
// A result names the sweep as its method if it swept more subsets than this for each step.
constexpr std::uint64_t subsets_per_step = 4;
// The steps of opening a set and of a look in the table, beyond the edges that they read.
constexpr std::uint64_t steps_per_set = 50, steps_per_look = 16;
// A look at the clock every 20 microseconds costs nothing, and stops promptly.
constexpr std::uint64_t steps_between_polls = 2000;

// Before a sweep, the search gets this share of the sweep's time. Where margins seldom repeat
// (fewer than `pairs_per_level` pairs share one), a search that does not end at once rarely ends
// in time. Where they do, as with few voters, it often beats a long sweep.
constexpr int pairs_per_level = 4;
constexpr double long_sweep_seconds = 0.25;
constexpr double trial_share[2][2] = {{1. / 64, 1. / 32},  // distinct margins: short, long sweep
                                      {1. / 16, 1. / 4}};  // repeated margins

// The lazy styles tend to end soon or never. So each has half of the thorough style's turn at
// first, up to this many steps, and only a small part of the later turns.
constexpr std::uint64_t longest_early_lazy_turn = 1'500'000, lazy_divisor = 16;

// More threads than this mostly repeat each other's work, and each has its own caches.
constexpr int most_search_threads = 8;

// A fact is also filed under each set with one member fewer that it covers, if there are at most
// this many. More would crowd the index; the recent facts serve such wide ranges.
constexpr int most_extra_keys = 24;
// Among facts for one set, a claim that some win counts as this many more members of its zone:
// it cannot free its pivot, nor refute a threat.
constexpr int some_penalty = 4;
// Slots of the index for each fact: a fact has three to four keys on average.
constexpr std::size_t slots_per_fact = 6;
// The table grows by this factor. Each growth files every fact again, but a larger one stops all
// threads for longer, to clear pages that may never be needed.
constexpr std::size_t table_growth = 2;
// The latest facts of each leader are tried on every new set. More cost more than they find.
constexpr std::size_t recent_facts = 16;

// The strongest few block most of a large field, and are tried first, all at once.
constexpr int first_blockers = 4;
// Bytes of each thread's caches: of the sets that a candidate beats, and of past blocks.
constexpr std::size_t edge_cache_bytes = 32 << 20, block_cache_bytes = 256 << 10;

// A search for a proof gives up when its log is this many times the size allowed: trimming seldom
// removes more than nine steps in ten.
constexpr std::size_t log_per_proof = 16;

}  // namespace stablevote::tuning
