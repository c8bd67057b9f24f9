#include "graph/ranks.hpp"

#include <array>
#include <cstdlib>

namespace stablevote {

namespace {

// Sorts by the upper 32 bits. Long lists go byte by byte: quicker, and they can be interrupted.
void sort_by_size(std::vector<std::uint64_t>& pairs, Margin largest, Control& control) {
    if (pairs.size() < 256) return std::sort(pairs.begin(), pairs.end());
    std::vector<std::uint64_t> sorted(pairs.size());
    for (int shift = 0; shift < 32 && largest >> shift; shift += 8) {
        control.check();
        std::array<std::size_t, 257> start{};
        for (auto pair : pairs) ++start[(pair >> (32 + shift) & 255) + 1];
        for (int i = 0; i < 256; ++i) start[i + 1] += start[i];
        for (auto pair : pairs) sorted[start[pair >> (32 + shift) & 255]++] = pair;
        pairs.swap(sorted);
    }
}

}  // namespace

Ranks rank_margins(const Margins& margins, Control& control) {
    const std::size_t n = margins.size();
    std::vector<std::uint64_t> pairs;  // size, winner, loser
    pairs.reserve(n * (n - 1) / 2);
    Margin largest = 0;
    for (std::size_t a = 0; a < n; ++a) {
        if (a % 256 == 255) control.check();
        for (std::size_t b = 0; b < n; ++b)
            if (Margin size = margins(a, b); size > 0) {
                pairs.push_back(std::uint64_t(size) << 32 | a << 16 | b);
                largest = std::max(largest, size);
            }
    }
    sort_by_size(pairs, largest, control);

    std::vector<Margin> cells(n * n);
    Margin rank = 0;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        if (i % 65536 == 65535) control.check();
        rank += i == 0 || pairs[i] >> 32 != pairs[i - 1] >> 32;
        const std::size_t a = pairs[i] >> 16 & 0xFFFF, b = pairs[i] & 0xFFFF;
        cells[a * n + b] = rank;
        cells[b * n + a] = -rank;
    }
    return {Margins(int(n), std::move(cells)), rank, std::size_t(rank) == n * (n - 1) / 2};
}

}  // namespace stablevote
