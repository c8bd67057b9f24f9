// The definition, bottom-up, on eight small elections at once: one in each lane of a vector.
// With so few subsets, avoiding branches saves more than any pruning would.
#pragma once

#include <bit>

#include "graph/margins.hpp"

namespace stablevote {

class SmallSweep {
public:
    static constexpr int lanes = 8, max_size = 13;

    SmallSweep(int n, Rule rule) : n_(n), rule_(rule), paths_((n + 1) * n * n), winners_(1 << n) {}

    void load(int lane, const Margin* cells) {
        const int area = n_ * n_;
        const bool fits = *std::max_element(cells, cells + area) < bias;
        for (int i = 0; i < area; ++i) {
            Margin value = cells[i];
            if (!fits) {  // its rank will do
                const Margin size = std::abs(value);
                const auto rank = std::count_if(cells, cells + area,
                                                [&](Margin x) { return (x > 0) & (x <= size); });
                value = Margin(value < 0 ? -rank : rank);
            }
            paths_[i][lane] = std::int16_t(value + bias);
        }
    }

    void run() {
        for (unsigned set = 1; set < winners_.size(); ++set) {
            const Vector* paths = rule_ == Rule::sv ? strongest_paths(set) : nullptr;
            Vector top{}, found{};
            for (unsigned as = set; as; as &= as - 1) {
                const int a = std::countr_zero(as);
                const auto bit = std::int16_t(1 << a);
                const Vector own = Vector{} + bit, best = best_pair(set, a, own, paths);
                found = (found & ~(best > top)) | (own & ~(top > best));
                top = best > top ? best : top;
            }
            winners_[set] = found;
        }
    }

    // As a bit mask.
    unsigned winners(int lane) const { return winners_.back()[lane]; }

private:
    typedef std::int16_t Vector __attribute__((vector_size(2 * lanes)));
    static constexpr Margin bias = 1 << 14;  // makes every margin positive, so 0 can mean "no pair"

    // The margin of a's largest critical pair.
    Vector best_pair(unsigned set, int a, Vector own, const Vector* paths) const {
        const Vector* w = paths_.data();
        Vector best{}, defeated{};
        for (unsigned bs = set ^ 1u << a; bs; bs &= bs - 1) {
            const int b = std::countr_zero(bs);
            const Vector margin = w[a * n_ + b] & ((winners_[set ^ 1u << b] & own) == own);
            best = margin > best ? margin : best;
            if (paths) defeated |= w[b * n_ + a] > paths[a * n_ + b];
        }
        return best & ~defeated;
    }

    // One step of Floyd and Warshall's algorithm. Layer k holds the strongest paths through the
    // latest set of k members, and the latest with one fewer is this set less its lowest member.
    const Vector* strongest_paths(unsigned set) {
        Vector* now = paths_.data() + std::popcount(set) * n_ * n_;
        const Vector* before = now - n_ * n_;
        const int k = std::countr_zero(set);
        // Later sets add only lower members, so no other rows are read.
        for (unsigned as = set | (set - 1); as; as &= as - 1) {
            const int a = std::countr_zero(as);
            const Vector there = before[a * n_ + k];
            for (int b = 0; b < n_; ++b) {
                const Vector onward = before[k * n_ + b], direct = before[a * n_ + b];
                const Vector through = there < onward ? there : onward;
                now[a * n_ + b] = through > direct ? through : direct;
            }
        }
        return now;
    }

    const int n_;
    const Rule rule_;
    std::vector<Vector> paths_;    // layer 0 is the margins
    std::vector<Vector> winners_;  // of each set, as a bit mask
};

}  // namespace stablevote
