#include "solver.hpp"

#include "graph/structure.hpp"
#include "sweep/small.hpp"
#include "sweep/sweep.hpp"

namespace stablevote {

namespace {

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
    answer_.possible = answer_.smith = smith_set(margins_);
}

Answer Solver::answer() const {
    std::lock_guard lock(mutex_);
    return answer_;
}

template <class Change>
void Solver::update(Change change) {
    std::lock_guard lock(mutex_);
    change(answer_);
}

Answer Solver::solve(Control& control) {
    if (!answer_.undefeated) attempt(false, control, [&] { find_polynomial_answer(control); });
    if (answer_.decided || !answer_.undefeated) return answer_;

    const Members all = everyone(size());
    auto narrow = [&](const Members& maybe) {
        update([&](Answer& answer) {
            std::erase_if(answer.possible, [&](int a) { return !holds(maybe, a); });
        });
    };
    attempt(!sweeps(all), control, [&] {
        narrow(decide(all, all, control, narrow).sure);
        update([](Answer& answer) { answer.decided = true; });
    });
    const bool swept = options_.method == Method::sweep || (sweeps(all) && answer_.decided) ||
                       effort_[Event::swept] > tuning::subsets_per_step * effort_.steps;
    update([&](Answer& answer) { answer.means = swept ? Means::sweep : Means::search; });
    return answer_;
}

void Solver::find_polynomial_answer(Control& control) {
    const bool automatic = options_.method == Method::automatic;
    Answer found = answer_;
    auto publish = [&](Means means) {
        found.decided = automatic && found.possible.size() == 1;
        if (found.decided) found.means = means;
        update([&](Answer& answer) { answer = found; });
    };
    if (found.smith.size() == 1) {
        found.undefeated = found.smith;
        return publish(Means::condorcet);
    }
    std::optional<Margins> part;
    if (int(found.smith.size()) < size()) part = margins_.induced(found.smith);
    const Margins& smith = part ? *part : margins_;
    found.undefeated = pick(found.smith, undefeated_in(smith, control));
    if (options_.rule == Rule::sv) found.possible = *found.undefeated;
    publish(Means::viable);
    if (options_.rule == Rule::ssv && automatic && found.undefeated->size() == 1 &&
        !sweeps(everyone(size()))) {
        // Winners and survivors are in the Smith set, so the test needs nobody else.
        const Members all = everyone(smith.size());
        attempt(true, control, [&] {
            found.possible = pick(
                found.smith, part ? make_planner(smith, options_, control)->viable(all, control)
                                  : planner(control).viable(all, control));
        });
        publish(Means::viable);
    }
}

std::optional<Members> Solver::winners(const Members& set, Control& control) {
    if (options_.method == Method::automatic) {
        int champion = set.front();
        for (int a : set)
            if (margins_(a, champion) > 0) champion = a;
        if (beats_all(champion, set)) return Members{champion};
    }
    std::optional<Members> found;
    attempt(!sweeps(set), control, [&] { found = decide(set, set, control).sure; });
    return found;
}

// q wins, so q's largest critical pair is the deciding one, and nobody else's pairs need a look.
std::vector<int> Solver::elimination_order(int q, Members set, Control& control) {
    std::vector<int> order, left = set;
    std::erase(left, q);
    std::stable_sort(left.begin(), left.end(),
                     [&](int x, int y) { return margins_(q, x) > margins_(q, y); });
    auto wins_without = [&](int b) {
        Members smaller = set;
        std::erase(smaller, b);
        return holds(decide(smaller, {q}, control).sure, q);
    };
    attempt(!sweeps(set) && !beats_all(q, set), control, [&] {
        while (!beats_all(q, set)) {
            // Some pair is critical, so the last needs no test.
            const auto next = std::find_if(left.begin(), left.end() - 1, wins_without);
            order.push_back(*next);
            std::erase(set, *next);
            left.erase(next);
        }
        // A Condorcet winner wins every subset, so the largest victory goes first.
        order.insert(order.end(), left.begin(), left.end());
    });
    return order;
}

std::optional<Proof> Solver::proof(std::size_t most_steps, Control& control) {
    planner_.reset();  // its facts have no proofs, and its memory is needed
    Options options = options_;
    options.memory /= 2;
    ProofLog log(most_steps, options.memory);
    std::optional<Proof> proof;
    attempt(true, control, [&] {
        try {
            const auto prover = make_planner(margins_, options, control, &log);
            prover->solve(everyone(size()), everyone(size()), steps_left(), control);
            proof = prover->proof();
        } catch (const TooLong&) {
        } catch (const std::bad_alloc&) {
            control.stop(Limit::memory);
        }
    });
    return proof;
}

bool Solver::beats_all(int a, const Members& set) const {
    return std::all_of(set.begin(), set.end(), [&](int b) { return a == b || margins_(a, b) > 0; });
}

bool Solver::sweeps(const Members& set) const {
    if (options_.method != Method::automatic) return options_.method == Method::sweep;
    return set.size() <= options_.thresholds.always_sweep;
}

Work Solver::steps_left() const { return options_.steps - std::min(options_.steps, effort_.steps); }

// Runs `job` until it ends or a limit stops it; if `deep`, with a stack that the search can use.
void Solver::attempt(bool deep, Control& control, const std::function<void()>& job) {
    try {
        if (deep)
            control.run_deep(planner_stack_bytes(size()), job);
        else
            job();
    } catch (const Stopped&) {
    }
    if (planner_) effort_ += planner_->take_effort();
}

Known Solver::decide(const Members& set, const Members& asked, Control& control,
                     const Planner::Listener& listener) {
    if (!sweeps(set)) {
        control.check();
        effort_ += planner(control).take_effort();
        return planner_->solve(set, asked, steps_left(), control, listener);
    }
    const bool small =
        options_.method == Method::automatic && set.size() <= options_.thresholds.always_small;
    const Members winners = small ? sweep_small(set) : sweep_large(set, control);
    return {winners, winners};
}

Members Solver::sweep_small(const Members& set) {
    SmallSweep small(int(set.size()), options_.rule);
    small.load(0, margins_.induced(set).row(0));
    small.run();
    Members winners;
    for (unsigned rest = small.winners(0); rest; rest &= rest - 1)
        winners.push_back(set[std::countr_zero(rest)]);
    effort_[Event::swept] += std::uint64_t(1) << set.size();
    effort_.steps += Work(1) << set.size();
    return winners;
}

const Members& Solver::sweep_large(const Members& set, Control& control) {
    if (const auto known = swept_.find(set); known != swept_.end()) return known->second;
    // An automatic sweep is small, and may have the little it needs whatever the limit.
    const std::size_t memory =
        std::max<std::size_t>(options_.memory, options_.method == Method::automatic ? 1 << 20 : 0);
    const auto swept =
        sweep(margins_.induced(set), options_.rule, options_.threads, memory, control);
    control.progress.total = 0;
    if (!swept) {
        control.stop(Limit::memory);
        throw Stopped();
    }
    effort_[Event::swept] += std::uint64_t(1) << set.size();
    effort_.steps += Work(sweep_seconds(int(set.size())) / tuning::seconds_per_step);
    for (std::size_t i = 0; i < set.size(); ++i) {
        Members smaller = set;
        smaller.erase(smaller.begin() + i);
        swept_[smaller] = pick(set, swept->without[i]);
    }
    return swept_[set] = pick(set, swept->winners);
}

Planner& Solver::planner(Control& control) {
    if (!planner_) planner_ = make_planner(margins_, options_, control);
    return *planner_;
}

}  // namespace stablevote
