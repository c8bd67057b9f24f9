// Checks the cores of every subset of an election against the definition.
#include "graph/cores.hpp"

#include "support.hpp"

namespace stablevote::tests {

void check_cores(int round) {
    const int n = 3 + below(7);
    const Margins margins = below(2) ? any_election(n) : from_margins(n, 2, 2 + below(4));
    for (Rule rule : {Rule::sv, Rule::ssv}) {
        Control control(INFINITY);
        const Field field(margins, rule, control);
        const auto truth = by_definition(field.ranks.margins, rule);
        Meter meter;
        const Graph<1> graph(field, 1 << 16, meter);
        bool right = true;
        for (unsigned bits = 1; bits < truth.size(); ++bits) {
            const Bitset<1> set{bits},
                smith = smith_set_of(graph, std::countr_zero(truth[bits]), set);
            right &= !(truth[bits] & ~truth[separated_core(graph, smith, set, n).word[0]]);
            right &= !has_no_ties(graph, smith) || truth[bits] == truth[smith.word[0]];
        }
        expect(right, "a core's winners include the set's", round);
    }
}

}  // namespace stablevote::tests
