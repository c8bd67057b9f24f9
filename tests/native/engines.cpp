// Checks every engine against the plain definition, on seeded elections with and without ties.
// .ci/run builds this with AddressSanitizer and UBSan. Usage: native_tests [ROUNDS]
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>

#include "io/tally.hpp"
#include "sweep/many.hpp"
#include "sweep/sweep.hpp"

using namespace stablevote;

namespace {

std::mt19937 random_bits(1);
int passed = 0, failed = 0;

int below(int bound) { return int(random_bits() % unsigned(bound)); }

void expect(bool holds, const char* what, int round) {
    ++(holds ? passed : failed);
    if (!holds) std::printf("FAILED: %s, round %d\n", what, round);
}

// Ballots that stray from one common order by a random amount: leaders, also-rans and ties.
Margins from_voters(int n, int voters) {
    std::vector<std::uint16_t> marks;
    std::vector<std::int64_t> starts{0}, weights(voters, 1), support(n * n), ranked(n);
    const int spread = 2 + below(3 * n);
    for (int voter = 0; voter < voters; ++voter) {
        std::vector<std::pair<int, int>> places;
        for (int a = 0; a < n; ++a) places.emplace_back(a + below(spread), a);
        std::sort(places.begin(), places.end());
        for (int i = 0; i < n; ++i)
            marks.push_back(places[i].second |
                            (i && places[i].first == places[i - 1].first ? 0x8000 : 0));
        starts.push_back(marks.size());
    }
    Control control(INFINITY);
    tally(marks, starts.data(), weights, n, support.data(), ranked.data(), control);
    std::vector<Margin> cells(n * n);
    for (int i = 0; i < n * n; ++i) cells[i] = Margin(support[i] - support[i % n * n + i / n]);
    return {n, cells};
}

// Candidates from `leaders` on lose to those before, by margins that may be large.
Margins from_margins(int n, int range, int leaders) {
    std::vector<Margin> cells(n * n);
    const int gap = below(range + 2);
    for (int a = 0; a < n; ++a)
        for (int b = a + 1; b < n; ++b) {
            cells[a * n + b] =
                a < leaders && b >= leaders ? gap + below(3) : below(2 * range + 1) - range;
            cells[b * n + a] = -cells[a * n + b];
        }
    return {n, cells};
}

// The paper's seven candidates on whom SV and SSV differ, with noise, others, and a new order.
Margins near_the_example(int n) {
    const Margins others = from_margins(n, 44, below(2) ? n : 7);
    std::vector<Margin> cells(others.row(0), others.row(0) + n * n);
    const char* pairs = "dggadefddccefabddafbacbaebcbbggcfgcfefaege";
    for (int i = 0; i < 21; ++i) {
        const int a = pairs[2 * i] - 'a', b = pairs[2 * i + 1] - 'a';
        cells[a * n + b] = 2 * (i + 1) + (below(4) ? 0 : below(5) - 2);
        cells[b * n + a] = -cells[a * n + b];
    }
    std::vector<int> order = everyone(n);
    std::shuffle(order.begin(), order.end(), random_bits);
    return Margins(n, cells).induced(order);
}

Margins any_election(int n) {
    if (n > 2 && below(6) == 0) {  // with clones
        std::vector<int> copied(n);
        for (int& a : copied) a = below(n - 2);
        return any_election(n - 2).induced(copied);
    }
    if (n >= 7 && below(3) == 0) return near_the_example(n);
    if (below(3) == 0) return from_voters(n, 2 + below(6));
    return from_margins(n, below(3) ? 1 + below(4) : 100000, below(2) ? n : 2 + below(4));
}

bool defeated(const Margins& w, unsigned set, int a) {
    for (int b = 0; b < w.size(); ++b) {
        if (!(set >> b & 1) || w(b, a) <= 0) continue;
        unsigned reached = 1u << a;
        for (unsigned before = 0; before != reached;) {
            before = reached;
            for (int x = 0; x < w.size(); ++x)
                for (int y = 0; reached >> x & 1 && y < w.size(); ++y)
                    reached |= set & unsigned(w(x, y) >= w(b, a)) << y;
        }
        if (!(reached >> b & 1)) return true;
    }
    return false;
}

std::vector<unsigned> by_definition(const Margins& w, Rule rule) {
    std::vector<unsigned> winners(1u << w.size());
    for (unsigned set = 1; set < winners.size(); ++set) {
        winners[set] = set;
        Margin best = INT32_MIN;
        for (int a = 0; a < w.size(); ++a)
            for (int b = 0; b < w.size(); ++b) {
                if (!(set >> b & 1) || !(winners[set ^ 1u << b] >> a & 1) || w(a, b) < best)
                    continue;
                if (rule == Rule::sv && defeated(w, set, a)) continue;
                winners[set] = (w(a, b) == best ? winners[set] : 0) | 1u << a;
                best = w(a, b);
            }
    }
    return winners;
}

Members members_of(unsigned set) {
    Members members;
    for (; set; set &= set - 1) members.push_back(std::countr_zero(set));
    return members;
}

void against_definition(int round) {
    const int n = 1 + below(13);
    const Margins w = any_election(n);
    for (Rule rule : {Rule::sv, Rule::ssv}) {
        const auto truth = by_definition(w, rule);
        for (Method method : {Method::automatic, Method::search, Method::sweep})
            for (bool eager : {false, true}) {
                Control control(INFINITY);
                const std::size_t memory =
                    method != Method::sweep && below(4) == 0 ? 24 << n : 1 << 24;
                Solver solver(w, {rule, method, memory, 2, unlimited, eager});
                const Answer answer = solver.solve(control);
                bool right = answer.decided && answer.possible == members_of(truth.back());
                for (int i = 0; i < 6; ++i) {
                    const unsigned set =
                        unsigned(truth.size() - 1) & ~(random_bits() & random_bits());
                    if (set)
                        right &= solver.winners(members_of(set), control) == members_of(truth[set]);
                }
                unsigned set = unsigned(truth.size() - 1);
                for (int b : solver.elimination_order(answer.possible[0], everyone(n), control))
                    right &= truth[set ^= 1u << b] >> answer.possible[0] & 1;
                expect(right && std::has_single_bit(set), "an engine equals the definition", round);
            }
    }
}

// Too large for the definition: several slabs, two threads, and every kernel.
void sweep_against_search(int round) {
    const Margins w = round % 8 ? any_election(14 + below(3)) : from_margins(22, 40, 22);
    const Rule rule = below(2) ? Rule::sv : Rule::ssv;
    Control control(INFINITY);
    const Answer searched = Solver(w, {rule, Method::search, 1 << 28}).solve(control);
    for (const auto& kernel : available_kernels()) {
        setenv("STABLEVOTE_SIMD", kernel.c_str(), 1);
        expect(sweep(w, rule, 2, 1 << 28, control)->winners == searched.possible,
               "the sweep equals the search", round);
    }
    expect(!sweep(w, rule, 2, 1000, control), "the sweep keeps to its memory", round);
}

void wide_sets_and_limits() {
    for (int n : {65, 130, 260, 770}) {
        Control control(INFINITY);
        const Answer answer =
            Solver(from_margins(n, 1000, n), {Rule::ssv, Method::automatic, 1 << 22, 2, 400000})
                .solve(control);
        expect(!answer.decided && answer.possible.size() > 1, "a step limit gives undecided", n);
    }
    const Margins w = any_election(11);
    const std::vector<double> cells(w.row(0), w.row(0) + 11 * 11);
    bool marks[11];
    Control control(INFINITY);
    solve_many(cells.data(), 1, 11, {}, marks, control);
    const unsigned truth = by_definition(w, Rule::sv).back();
    for (int a = 0; a < 11; ++a)
        expect(marks[a] == (truth >> a & 1), "solve_many equals the definition", a);
}

}  // namespace

int main(int count, char** arguments) {
    const int rounds = count > 1 ? std::atoi(arguments[1]) : 300;
    for (int round = 0; round < rounds; ++round) against_definition(round);
    for (int round = 0; round < rounds / 10; ++round) sweep_against_search(round);
    wide_sets_and_limits();
    std::printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
