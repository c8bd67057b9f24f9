// The log of how each fact follows from earlier ones. docs/certificates.md gives the rules.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/margins.hpp"

namespace stablevote {

// What a fact says of each set in its range: only its winners win, or some of them does.
enum class Claim : std::uint8_t { only, some };

enum class Inference : std::uint8_t { leaf, guard, grow, split };

struct Step {
    Inference rule;
    Claim claim;
    int pivot;                                      // of a guard or a split; otherwise -1
    std::vector<std::uint64_t> set, zone, winners;  // as bits
    std::vector<std::uint32_t> uses;
};

struct Proof {
    Members winners;
    std::vector<Step> steps;                // each after those that it uses
    std::vector<std::uint32_t> conclusion;  // the steps that give the winners
};

// Thrown when a log has more steps than were allowed.
struct TooLong {};

// Kept apart from the table, which forgets.
class ProofLog {
public:
    // Throws std::bad_alloc past `memory` bytes.
    ProofLog(std::size_t most_steps, std::size_t memory);

    std::uint32_t add(Step step);
    // The steps that `conclusion` depends on, with place i renamed `candidate[i]`.
    Proof trimmed(std::vector<std::uint32_t> conclusion, const std::vector<int>& candidate);

private:
    std::size_t most_steps_, memory_left_;
    std::vector<Step> steps_;
};

}  // namespace stablevote
