// The recursion for a handful of candidates, with nothing to set up and no allocation.
#pragma once

#include <array>
#include <bit>

#include "margins.hpp"

namespace stablevote {

class SmallSolver {
public:
    static constexpr int max_size = 9;

    SmallSolver(const Margin* cells, int n, Rule rule) : cells_(cells), n_(n), rule_(rule) {
        std::fill_n(known_.begin(), 1 << n, std::uint16_t(0));
        for (int a = 0; a < n; ++a) {
            unsigned beaten = 1u << a;
            for (int b = 0; b < n; ++b) beaten |= unsigned(w(a, b) > 0) << b;
            beats_[a] = beaten;
        }
    }

    // Sets are bit masks here.
    unsigned winners(unsigned set) {
        if (!known_[set]) known_[set] = std::uint16_t(count(set));
        return known_[set];
    }

    std::uint64_t visited = 0;

private:
    struct Pair {
        Margin margin;
        std::uint8_t a, b;
        std::uint16_t both;
    };

    Margin w(int a, int b) const { return cells_[a * n_ + b]; }

    unsigned count(unsigned set) {
        ++visited;
        unsigned found = 0;
        for (int a = 0; a < n_; ++a) found |= unsigned((beats_[a] & set) == set) << a;
        if (found & set) return found & set;  // a Condorcet winner wins under both rules
        if (!pairs_listed_) list_pairs();

        found = 0;
        Margin level = 0;
        for (int i = 0; i < pairs_listed_ && (!found || pairs_[i].margin == level); ++i) {
            const Pair pair = pairs_[i];
            if ((pair.both & ~set) || (found >> pair.a & 1)) continue;
            if (!(winners(set ^ 1u << pair.b) >> pair.a & 1)) continue;
            // If a wins S - b, only b can defeat a in S.
            if (rule_ == Rule::sv && pair.margin < 0 &&
                !has_path(set, pair.a, pair.b, -pair.margin))
                continue;
            found |= 1u << pair.a;
            level = pair.margin;
        }
        return found;
    }

    // By falling margin. Counting, in place of a sort, has no branches to mispredict.
    void list_pairs() {
        std::array<Pair, max_size*(max_size - 1) / 2> won;
        std::array<Margin, won.size()> sizes;
        int count = 0;
        for (int x = 0; x < n_; ++x)
            for (int y = 0; y < x; ++y, ++count) {
                const int a = w(x, y) > 0 ? x : y;
                sizes[count] = w(a, x + y - a);
                won[count] = {sizes[count], std::uint8_t(a), std::uint8_t(x + y - a),
                              std::uint16_t(1 << x | 1 << y)};
            }
        pairs_listed_ = 2 * count;
        for (int i = 0; i < count; ++i) {
            int place = 0;
            for (int j = 0; j < count; ++j) place += sizes[j] > sizes[i] - (j < i);
            pairs_[place] = won[i];
            pairs_[pairs_listed_ - 1 - place] = {-won[i].margin, won[i].b, won[i].a, won[i].both};
        }
    }

    bool has_path(unsigned set, int a, int b, Margin least) const {
        unsigned reached = 1u << a;
        for (unsigned pending = reached; pending;) {
            const int x = std::countr_zero(pending);
            unsigned next = 0;
            for (int y = 0; y < n_; ++y) next |= unsigned(w(x, y) >= least) << y;
            pending = (pending & (pending - 1)) | (next & set & ~reached);
            reached |= next & set;
        }
        return reached >> b & 1;
    }

    const Margin* cells_;
    const int n_;
    const Rule rule_;
    std::array<unsigned, max_size> beats_;  // and itself
    std::array<Pair, max_size*(max_size - 1)> pairs_;
    int pairs_listed_ = 0;
    std::array<std::uint16_t, 1 << max_size> known_;
};

}  // namespace stablevote
