// Checks every engine against the plain definition, and against each other.
// .ci/run builds this with the sanitizers. Usage: native_tests [ROUNDS]
#include <cstdio>
#include <cstdlib>

#include "support.hpp"
#include "sweep/many.hpp"
#include "sweep/sweep.hpp"

namespace stablevote::tests {

namespace {

int passed = 0, failed = 0;

void against_definition(int round) {
    const int n = 1 + below(13);
    const Margins w = any_election(n);
    for (Rule rule : {Rule::sv, Rule::ssv}) {
        const auto truth = by_definition(w, rule);
        for (Method method : {Method::automatic, Method::search, Method::sweep})
            for (const auto& thresholds : {tuning::Thresholds{}, tuning::eager}) {
                Control control(INFINITY);
                const std::size_t memory =
                    method != Method::sweep && below(4) == 0 ? 24 << n : 1 << 24;
                Solver solver(w, {rule, method, memory, 2, unlimited, thresholds});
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

// Too large for the definition: the shortcuts fire unforced, and both engines use their threads.
void sweep_against_search(int round) {
    const Margins w = round % 8 ? any_election(14 + below(7)) : from_margins(22, 40, 22);
    const Rule rule = below(2) ? Rule::sv : Rule::ssv;
    Control control(INFINITY);
    const std::size_t memory = w.size() > 16 ? 1 << 28 : 1 << 19;  // the small one forgets
    const Answer searched = Solver(w, {rule, Method::search, memory, 3}).solve(control);
    for (const auto& kernel : available_kernels()) {
        setenv("STABLEVOTE_SIMD", kernel.c_str(), 1);
        expect(sweep(w, rule, 2, 1 << 28, control)->winners == searched.possible,
               "the sweep equals the search", round);
    }
    expect(!sweep(w, rule, 2, 1000, control), "the sweep keeps to its memory", round);
}

// From here on the sweep shares its slabs among threads. It has one layout for ties, and another.
void threaded_sweeps() {
    for (int range : {3, 1000000}) {
        const Margins w = from_margins(23, range, 23);
        Control control(INFINITY);
        const auto alone = sweep(w, Rule::sv, 1, 1 << 28, control);
        const auto shared = sweep(w, Rule::sv, 3, 1 << 28, control);
        expect(alone->winners == shared->winners && alone->without == shared->without,
               "threads do not change a sweep", range);
    }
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

void expect(bool holds, const char* what, int round) {
    ++(holds ? passed : failed);
    if (!holds) std::printf("FAILED: %s, round %d\n", what, round);
}

}  // namespace stablevote::tests

int main(int count, char** arguments) {
    using namespace stablevote;
    using namespace stablevote::tests;
    const int rounds = count > 1 ? std::atoi(arguments[1]) : 300;
    Effort effort;
    for (int round = 0; round < 4 * rounds; ++round) check_facts(round, effort);
    for (int round = 0; round < 4 * rounds; ++round) check_blocks(round, effort);
    for (Event event : {Event::forgotten, Event::growths, Event::splits, Event::ties, Event::reused,
                        Event::twins, Event::widened})
        expect(effort[event] > 0, event_names[std::size_t(event)], rounds);
    for (int round = 0; round < 4 * rounds; ++round) check_cores(round);
    for (int round = 0; round < rounds; ++round) against_definition(round);
    for (int round = 0; round < rounds / 10; ++round) sweep_against_search(round);
    threaded_sweeps();
    wide_sets_and_limits();
    std::printf("%d passed, %d failed\n", passed, failed);
    return failed != 0;
}
