#include "search/planner.hpp"

#include <cmath>

#include "graph/cores.hpp"
#include "search/question.hpp"

namespace stablevote {

namespace {

template <int W>
class PlannerOf final : public Planner {
public:
    using Set = Bitset<W>;

    PlannerOf(const Margins& margins, const Options& options, Control& control, ProofLog* log)
        : options_(options), field_(margins, options.rule, control), shared_(field_, options, log) {
        team_.push_back(std::make_unique<Search<W>>(shared_, control, nullptr));
        if (!log) shared_.twins = Twins<W>(first().graph(), first().viability());
    }

    Members viable(const Members& set, Control& control) override {
        return candidates(viable_in(places(set), control));
    }

    Known solve(const Members& members, const Members& asked, Work steps, Control& control,
                const Listener& listener) override {
        last_step_ = spent() + steps;
        const Set set = places(members);
        Question<W> question(set, places(asked), viable_in(set, control), [&](const Set& maybe) {
            if (listener) listener(candidates(maybe));
        });
        if (shared_.log)
            question.require_proof();
        else
            start_with_core(question, control);
        settle(question, control);
        conclusion_ = question.grounds();
        winners_ = candidates(question.sure());
        return {candidates(question.maybe()), winners_};
    }

    Proof proof() override {
        Proof proof = shared_.log->trimmed(conclusion_, field_.candidate);
        proof.winners = winners_;
        return proof;
    }

    Effort take_effort() override {
        Effort total;
        for (auto& search : team_) total += std::exchange<Effort>(search->meter(), {});
        return total;
    }

private:
    Search<W>& first() { return *team_.front(); }
    Set places(const Members& members) const { return Set::of(pick(field_.place, members)); }
    Members candidates(const Set& set) const { return pick(field_.candidate, set.members()); }

    Work spent() const {
        Work total = 0;
        for (const auto& search : team_) total += search->meter().steps;
        return total;
    }
    Work steps_left() const { return last_step_ - std::min(last_step_, spent()); }

    Set viable_in(const Set& set, Control& control) {
        first().meter().begin(control, unlimited);
        return first().viability().among(set);
    }

    // A core that can be swept may decide a set that cannot.
    void start_with_core(Question<W>& question, Control& control) {
        if (question.is_settled() || options_.method != Method::automatic) return;
        const Graph<W>& w = first().graph();
        const Set smith = smith_set_of(w, question.maybe().first(), question.set());
        const bool exact = smith.size() <= max_sweep_candidates && has_no_ties(w, smith);
        const Set core =
            exact ? smith : separated_core(w, smith, question.set(), max_sweep_candidates);
        if (core == question.set()) return;
        ++first().meter()[exact ? Event::smith_cuts : Event::separated_cores];
        // The core's winners include the set's, so whoever is ruled out there is ruled out here.
        Question<W> inner(core, core, viable_in(core, control),
                          [&](const Set& maybe) { question.narrow(maybe); });
        settle(inner, control, exact);
    }

    // In each round, every style has a turn. A turn starts again from the top, and finds its way
    // back by the table.
    void settle(Question<W>& question, Control& control, bool is_whole = true) {
        Set part = first_to_sweep(question);
        trial_ = trial_before_sweep(part);
        for (Work length = options_.thresholds.first_turn;; length *= 2) {
            const Work lazy_length =
                std::max(length / tuning::lazy_divisor,
                         std::min(length / 2, tuning::longest_early_lazy_turn));
            for (Style style : styles_) {
                if (question.is_settled()) return;
                if (style == Style::thorough)
                    take_turn(length, style, control,
                              [&](Search<W>& search) { question.work_on(search); });
                else
                    take_lazy_turn(question, lazy_length, style, control);
                if (question.is_settled()) return put_first(style);
                if (trial_ > 0) continue;
                sweep_part(question, part, control, is_whole);
                trial_ = part == question.set() ? unlimited : trial_before_sweep(question.set());
                part = question.set();
            }
        }
    }

    // Even with ties, the Smith set's winner mostly beats the rest by so much that few steps lead
    // from its result to the whole set's. The search sweeps a smaller one by itself.
    Set first_to_sweep(const Question<W>& question) {
        const Set smith = smith_set_of(first().graph(), question.maybe().first(), question.set());
        return smith.size() > options_.thresholds.largest_inner_sweep ? smith : question.set();
    }

    // Half of it goes to the contenders one by one, the weakest first. Some are far easier to rule
    // out than the winner is to find, which also shortens the list that an undecided count gives.
    void take_lazy_turn(Question<W>& question, Work length, Style style, Control& control) {
        take_turn(length / 2, style, control, [&](Search<W>& search) { question.work_on(search); });
        const Members doubted = question.open().members();
        for (auto q = doubted.rbegin(); q != doubted.rend(); ++q)
            if (question.open().has(*q))
                take_turn(length / 2 / doubted.size(), style, control,
                          [&](Search<W>& search) { question.ask_about(*q, search); });
    }

    // The next question is likely to be a near one, which this style's facts will answer.
    void put_first(Style style) {
        std::swap(styles_.front(), *std::find(styles_.begin(), styles_.end(), style));
    }

    // Threads race through one table, so their steps differ from run to run. A step limit must not.
    int search_threads() const {
        return options_.steps == unlimited ? std::min(options_.threads, tuning::most_search_threads)
                                           : 1;
    }

    // Every thread runs `job`, until one of them has finished it or used `budget` steps.
    template <class Job>
    void take_turn(Work budget, Style style, Control& control, Job job) {
        if (steps_left() == 0) {
            control.stop(Limit::steps);
            control.check();
        }
        budget = std::min(budget, trial_);
        trial_ -= budget;
        const int threads = budget <= options_.thresholds.first_turn ? 1 : search_threads();
        budget = std::min(budget, steps_left());
        if (budget == 0) return;
        if (threads == 1) return void(first().take_turn(control, budget, nullptr, style, job));
        while (int(team_.size()) < threads)
            team_.push_back(std::make_unique<Search<W>>(shared_, control, &first()));
        ++first().meter()[Event::teams];
        std::atomic<bool> over{false};
        std::atomic<int> next{0};
        control.run_parallel(threads, over, [&] {
            Search<W>& search = *team_[next++];
            control.run_deep(planner_stack_bytes(field_.size()), [&] {
                search.take_turn(control, budget, &over, style, job);
                over = true;
            });
        });
    }

    std::size_t spare_memory() const {
        return options_.memory - std::min(options_.memory, shared_.table.bytes());
    }

    // The steps that each thread searches first; unlimited if there is to be no sweep.
    Work trial_before_sweep(const Set& set) const {
        const int size = set.size(), n = field_.size();
        if (options_.method != Method::automatic || size > max_sweep_candidates) return unlimited;
        if (sweep_bytes(size) > double(options_.memory)) return unlimited;
        const bool repeats = field_.ranks.top * tuning::pairs_per_level < n * (n - 1) / 2;
        const bool is_long = sweep_seconds(size) > tuning::long_sweep_seconds;
        const double steps = double(sweep_steps(size)) * tuning::trial_share[repeats][is_long];
        return Work(steps / search_threads()) + 1;
    }

    // Does nothing if the steps or the memory that are left would not do.
    void sweep_part(Question<W>& question, const Set& part, Control& control, bool is_whole) {
        const Members members = part.members();
        const bool settles = part == question.set();
        const Work cost = sweep_steps(int(members.size()));
        if (cost > steps_left()) return;
        if (sweep_bytes(int(members.size())) > double(spare_memory()) / 2) shared_.table.clear();
        Control quiet(INFINITY, control);
        const std::uint64_t visited = control.progress.done;
        const auto swept =
            sweep(field_.ranks.margins.induced(members), options_.rule, options_.threads,
                  spare_memory(), is_whole && settles ? control : quiet);
        control.progress.total = 0;
        control.progress.done = visited;
        first().meter().steps += cost;
        if (!swept) return;
        if (settles)
            question.settle(Set::of(pick(members, swept->winners)));
        else
            ++first().meter()[Event::smith_sweeps];
        first().take_turn(control, unlimited, nullptr, Style::thorough,
                          [&](Search<W>& search) { search.learn(part, *swept); });
    }

    const Options options_;
    const Field field_;
    Shared<W> shared_;
    std::vector<std::unique_ptr<Search<W>>> team_;
    std::array<Style, 3> styles_{Style::thorough, Style::wary, Style::bold};
    Work last_step_ = unlimited;
    Work trial_ = unlimited;  // the steps that each thread has left before the sweep
    Members winners_;
    std::vector<std::uint32_t> conclusion_;
};

int words_for(int n) {
    for (int words : {1, 2, 4, 12, 48})
        if (n <= 64 * words) return words;
    return max_candidates / 64;
}

template <int W>
std::unique_ptr<Planner> make(const Margins& margins, const Options& options, Control& control,
                              ProofLog* log) {
    return std::make_unique<PlannerOf<W>>(margins, options, control, log);
}

}  // namespace

std::unique_ptr<Planner> make_planner(const Margins& margins, Options options, Control& control,
                                      ProofLog* log) {
    if (log) {
        options.method = Method::search;
        options.threads = 1;
    }
    switch (words_for(margins.size())) {
        case 1:
            return make<1>(margins, options, control, log);
        case 2:
            return make<2>(margins, options, control, log);
        case 4:
            return make<4>(margins, options, control, log);
        case 12:
            return make<12>(margins, options, control, log);
        case 48:
            return make<48>(margins, options, control, log);
        default:
            return make<max_candidates / 64>(margins, options, control, log);
    }
}

// Each level of recursion drops a candidate, and holds fewer than 256 sets. Only the pages that
// the search touches take memory.
std::size_t planner_stack_bytes(int n) {
    return (std::size_t(1) << 20) + std::size_t(n) * (16384 + 256 * 8 * words_for(n));
}

}  // namespace stablevote
