#include "graph/field.hpp"

namespace stablevote {

namespace {

// A candidate's weakness is the sum of the fourth powers of their losses: the large ones decide
// who is defeated, and the rest break ties.
std::vector<int> strongest_first(const Margins& margins) {
    const int n = margins.size();
    std::vector<double> weakness(n);
    for (int a = 0; a < n; ++a)
        for (int b = 0; b < n; ++b) {
            const double loss = std::min(margins(a, b), 0), square = loss * loss;
            weakness[a] += square * square;
        }
    std::vector<int> order = everyone(n);
    std::stable_sort(order.begin(), order.end(),
                     [&](int a, int b) { return weakness[a] < weakness[b]; });
    return order;
}

}  // namespace

Field::Field(const Margins& margins, Rule rule, Control& control)
    : rule(rule), place(margins.size()), ranks(rank_margins(margins, control)) {
    candidate = strongest_first(ranks.margins);
    control.check();
    ranks.margins = ranks.margins.induced(candidate);
    for (int i = 0; i < size(); ++i) place[candidate[i]] = i;
}

}  // namespace stablevote
