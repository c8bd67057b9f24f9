#include "solver.hpp"

#include "graph/structure.hpp"
#include "sweep/small.hpp"
#include "sweep/sweep.hpp"

namespace stablevote {

namespace {

// Up to here a sweep takes less time than setting up a search.
constexpr std::size_t always_sweep = 17;
// And up to here, the small one takes less time than setting up the large one.
constexpr std::size_t always_small = 9;

bool holds(const Members& set, int a) { return std::binary_search(set.begin(), set.end(), a); }

// No path leaves the Smith set and returns, so its members defeat the rest, and the rest play no
// part in defeats within it.
Members undefeated_in(const Margins& smith, Control& control) {
    const std::size_t n = smith.size();
    const std::vector<bool> defeated = defeats(smith, control);
    Members found;
    for (std::size_t a = 0; a < n; ++a) {
        const auto row = defeated.begin() + a * n;
        if (std::find(row, row + n, true) == row + n) found.push_back(int(a));
    }
    return found;
}

}  // namespace

Solver::Solver(Margins margins, const Options& options)
    : margins_(std::move(margins)), options_(options) {
    meter_.limit = options.steps;
}

Answer Solver::solve(Control& control) {
    meter_.control = &control;
    const Members all = everyone(size());
    Answer answer;
    answer.possible = answer.smith = smith_set(margins_);
    Known known{answer.possible, {}};
    try {
        answer.decided = polynomial_answer(answer);
        if (answer.decided) return answer;
        known.maybe = answer.possible;
        with_stack(all, [&] { decide(all, all, known); });
    } catch (const Stopped&) {
    }
    answer.possible = known.maybe;
    answer.decided = known.maybe == known.sure;
    // Name the method that did most of the work: a step is worth about eight swept subsets.
    answer.method = options_.method == Method::sweep || meter_.count.swept > 4 * meter_.work
                        ? "sweep"
                        : "search";
    return answer;
}

bool Solver::polynomial_answer(Answer& answer) {
    const bool automatic = options_.method == Method::automatic;
    if (answer.smith.size() == 1) {
        answer.undefeated = answer.smith;
        answer.method = "condorcet";
        return automatic;
    }
    std::optional<Margins> part;
    if (int(answer.smith.size()) < size()) part = margins_.induced(answer.smith);
    const Margins& smith = part ? *part : margins_;
    answer.undefeated = pick(answer.smith, undefeated_in(smith, *meter_.control));
    if (options_.rule == Rule::sv) {
        answer.possible = *answer.undefeated;
    } else if (automatic && answer.undefeated->size() == 1 && std::size_t(size()) > always_sweep) {
        // Winners and survivors are in the Smith set, so the test needs nobody else.
        if (smith.size() == size())
            answer.possible = planner().contenders(answer.smith);
        else
            answer.possible =
                pick(answer.smith,
                     make_planner(smith, options_, meter_)->contenders(everyone(smith.size())));
    }
    answer.method = "viable";
    return automatic && answer.possible.size() == 1;
}

std::optional<Members> Solver::winners(const Members& set, Control& control) {
    meter_.control = &control;
    if (options_.method == Method::automatic) {
        int champion = set.front();
        for (int a : set)
            if (margins_(a, champion) > 0) champion = a;
        if (beats_all(champion, set)) return Members{champion};
    }
    Known known;
    try {
        with_stack(set, [&] { decide(set, set, known); });
    } catch (const Stopped&) {
        return std::nullopt;
    }
    return known.sure;
}

// q wins, so q's largest critical pair is the deciding one, and nobody else's pairs need a look.
std::vector<int> Solver::elimination_order(int q, Members set, Control& control) {
    meter_.control = &control;
    std::vector<int> order, left = set;
    std::erase(left, q);
    std::stable_sort(left.begin(), left.end(),
                     [&](int x, int y) { return margins_(q, x) > margins_(q, y); });
    auto wins_without = [&](int b) {
        Members smaller = set;
        std::erase(smaller, b);
        Known known;
        decide(smaller, {q}, known);
        return holds(known.sure, q);
    };
    try {
        if (!beats_all(q, set))
            with_stack(set, [&] {
                while (!beats_all(q, set)) {
                    // Some pair is critical, so the last needs no test.
                    const auto next = std::find_if(left.begin(), left.end() - 1, wins_without);
                    order.push_back(*next);
                    std::erase(set, *next);
                    left.erase(next);
                }
            });
        // A Condorcet winner wins every subset, so the largest victory goes first.
        order.insert(order.end(), left.begin(), left.end());
    } catch (const Stopped&) {
    }
    return order;
}

bool Solver::beats_all(int a, const Members& set) const {
    return std::all_of(set.begin(), set.end(), [&](int b) { return a == b || margins_(a, b) > 0; });
}

bool Solver::sweeps(const Members& set) const {
    if (options_.method != Method::automatic) return options_.method == Method::sweep;
    return set.size() <= always_sweep && !options_.eager;
}

void Solver::with_stack(const Members& set, const std::function<void()>& job) {
    if (sweeps(set))
        job();
    else
        meter_.control->run_deep(planner_stack_bytes(size()), job);
}

void Solver::decide(const Members& set, const Members& asked, Known& known) {
    if (!sweeps(set)) {
        meter_.control->check();
        planner().solve(set, asked, known);
    } else if (options_.method == Method::automatic && set.size() <= always_small) {
        SmallSweep small(int(set.size()), options_.rule);
        small.load(0, margins_.induced(set).row(0));
        small.run();
        known.sure.clear();
        for (unsigned rest = small.winners(0); rest; rest &= rest - 1)
            known.sure.push_back(set[std::countr_zero(rest)]);
        known.maybe = known.sure;
        meter_.count.swept += std::uint64_t(1) << set.size();
        sweep_steps_ += Work(1) << set.size();
    } else {
        known.maybe = known.sure = sweep_winners(set);
    }
}

const Members& Solver::sweep_winners(const Members& set) {
    if (const auto known = swept_.find(set); known != swept_.end()) return known->second;
    // An automatic sweep is small, and may have the little it needs whatever the limit.
    const std::size_t memory =
        std::max<std::size_t>(options_.memory, options_.method == Method::automatic ? 1 << 20 : 0);
    const auto swept =
        sweep(margins_.induced(set), options_.rule, options_.threads, memory, *meter_.control);
    if (!swept) throw Stopped();
    meter_.count.swept += std::uint64_t(1) << set.size();
    sweep_steps_ += Work(sweep_seconds(int(set.size())) / seconds_per_step);
    for (std::size_t i = 0; i < set.size(); ++i) {
        Members smaller = set;
        smaller.erase(smaller.begin() + i);
        swept_[smaller] = pick(set, swept->without[i]);
    }
    return swept_[set] = pick(set, swept->winners);
}

Planner& Solver::planner() {
    if (!planner_) planner_ = make_planner(margins_, options_, meter_);
    return *planner_;
}

}  // namespace stablevote
