// Candidates who tie each other and have the same margins against everyone else, such as those
// whom no ballot ranks. Swapping two of them changes nothing, so they win or lose together, and
// it does not matter which of them is removed.
#pragma once

#include <cstring>

#include "graph/graph.hpp"
#include "search/node.hpp"

namespace stablevote {

template <int W>
class Clones {
public:
    using Set = Bitset<W>;

    explicit Clones(const Graph<W>& w) {
        // Equal rows also mean a zero margin between the two, since the diagonal is zero.
        auto compare = [&](int a, int b) {
            return std::memcmp(w.margins().row(a), w.margins().row(b), w.n * sizeof(Margin));
        };
        Members order = everyone(w.n);
        std::sort(order.begin(), order.end(), [&](int a, int b) { return compare(a, b) < 0; });
        for (int start = 0, end; start < w.n; start = end) {
            for (end = start + 1; end < w.n && compare(order[start], order[end]) == 0;) ++end;
            if (end - start > 1)
                families_.push_back(Set::of(Members(order.begin() + start, order.begin() + end)));
        }
    }

    // `set` with only the first, or only the last, of each family.
    Set firsts(Set set) const {
        for (const Set& family : families_)
            if (family.meets(set)) set -= family.without((family & set).first());
        return set;
    }
    Set lasts(Set set) const {
        for (const Set& family : families_)
            if (family.meets(set)) set -= family.without((family & set).last());
        return set;
    }

    // The first member of `set` in a's family.
    int first_like(int a, const Set& set) const {
        for (const Set& family : families_)
            if (family.has(a)) return (family & set).first();
        return a;
    }

    // Gives each family what is known of any member.
    void share(const Set& set, Node<W>& node) const {
        for (const Set& family : families_) {
            const Set present = family & set;
            if (present.meets(node.sure)) node.sure |= present;
            if (present.meets(set - node.maybe)) node.maybe -= present;
        }
    }

private:
    std::vector<Set> families_;
};

}  // namespace stablevote
