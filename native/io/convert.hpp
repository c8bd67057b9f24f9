// From the user's numbers to the 32-bit margins that the engines read.
#pragma once

#include <cmath>

#include "graph/margins.hpp"

namespace stablevote {

// Writes margins of the same order and signs. False unless the matrix is finite and skew-symmetric.
template <class Number>
bool to_margins(const Number* cells, std::size_t n, Margin* out) {
    constexpr Number limit = 1 << 30;
    bool small_integers = true;
    for (std::size_t i = 0; i < n * n; ++i) {
        const bool fits = cells[i] > -limit && cells[i] < limit;
        out[i] = fits ? Margin(cells[i]) : 0;
        small_integers &= Number(out[i]) == cells[i];
    }
    if (!small_integers) {
        std::vector<std::pair<Number, std::uint32_t>> sizes;
        for (std::size_t a = 0; a < n; ++a)
            for (std::size_t b = 0; b < n; ++b) {
                const Number margin = cells[a * n + b], mirror = cells[b * n + a];
                if (!std::isfinite(double(margin)) ||
                    (margin > 0 ? mirror != -margin : margin < 0 && !(mirror > 0)))
                    return false;
                if (margin > 0) sizes.emplace_back(margin, a * n + b);
            }
        std::sort(sizes.begin(), sizes.end());
        Margin rank = 0;
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            rank += i == 0 || sizes[i].first != sizes[i - 1].first;
            out[sizes[i].second] = rank;
            out[sizes[i].second % n * n + sizes[i].second / n] = -rank;
        }
        return true;
    }
    bool skew = true;
    for (std::size_t band = 0; band < n; band += 16)  // whole cache lines of each column
        for (std::size_t a = band; a < n; ++a)
            for (std::size_t b = band; b < std::min(band + 16, n); ++b)
                skew &= out[a * n + b] == -out[b * n + a];
    return skew;
}

}  // namespace stablevote
