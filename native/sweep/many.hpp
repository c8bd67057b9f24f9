// Many elections of one size, shared among threads.
#pragma once

#include <cmath>
#include <stdexcept>
#include <string>

#include "io/convert.hpp"
#include "solver.hpp"
#include "sweep/small.hpp"

namespace stablevote {

// Marks the winners of each election. Throws Stopped if interrupted.
template <class Number>
void solve_many(const Number* cells, std::size_t count, int n, Options options, bool* winners,
                Control& control) {
    const std::size_t area = std::size_t(n) * n;
    const bool small = n <= SmallSweep::max_size;
    const std::size_t stride = small ? SmallSweep::lanes : 1;
    const int threads =
        int(std::clamp<std::size_t>((count + stride - 1) / stride, 1, options.threads));
    options.memory /= threads;
    options.threads /= threads;

    std::atomic<std::size_t> next{0};
    std::atomic<bool> failed{false};
    control.run_parallel(threads, failed, [&] {
        std::vector<Margin> margins(area);
        auto load = [&](std::size_t i) {
            if (!to_margins(cells + i * area, n, margins.data()))
                throw std::invalid_argument("election " + std::to_string(i) +
                                            " is not a finite skew-symmetric matrix");
            return margins.data();
        };
        SmallSweep sweep(small ? n : 0, options.rule);
        for (std::size_t first; !failed && (first = next.fetch_add(stride)) < count;
             control.check()) {
            bool* marks = winners + first * n;
            if (small) {
                const int lanes = int(std::min(stride, count - first));
                for (int lane = 0; lane < lanes; ++lane) sweep.load(lane, load(first + lane));
                sweep.run();
                for (int lane = 0; lane < lanes; ++lane)
                    for (int a = 0; a < n; ++a) *marks++ = sweep.winners(lane) >> a & 1;
                continue;
            }
            load(first);
            Control own(INFINITY, control);
            const Answer answer = Solver(Margins(n, margins), options).solve(own);
            control.check();
            if (!answer.decided) throw std::bad_alloc();
            for (int a = 0; a < n; ++a) marks[a] = std::ranges::binary_search(answer.possible, a);
        }
    });
}

}  // namespace stablevote
