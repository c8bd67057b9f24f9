// Checks the search's facts themselves, on every set that each one speaks of.
#include "search/search.hpp"
#include "support.hpp"

namespace stablevote::tests {

namespace {

bool is_true(const Fact<1>& fact, const std::vector<unsigned>& truth) {
    const auto zone = unsigned(fact.zone.word[0]), named = unsigned(fact.winners.word[0]);
    const unsigned spare = unsigned(fact.set.word[0]) & ~zone;
    for (unsigned part = spare;; part = (part - 1) & spare) {
        const unsigned winners = truth[zone | part];
        if (fact.only() ? winners & ~named : !(winners & named)) return false;
        if (part == 0) return zone != 0;
    }
}

}  // namespace

// The questions go from large sets to small, so that most of the stored facts come back.
void check_facts(int round, Effort& effort) {
    const int n = 2 + below(10);
    const Margins margins = any_election(n);
    for (Rule rule : {Rule::sv, Rule::ssv}) {
        Control control(INFINITY);
        const Field field(margins, rule, control);
        const auto truth = by_definition(field.ranks.margins, rule);
        const Method method = below(4) ? Method::search : Method::automatic;
        const std::size_t memory = below(4) ? 1 << 24 : 1 << 12;
        Shared<1> shared(field, {rule, method, memory, 1, unlimited, tuning::eager}, nullptr);
        Search<1> search(shared, control, nullptr);
        shared.twins = Twins<1>(search.graph(), search.viability());
        bool right = true;
        for (auto bits = unsigned(truth.size() - 1); bits > 0; --bits) {
            const Bitset<1> set{bits}, asked{below(2) ? random_bits() & bits : 1u << below(n)};
            search.take_turn(control, unlimited, nullptr, Style(below(3)), [&](Search<1>&) {
                const Fact<1> fact = search.ask(set, asked, below(n));
                right &= fact.covers(set) && fact.answers(set, asked) && is_true(fact, truth);
            });
        }
        expect(right, "every fact is true", round);
        effort += search.meter();
    }
}

}  // namespace stablevote::tests
