// Runs the search on a question of the user's, and turns to the sweep where that is quicker.
#pragma once

#include <memory>

#include "run/options.hpp"

namespace stablevote {

// The winners lie between the two.
struct Known {
    Members maybe, sure;
};

// Hides the number of words in a set. Every call needs a stack of planner_stack_bytes().
class Planner {
public:
    virtual ~Planner() = default;
    // Those who pass the polynomial tests, or what is known beyond that.
    virtual Members contenders(const Members& set) = 0;
    // Decides those `asked`. `known` is filled in even if Stopped is thrown.
    virtual void solve(const Members& set, const Members& asked, Known& known) = 0;
};

std::unique_ptr<Planner> make_planner(const Margins& margins, const Options& options, Meter& meter);
std::size_t planner_stack_bytes(int n);

}  // namespace stablevote
