// The input of every engine: a skew-symmetric matrix of margins.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace stablevote {

enum class Rule { sv, ssv };

using Margin = std::int32_t;
using Members = std::vector<int>;  // candidates, in increasing order

constexpr int max_candidates = 8192;

class Margins {
public:
    Margins(int n, std::vector<Margin> cells) : n_(n), cells_(std::move(cells)) {}

    int size() const { return n_; }
    const Margin* row(int a) const { return cells_.data() + std::size_t(a) * n_; }
    Margin operator()(int a, int b) const { return row(a)[b]; }

    // The subtournament whose candidate i is members[i].
    Margins induced(const std::vector<int>& members) const {
        std::vector<Margin> cells;
        cells.reserve(members.size() * members.size());
        for (int a : members)
            for (int b : members) cells.push_back(row(a)[b]);
        return {int(members.size()), std::move(cells)};
    }

private:
    int n_;
    std::vector<Margin> cells_;
};

inline Members everyone(int n) {
    Members all(n);
    for (int a = 0; a < n; ++a) all[a] = a;
    return all;
}

// Translates positions in `members` back to the candidates that stand there.
inline Members pick(const std::vector<int>& members, const Members& positions) {
    Members picked;
    picked.reserve(positions.size());
    for (int i : positions) picked.push_back(members[i]);
    std::sort(picked.begin(), picked.end());
    return picked;
}

}  // namespace stablevote
