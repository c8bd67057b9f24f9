// A question about one set, and the bounds on its winners so far. All threads work on the same one.
#pragma once

#include <functional>
#include <mutex>

#include "search/search.hpp"

namespace stablevote {

template <int W>
class Question {
public:
    using Set = Bitset<W>;

    // Which of `asked` win `set`? `narrowed` is told who can still win, now and at each change.
    Question(const Set& set, const Set& asked, const Set& viable,
             std::function<void(const Set&)> narrowed)
        : set_(set), asked_(asked), maybe_(set), narrowed_(std::move(narrowed)) {
        narrow(viable);
    }

    const Set& set() const { return set_; }
    // These five are for when no thread is at work.
    const Set& maybe() const { return maybe_; }
    const Set& sure() const { return sure_; }
    Set open() const { return (maybe_ - sure_) & asked_; }
    bool is_settled() const { return open().empty(); }
    // The steps of the proof log that gave the bounds.
    const std::vector<std::uint32_t>& grounds() const { return grounds_; }

    // Drops what is known, so that all of it will rest on facts.
    void require_proof() {
        maybe_ = set_;
        sure_ = {};
    }

    void narrow(const Set& possible) {
        maybe_ &= possible;
        INVARIANT(!maybe_.empty() && sure_.within(maybe_));
        if (maybe_.single()) sure_ = maybe_;  // every set has a winner
        narrowed_(maybe_);
    }

    void settle(const Set& winners) {
        narrow(winners);
        sure_ = winners;
    }

    // Most sets have one winner, and the first fact names them.
    void work_on(Search<W>& search) {
        for (int guess = -1;;) {
            std::unique_lock lock(mutex_);
            const Set undecided = open();
            const bool has_winner = !sure_.empty();
            lock.unlock();
            if (undecided.empty()) return;
            if (guess < 0 || !undecided.has(guess)) guess = undecided.first();
            if (has_winner) {
                const Fact<W> others = take(search.ask(set_, undecided, guess));
                if (!others.winners.meets(undecided)) continue;
                guess = (others.winners & undecided).first();
            }
            guess = take(search.ask(set_, Set::of(guess), guess)).leader;
        }
    }

    void ask_about(int q, Search<W>& search) { take(search.ask(set_, Set::of(q), -1)); }

private:
    Fact<W> take(const Fact<W>& fact) {
        std::lock_guard lock(mutex_);
        const Set winners = fact.winners & set_;
        const bool narrows = fact.only() && !maybe_.within(winners);
        const bool names = winners.single() && !winners.within(sure_);
        if (narrows || names) grounds_.push_back(fact.step);
        if (names) sure_ |= winners;
        if (narrows) narrow(winners);
        return fact;
    }

    const Set set_, asked_;
    Set maybe_, sure_;
    std::vector<std::uint32_t> grounds_;
    std::function<void(const Set&)> narrowed_;
    std::mutex mutex_;
};

}  // namespace stablevote
