// One election, and any number of questions about it and its sub-elections, over shared tables.
#pragma once

#include <map>
#include <mutex>
#include <optional>

#include "search/planner.hpp"

namespace stablevote {

// What did most of the work.
enum class Means { condorcet, viable, search, sweep };

// What is known about the whole election.
struct Answer {
    Members possible;  // the winners, if decided; otherwise those not ruled out
    bool decided = false;
    Members smith;
    std::optional<Members> undefeated;  // empty if a limit came first
    Means means = Means::search;
};

// A call that a limit ends returns what it has, and its Control names the limit.
class Solver {
public:
    Solver(Margins margins, const Options& options);

    // The whole election. A second call goes on from where the first one stopped.
    Answer solve(Control& control);
    // What solve() has found so far. Any thread may ask, at any time.
    Answer answer() const;
    // The winners of a sub-election.
    std::optional<Members> winners(const Members& set, Control& control);
    // The removals that take `set` down to its winner q. Among pairs of equal margin, the first
    // candidate goes.
    std::vector<int> elimination_order(int q, Members set, Control& control);
    // A proof of the whole election's winners, by a search of its own. Also empty if it would
    // have more than `most_steps`.
    std::optional<Proof> proof(std::size_t most_steps, Control& control);

    const Effort& effort() const { return effort_; }
    const Margins& margins() const { return margins_; }
    int size() const { return margins_.size(); }

private:
    template <class Change>
    void update(Change change);
    void find_polynomial_answer(Control& control);
    Known decide(const Members& set, const Members& asked, Control& control,
                 const Planner::Listener& listener = {});
    Members sweep_small(const Members& set);
    const Members& sweep_large(const Members& set, Control& control);
    bool beats_all(int a, const Members& set) const;
    bool sweeps(const Members& set) const;
    Work steps_left() const;
    Planner& planner(Control& control);
    void attempt(bool deep, Control& control, const std::function<void()>& job);

    const Margins margins_;
    const Options options_;
    Effort effort_;
    std::unique_ptr<Planner> planner_;
    std::map<Members, Members> swept_;
    mutable std::mutex mutex_;  // held to write the answer, and to read it from another thread
    Answer answer_;
};

}  // namespace stablevote
