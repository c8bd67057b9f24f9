// Checks the test of viability, which keeps the reasons for its answers from one set to the next.
#include "graph/viability.hpp"
#include "support.hpp"

namespace stablevote::tests {

namespace {

// Those whom nobody blocks, worked out with no memory of other sets.
Bitset<1> unblocked(const Graph<1>& graph, const Bitset<1>& set) {
    Survivors<1> survivors(graph);
    Bitset<1> left = set;
    for (int x : set)
        if (graph.rule == Rule::ssv)
            left &= survivors.of(x, set);
        else if (defeated(graph.margins, unsigned(set.word[0]), x))
            left.remove(x);
    return left;
}

}  // namespace

void check_blocks(int round, Effort& effort) {
    const Margins margins = any_election(8 + below(4));
    for (Rule rule : {Rule::sv, Rule::ssv}) {
        Control control(INFINITY);
        const Field field(margins, rule, control);
        const auto truth = by_definition(field.ranks.margins, rule);
        Meter meter;
        meter.begin(control, unlimited);
        const Graph<1> graph(field, 1 << 16, meter);
        Viability<1> viability(graph, nullptr);
        bool right = true;
        for (int i = 0; i < 300; ++i) {
            const Bitset<1> set{1u + below(int(truth.size()) - 1)};
            const Bitset<1> viable = viability.among(set), plain = unblocked(graph, set);
            right &= Bitset<1>{truth[set.word[0]]}.within(plain);
            // Under SSV only those whom d defeats are sure to be tested against d's survivors.
            right &= rule == Rule::sv ? plain == viable : plain.within(viable);
        }
        expect(right, "a block that is kept is a true one", round);
        effort += meter;
    }
}

}  // namespace stablevote::tests
