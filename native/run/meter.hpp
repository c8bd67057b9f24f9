// Counts the steps of a search, and holds parts of it to budgets.
//
// Budgets are in steps, not seconds, so a run does the same work on any machine.
#pragma once

#include <algorithm>
#include <limits>

#include "run/control.hpp"

namespace stablevote {

using Work = std::uint64_t;
constexpr Work unlimited = std::numeric_limits<Work>::max() / 4;
constexpr double seconds_per_step = 1e-8;  // roughly

// How often each shortcut was of use.
struct Counters {
    std::uint64_t visited = 0, swept = 0, evictions = 0, smith_cuts = 0, non_survivors = 0,
                  range_bounds = 0, narrowed_threats = 0, outweighed_threats = 0, reused_ranges = 0,
                  neutral = 0, twins = 0, clones = 0, separated_cores = 0;
};

class Meter {
public:
    Control* control = nullptr;  // of the current call
    Work work = 0, limit = unlimited;
    Counters count;

    // Throws Stopped at the user's limits.
    void poll() {
        if (work < next_poll_) return;
        next_poll_ = work + 2000;
        if (work > limit) control->stop();
        control->progress.done = count.visited;
        control->progress.total = 0;
        control->check();
    }

    // Also ends the innermost attempt() once its budget is spent.
    void tick() {
        work += 4;
        poll();
        if (work > cap_) throw Spent();
    }

    Work left() const { return std::min(cap_, limit) - std::min({cap_, limit, work}); }

    // Runs `job` for at most `budget` steps, and says whether it finished. What it stored stays.
    template <class Job>
    bool attempt(Work budget, Job job) {
        struct Restore {
            Work &cap, outer;
            ~Restore() { cap = outer; }
        } restore{cap_, cap_};
        cap_ = std::min(cap_, work + budget);
        try {
            job();
            return true;
        } catch (const Spent&) {
            if (work > restore.outer) throw;
            return false;
        }
    }

private:
    struct Spent {};
    Work cap_ = unlimited, next_poll_ = 0;
};

}  // namespace stablevote
