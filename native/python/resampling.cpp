// Counting resampled ballots.
#include "python/binding.hpp"
#include "resampling/samples.hpp"

namespace stablevote {

void bind_resampling(nb::module_& module) {
    module.def(
        "solve_samples",
        [](Array<const std::uint16_t, 1> marks, Array<const std::int64_t, 1> starts,
           bool unranked_last, Array<const std::int64_t, 2> counts, bool simple,
           std::optional<Work> steps, std::size_t memory, int threads, double seconds,
           nb::handle report, Array<std::uint8_t, 1> outcomes, Array<bool, 2> possible) {
            const int n = checked_size(possible.shape(1), possible.shape(1));
            if (starts.size() != counts.shape(1) + 1 || outcomes.size() != counts.shape(0) ||
                outcomes.size() != possible.shape(0) || threads < 1)
                throw std::invalid_argument("the arrays do not match");
            const Ballots ballots{
                n, {marks.data(), marks.size()}, {starts.data(), starts.size()}, unranked_last};
            Options options;
            options.rule = simple ? Rule::ssv : Rule::sv;
            options.memory = memory;
            options.steps = std::min(steps.value_or(unlimited), unlimited);
            run(seconds, report, [&](Control& control) {
                solve_samples(ballots, counts.data(), options, threads,
                              {reinterpret_cast<Outcome*>(outcomes.data()), outcomes.size()},
                              possible.data(), control);
            });
        },
        "marks"_a, "starts"_a, "unranked_last"_a, "counts"_a, "simple"_a, "steps"_a.none(),
        "memory"_a, "threads"_a, "seconds"_a, "report"_a.none(), "outcomes"_a.noconvert(),
        "possible"_a.noconvert());
}

}  // namespace stablevote
