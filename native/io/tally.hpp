// Adds up counted ballots, head to head. The layout is described in election/marks.py.
#pragma once

#include <span>
#include <stdexcept>

#include "graph/margins.hpp"
#include "run/control.hpp"

namespace stablevote {

// support[a * n + b] gains the weight that ranks both, and a higher; ranked[a], all that ranks a.
inline void tally(std::span<const std::uint16_t> marks, const std::int64_t* starts,
                  std::span<const std::int64_t> weights, int n, std::int64_t* support,
                  std::int64_t* ranked, Control& control) {
    constexpr std::uint16_t tied = 0x8000;
    std::vector<std::int16_t> place(n);
    std::size_t work = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        if (starts[i] < 0 || starts[i] > starts[i + 1] || std::size_t(starts[i + 1]) > marks.size())
            throw std::invalid_argument("a ballot lies outside the marks");
        const auto ballot = marks.subspan(starts[i], starts[i + 1] - starts[i]);
        const std::int64_t weight = weights[i];
        if (weight == 0) continue;
        for (int mark : ballot)
            if ((mark & ~tied) >= n) throw std::invalid_argument("a mark names no candidate");

        // A long ballot is compared row by row, which vectorises; a short one pair by pair.
        const bool by_rows = n >= 64 && ballot.size() * 2 > std::size_t(n);
        if (by_rows) {
            std::fill(place.begin(), place.end(), std::int16_t(0));
            std::int16_t level = 0;
            for (int mark : ballot) place[mark & ~tied] = level += !(mark & tied);
        }
        for (std::size_t j = 0, below = 0; j < ballot.size(); ++j) {
            const int a = ballot[j] & ~tied;
            std::int64_t* row = support + std::size_t(a) * n;
            ranked[a] += weight;
            if (by_rows) {
                const std::int16_t own = place[a];
                for (int b = 0; b < n; ++b) row[b] += place[b] > own ? weight : 0;
                continue;
            }
            for (below = std::max(below, j + 1); below < ballot.size() && ballot[below] & tied;)
                ++below;
            for (std::size_t k = below; k < ballot.size(); ++k) row[ballot[k] & ~tied] += weight;
        }
        if ((work += 1 + ballot.size() * ballot.size()) > 1 << 20) {
            work = 0;
            control.check();
        }
    }
}

}  // namespace stablevote
