// Runs the search on a question of the user's: shares it among threads, and turns to the sweep
// where that is quicker.
#pragma once

#include <memory>

#include "run/options.hpp"
#include "search/proof.hpp"

namespace stablevote {

// The winners lie between the two.
struct Known {
    Members maybe, sure;
};

// Hides the number of words in a set. Every call needs a stack of planner_stack_bytes().
class Planner {
public:
    // Told who can still win, each time that one is ruled out. Calls do not overlap.
    using Listener = std::function<void(const Members&)>;

    virtual ~Planner() = default;
    // Those who pass the polynomial test.
    virtual Members viable(const Members& set, Control& control) = 0;
    // Decides those `asked`, within `steps`. Throws Stopped at a limit.
    virtual Known solve(const Members& set, const Members& asked, Work steps, Control& control,
                        const Listener& listener = {}) = 0;
    // The proof of the latest solve(), for a planner that was given a log.
    virtual Proof proof() = 0;
    // The effort since the last call.
    virtual Effort take_effort() = 0;
};

// With a log, it uses one thread and only the rules that a certificate has.
std::unique_ptr<Planner> make_planner(const Margins& margins, Options options, Control& control,
                                      ProofLog* log = nullptr);
std::size_t planner_stack_bytes(int n);

}  // namespace stablevote
