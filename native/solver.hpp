// One election, and any number of questions about it and its sub-elections, over shared tables.
#pragma once

#include <map>
#include <optional>

#include "search/planner.hpp"

namespace stablevote {

struct Answer {
    Members possible;  // the winners, if decided; otherwise those not ruled out
    bool decided = false;
    Members smith;
    std::optional<Members> undefeated;  // empty if a limit came first
    const char* method = "search";
};

class Solver {
public:
    Solver(Margins margins, const Options& options);

    // The whole election, with its Smith set and undefeated candidates.
    Answer solve(Control& control);
    // The winners of a sub-election, unless a limit comes first.
    std::optional<Members> winners(const Members& set, Control& control);
    // The removals that take `set` down to its winner q, as far as the limits allow. Among pairs
    // of equal margin, the first candidate goes.
    std::vector<int> elimination_order(int q, Members set, Control& control);

    const Meter& meter() const { return meter_; }
    Work steps() const { return meter_.work + sweep_steps_; }
    const Margins& margins() const { return margins_; }
    int size() const { return margins_.size(); }

private:
    bool polynomial_answer(Answer& answer);
    void decide(const Members& set, const Members& asked, Known& known);
    const Members& sweep_winners(const Members& set);
    bool beats_all(int a, const Members& set) const;
    bool sweeps(const Members& set) const;
    Planner& planner();
    void with_stack(const Members& set, const std::function<void()>& job);

    const Margins margins_;
    const Options options_;
    Meter meter_;
    Work sweep_steps_ = 0;  // of the sweeps that ran with no search
    std::unique_ptr<Planner> planner_;
    std::map<Members, Members> swept_;
};

}  // namespace stablevote
