// Counts the steps of one thread, and holds it to a budget.
//
// Budgets are in steps, not seconds, so that the plan does not depend on the clock.
#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "run/control.hpp"
#include "tuning/search.hpp"

namespace stablevote {

using Work = std::uint64_t;
constexpr Work unlimited = std::numeric_limits<Work>::max() / 4;

// What is counted besides steps: the work that a result reports, and each shortcut's uses.
enum class Event {
    visited,
    swept,
    forgotten,
    leaves,
    guards,
    growths,
    splits,
    ties,
    reused,
    non_survivors,
    widened,
    twins,
    inner_sweeps,
    smith_cuts,
    smith_sweeps,
    separated_cores,
    teams,
};
constexpr std::array event_names{
    "visited",      "swept",      "forgotten",    "leaves",          "guards",  "growths",
    "splits",       "ties",       "reused",       "non_survivors",   "widened", "twins",
    "inner_sweeps", "smith_cuts", "smith_sweeps", "separated_cores", "teams"};

struct Effort {
    Work steps = 0;
    std::array<std::uint64_t, event_names.size()> events{};

    std::uint64_t& operator[](Event event) { return events[std::size_t(event)]; }
    std::uint64_t operator[](Event event) const { return events[std::size_t(event)]; }
    Effort& operator+=(const Effort& other) {
        steps += other.steps;
        for (std::size_t i = 0; i < events.size(); ++i) events[i] += other.events[i];
        return *this;
    }
};

// Thrown when a turn's budget is used up, or another thread has ended the turn.
struct Spent {};

class Meter : public Effort {
public:
    void begin(Control& control, Work budget, const std::atomic<bool>* turn_over = nullptr) {
        control_ = &control;
        turn_over_ = turn_over;
        end_ = steps + budget;
        next_poll_ = steps;
        reported_ = (*this)[Event::visited];
    }

    Control& control() const { return *control_; }
    Work left() const { return end_ - std::min(end_, steps); }

    // Throws Stopped at the user's limits, and Spent at the end of the turn.
    void poll() {
        if (steps >= next_poll_) look_up();
    }

private:
    void look_up() {
        control_->progress.done += (*this)[Event::visited] - reported_;
        reported_ = (*this)[Event::visited];
        control_->check();
        if (steps >= end_ || (turn_over_ && *turn_over_)) throw Spent();
        next_poll_ = std::min(end_, steps + tuning::steps_between_polls);
    }

    Control* control_ = nullptr;
    const std::atomic<bool>* turn_over_ = nullptr;
    Work end_ = unlimited, next_poll_ = 0;
    std::uint64_t reported_ = 0;
};

}  // namespace stablevote
