// One thread of the search: it answers from what is known, or opens a node.
#pragma once

#include <cmath>

#include "run/options.hpp"
#include "search/defence.hpp"
#include "search/table.hpp"
#include "search/twins.hpp"
#include "sweep/sweep.hpp"

namespace stablevote {

// What the threads of a search share.
template <int W>
struct Shared {
    Shared(const Field& field, const Options& options, ProofLog* log)
        : field(field),
          options(options),
          log(log),
          table(options.memory / 8 * 7, options.thresholds.first_facts) {}

    const Field& field;
    const Options options;
    ProofLog* const log;
    Table<W> table;
    Twins<W> twins;
    // Hashes of sets under way. Only a hint, so entries may be lost.
    std::array<std::atomic<std::uint32_t>, 1024> busy{};
};

inline Work sweep_steps(int size) { return Work(sweep_seconds(size) / tuning::seconds_per_step); }

template <int W>
class Search {
public:
    using Set = Bitset<W>;

    // `first` is the first thread's, unless this is it.
    Search(Shared<W>& shared, Control& control, const Search* first)
        : shared_(shared),
          w_(shared.field, cache_bytes(shared.options), started(meter_, control)),
          viability_(w_, first ? &first->viability_ : nullptr),
          recent_(styles * w_.n) {}

    // Runs `job` for at most `budget` steps, or until `over`. False if that was not enough.
    template <class Job>
    bool take_turn(Control& control, Work budget, const std::atomic<bool>* over, Style style,
                   Job job) {
        typename Table<W>::Seat seat(shared_.table);
        seat_ = &seat;
        style_ = style;
        in_team_ = over != nullptr;
        meter_.begin(control, budget, over);
        try {
            job(*this);
            return true;
        } catch (const Spent&) {
            return false;
        }
    }

    // A fact that covers `set`, and tells whether one of `asked` wins it.
    Fact<W> ask(const Set& set, const Set& asked, int guess) {
        meter_.steps += tuning::steps_per_look + W / 2;
        meter_.poll();
        if (const Fact<W>* known = shared_.table.find(set, asked, style_, *seat_)) return *known;
        if (const Set model = shared_.twins.model_of(set);
            model != set && !shared_.twins.any_in(asked & set)) {
            if (const Fact<W> fact = ask(model, asked & set, guess); fact.symmetric) {
                ++meter_[Event::twins];
                return shared_.twins.carried_over(fact, set);
            }
        }
        const Set viable = viability_.among(set);
        if (const Fact<W>* known = find_recent(set, asked, viable)) {
            ++meter_[Event::reused];
            return *known;
        }
        return open(set, asked, viable, guess);
    }

    // Stores what a sweep of `set` found. Its zones are the whole sets.
    void learn(const Set& set, const Swept& swept) {
        const Members members = set.members();
        meter_[Event::swept] += std::uint64_t(1) << members.size();
        const Work cost = sweep_steps(int(members.size()));
        auto keep = [&](const Set& part, const Members& positions) {
            const Set winners = Set::of(pick(members, positions));
            store({part, part, winners, std::uint16_t(winners.first())}, cost);
            if (!winners.single())
                for (int q : winners)
                    store({part, part, Set::of(q), std::uint16_t(q), Claim::some}, cost);
        };
        for (std::size_t i = 0; i < members.size(); ++i)
            if (members.size() > 1) keep(set.without(members[i]), swept.without[i]);
        keep(set, swept.winners);
    }

    Meter& meter() { return meter_; }

    // For the nodes.

    const Graph<W>& graph() const { return w_; }
    Viability<W>& viability() { return viability_; }
    Style style() const { return style_; }
    Stacks<W>& stacks() { return stacks_; }
    const Twins<W>& twins() const { return shared_.twins; }
    const tuning::Thresholds& thresholds() const { return shared_.options.thresholds; }
    void prefetch(const Set& set) const { shared_.table.prefetch(set, style_); }

    bool is_busy(const Set& set) const {
        return in_team_ &&
               busy_mark(set).load(std::memory_order_relaxed) == std::uint32_t(set.hash() >> 16);
    }

    bool logs() const { return shared_.log; }
    void log(Fact<W>& fact, Inference rule, int pivot, std::vector<std::uint32_t> uses) {
        if (!logs()) return;
        auto bits = [](const Set& set) {
            return std::vector(std::begin(set.word), std::end(set.word));
        };
        fact.step = shared_.log->add({rule, fact.claim, pivot, bits(fact.set), bits(fact.zone),
                                      bits(fact.winners), std::move(uses)});
    }

private:
    static constexpr int styles = 3;

    struct Recent {
        std::vector<Fact<W>> facts;
        std::size_t next = 0;
    };

    static Meter& started(Meter& meter, Control& control) {
        meter.begin(control, unlimited);
        return meter;
    }
    static std::size_t cache_bytes(const Options& options) {
        return std::min(options.memory / 8 / tuning::most_search_threads, tuning::edge_cache_bytes);
    }

    std::atomic<std::uint32_t>& busy_mark(const Set& set) const {
        return shared_.busy[set.hash() >> 54];
    }

    int slot_of(int leader) const { return styles * leader + int(style_); }

    const Fact<W>* find_recent(const Set& set, const Set& asked, const Set& viable) const {
        for (int a : viable)
            for (const Fact<W>& fact : recent_[slot_of(a)].facts)
                if (fact.covers(set) && fact.answers(set, asked)) return &fact;
        return nullptr;
    }

    Fact<W> open(const Set& set, const Set& asked, const Set& viable, int guess) {
        const Work start = meter_.steps;
        const int size = set.size();
        meter_.steps += tuning::steps_per_set * (1 + W / 4);
        ++meter_[Event::visited];
        const bool marks = in_team_ && size >= thresholds().least_shared_set;
        if (marks) busy_mark(set).store(std::uint32_t(set.hash() >> 16), std::memory_order_relaxed);
        auto fact = solve(set, asked, viable, guess, start + patience(size));
        if (!fact) fact = sweep_inside(set, asked);
        if (!fact) fact = solve(set, asked, viable, guess, unlimited);
        if (marks) busy_mark(set).store(0, std::memory_order_relaxed);
        INVARIANT(fact->covers(set) && fact->answers(set, asked));
        store(*fact, meter_.steps - start);
        return *fact;
    }

    // Empty if it is not done when the meter reaches `last_step`.
    std::optional<Fact<W>> solve(const Set& set, const Set& asked, const Set& viable, int guess,
                                 Work last_step) {
        Node<W, Search> node(*this, set, asked, viable, guess);
        if (node.is_leaf()) return node.leaf();
        node.try_bulks();
        while (meter_.steps < last_step) {
            if (!node.has_guard())
                node.find_guard();
            else if (auto fact = Defence<W, Search>(node).run(last_step))
                return fact;
        }
        return std::nullopt;
    }

    // The steps that a set may take before it is swept.
    Work patience(int size) const {
        if (size < thresholds().least_inner_sweep || size > thresholds().largest_inner_sweep ||
            shared_.options.method != Method::automatic)
            return unlimited;
        return Work(thresholds().inner_sweep_patience * double(sweep_steps(size)));
    }

    std::optional<Fact<W>> sweep_inside(const Set& set, const Set& asked) {
        const Members members = set.members();
        Control quiet(INFINITY, meter_.control());  // its progress is not the question's
        const auto swept =
            sweep(w_.margins.induced(members), w_.rule, 1, cache_bytes(shared_.options), quiet);
        meter_.steps += sweep_steps(int(members.size()));
        if (!swept) return std::nullopt;
        ++meter_[Event::inner_sweeps];
        learn(set, *swept);
        const Set winners = Set::of(pick(members, swept->winners));
        Fact<W> fact{set, set, winners, std::uint16_t(winners.first())};
        if (fact.answers(set, asked)) return fact;
        const int q = (winners & asked).first();
        return Fact<W>{set, set, Set::of(q), std::uint16_t(q), Claim::some};
    }

    void store(Fact<W> fact, Work cost) {
        fact.worth = std::min<int>(std::bit_width(cost | 1), Fact<W>::most_worth);
        fact.style = std::uint8_t(style_);
        shared_.table.put(fact, *seat_, meter_);
        // A wider range has sets that the index does not lead from.
        if (const Set spare = fact.set - fact.zone; spare.empty() || spare.single()) return;
        auto& [facts, next] = recent_[slot_of(fact.leader)];
        if (facts.size() < tuning::recent_facts)
            facts.push_back(fact);
        else
            facts[next++ % tuning::recent_facts] = fact;
    }

    Shared<W>& shared_;
    Meter meter_;
    Graph<W> w_;
    Viability<W> viability_;
    Stacks<W> stacks_;
    std::vector<Recent> recent_;  // for each leader and style
    typename Table<W>::Seat* seat_ = nullptr;
    Style style_ = Style::thorough;
    bool in_team_ = false;
};

}  // namespace stablevote
