// One election counted many times, each time with other counts of its distinct ballots.
#pragma once

#include <cmath>

#include "io/convert.hpp"
#include "io/tally.hpp"
#include "solver.hpp"

namespace stablevote {

// The layout is described in election/marks.py.
struct Ballots {
    int candidates;
    std::span<const std::uint16_t> marks;
    std::span<const std::int64_t> starts;
    bool unranked_last;

    std::size_t size() const { return starts.size() - 1; }
};

// As resampling/sampling.py numbers them.
enum class Outcome : std::uint8_t { unfinished, decided, undecided };

inline Margins margins_of(const Ballots& ballots, const std::int64_t* counts, Control& control) {
    const std::size_t n = ballots.candidates;
    std::vector<std::int64_t> cells(n * n), ranked(n);
    tally(ballots.marks, ballots.starts.data(), {counts, ballots.size()}, int(n), cells.data(),
          ranked.data(), control);
    for (std::size_t a = 0; a < n; ++a)
        for (std::size_t b = 0; b < a; ++b) {
            std::int64_t margin = cells[a * n + b] - cells[b * n + a];
            // Ballots that rank both cancel here, which leaves those that rank just one.
            if (ballots.unranked_last) margin += ranked[a] - ranked[b];
            cells[a * n + b] = margin;
            cells[b * n + a] = -margin;
        }
    std::vector<Margin> margins(n * n);
    to_margins(cells.data(), n, margins.data());
    return {int(n), std::move(margins)};
}

// Solves a sample for each row of `counts`, and marks in that row of `possible` who wins or still
// might. Each gets `options` whole and one thread, so no outcome depends on `threads`. A stop of
// `control` throws Stopped, and leaves the samples under way unfinished rather than undecided.
inline void solve_samples(const Ballots& ballots, const std::int64_t* counts, Options options,
                          int threads, std::span<Outcome> outcomes, bool* possible,
                          Control& control) {
    options.threads = 1;
    std::atomic<std::size_t> next{0};
    std::atomic<bool> failed{false};
    control.run_parallel(int(std::clamp<std::size_t>(outcomes.size(), 1, threads)), failed, [&] {
        for (std::size_t i; !failed && (i = next++) < outcomes.size();) {
            Control own(INFINITY, control);
            const Answer answer =
                Solver(margins_of(ballots, counts + i * ballots.size(), own), options).solve(own);
            control.check();
            for (int a : answer.possible) possible[i * ballots.candidates + a] = true;
            outcomes[i] = answer.decided ? Outcome::decided : Outcome::undecided;
        }
    });
}

}  // namespace stablevote
