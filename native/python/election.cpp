// The solver of one election.
#include "solver.hpp"

#include "graph/structure.hpp"
#include "python/binding.hpp"

namespace stablevote {

namespace {

Members checked(const Solver& solver, Members set) {
    std::sort(set.begin(), set.end());
    if (set.empty() || set.front() < 0 || set.back() >= solver.size() ||
        std::adjacent_find(set.begin(), set.end()) != set.end())
        throw std::invalid_argument("not a set of candidates");
    return set;
}

nb::dict counters(const Solver& solver) {
    const Counters& count = solver.meter().count;
    nb::dict all;
    all["evictions"] = count.evictions;
    all["smith_cuts"] = count.smith_cuts;
    all["non_survivors"] = count.non_survivors;
    all["range_bounds"] = count.range_bounds;
    all["narrowed_threats"] = count.narrowed_threats;
    all["outweighed_threats"] = count.outweighed_threats;
    all["reused_ranges"] = count.reused_ranges;
    all["neutral"] = count.neutral;
    all["clones"] = count.clones;
    all["twins"] = count.twins;
    all["separated_cores"] = count.separated_cores;
    return all;
}

}  // namespace

void bind_solver(nb::module_& module) {
    nb::class_<Solver> solver(module, "Solver");
    solver.def(
        "__init__",
        [](Solver* self, Array<const Margin, 2> cells, bool simple, int method, std::size_t memory,
           int threads, std::optional<Work> steps, bool eager, bool range_bound) {
            const int n = checked_size(cells.shape(0), cells.shape(1));
            new (self) Solver(Margins(n, {cells.data(), cells.data() + cells.size()}),
                              {simple ? Rule::ssv : Rule::sv, Method(method), memory, threads,
                               steps.value_or(unlimited), eager, range_bound});
        },
        "margins"_a, "simple"_a, "method"_a, "memory"_a, "threads"_a, "steps"_a.none(),
        "eager"_a = false, "range_bound"_a = true);
    solver.def("counters", counters);
    solver.def("defeats", [](const Solver& self, Members set, Array<bool, 2> found) {
        if (found.size() != set.size() * set.size())
            throw std::invalid_argument("the output has the wrong shape");
        run(INFINITY, nb::none(), [&](Control& control) {
            const std::vector<bool> defeated =
                defeats(self.margins().induced(checked(self, set)), control);
            std::copy(defeated.begin(), defeated.end(), found.data());
        });
    });
    solver.def(
        "solve",
        [](Solver& self, double seconds, nb::handle report) {
            Answer answer;
            run(seconds, report, [&](Control& control) { answer = self.solve(control); });
            const Meter& meter = self.meter();
            return nb::make_tuple(answer.decided, answer.possible, answer.smith, answer.undefeated,
                                  answer.method, meter.count.visited, meter.count.swept,
                                  self.steps());
        },
        "seconds"_a, "report"_a.none());
    solver.def(
        "winners",
        [](Solver& self, Members set, double seconds, nb::handle report) {
            std::optional<Members> found;
            run(seconds, report,
                [&](Control& control) { found = self.winners(checked(self, set), control); });
            return found;
        },
        "members"_a, "seconds"_a, "report"_a.none());
    solver.def(
        "elimination_order",
        [](Solver& self, int winner, Members set, double seconds, nb::handle report) {
            if (std::find(set.begin(), set.end(), winner) == set.end())
                throw std::invalid_argument("not a member");
            std::vector<int> order;
            run(seconds, report, [&](Control& control) {
                order = self.elimination_order(winner, checked(self, set), control);
            });
            return order;
        },
        "winner"_a, "members"_a, "seconds"_a, "report"_a.none());
}

}  // namespace stablevote
