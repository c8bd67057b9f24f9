// Builds and holds the tables behind an Order.
#pragma once

#include <algorithm>
#include <vector>

#include "graph/ranks.hpp"
#include "sweep/order.hpp"

namespace stablevote::sweeping {

class SortedPairs {
public:
    SortedPairs(const Ranks& ranks, Rule rule)
        : n_(ranks.margins.size()),
          pairs_(n_ * n_),
          places_(n_ << candidate_bits),
          rank_ends_(n_ * n_),
          beats_((ranks.top + 2) * n_) {
        // A counting sort: next[top - rank] is where the next pair of that rank goes.
        std::vector<int> next(2 * ranks.top + 2);
        for (int a = 0; a < n_; ++a)
            for (int b = 0; b < n_; ++b) next[ranks.top - ranks.margins(a, b) + 1] += a != b;
        next[0] = n_;
        for (std::size_t i = 1; i < next.size(); ++i) next[i] += next[i - 1];
        first_tested_ = rule == Rule::sv ? next[ranks.top + 1] : n_ * n_;

        for (int a = 0; a < n_; ++a)
            for (int b = 0; b < n_; ++b) {
                const Margin rank = a == b ? ranks.top + 1 : ranks.margins(a, b);
                const int place = a == b ? a : next[ranks.top - rank]++;
                pairs_[place] = {std::uint8_t(a), std::uint8_t(b), std::int16_t(rank)};
                places_[b << candidate_bits | a] = Place(place);
                if (a != b && rank > 0) beats_[rank * n_ + a] |= Word(1) << b;
            }
        for (int place = 0; place < n_ * n_; ++place)
            rank_ends_[place] = Place(place < n_ ? n_ : next[ranks.top - pairs_[place].rank]);
        for (int i = (ranks.top + 1) * n_; i-- > 0;) beats_[i] |= beats_[i + n_];
    }

    Order order() const {
        return {n_, pairs_.data(), places_.data(), rank_ends_.data(), first_tested_, beats_.data()};
    }

private:
    int n_, first_tested_;
    std::vector<Pair> pairs_;
    std::vector<Place> places_, rank_ends_;
    std::vector<Word> beats_;
};

}  // namespace stablevote::sweeping
