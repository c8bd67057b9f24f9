// The module stablevote._native. Its types are in src/stablevote/_native.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "cells.hpp"
#include "many.hpp"
#include "structure.hpp"
#include "sweep.hpp"
#include "tally.hpp"

namespace nb = nanobind;
using namespace nb::literals;
using namespace stablevote;

namespace {

template <class Number, int dimensions>
using Array = nb::ndarray<Number, nb::ndim<dimensions>, nb::c_contig, nb::device::cpu>;

// Runs `job` without the GIL. Ctrl-C, or an exception in `report`, stops it and is raised here.
template <class Job>
void run(double seconds, nb::handle report, Job job) {
    std::optional<nb::python_error> failure;
    Control control(seconds, [&](const Progress& progress) {
        nb::gil_scoped_acquire gil;
        try {
            if (PyErr_CheckSignals()) throw nb::python_error();
            if (!report.is_none())
                report(progress.done.load(), progress.total.load(), progress.possible.load());
        } catch (nb::python_error& error) {
            failure.emplace(std::move(error));
        }
        return !failure;
    });
    try {
        nb::gil_scoped_release released;
        job(control);
    } catch (const Stopped&) {
    }
    if (failure) throw std::move(*failure);
}

Members checked(const Solver& solver, Members set) {
    std::sort(set.begin(), set.end());
    if (set.empty() || set.front() < 0 || set.back() >= solver.size() ||
        std::adjacent_find(set.begin(), set.end()) != set.end())
        throw std::invalid_argument("not a set of candidates");
    return set;
}

int checked_size(std::size_t rows, std::size_t columns) {
    if (rows != columns || rows == 0 || rows > max_candidates)
        throw std::invalid_argument("not a margin matrix");
    return int(rows);
}

template <class Number>
void bind_for(nb::module_& module) {
    module.def(
        "to_margins",
        [](Array<const Number, 2> cells, Array<Margin, 2> margins) {
            const int n = checked_size(cells.shape(0), cells.shape(1));
            if (margins.size() != cells.size())
                throw std::invalid_argument("the output has the wrong shape");
            nb::gil_scoped_release released;
            return to_margins(cells.data(), n, margins.data());
        },
        "cells"_a.noconvert(), "margins"_a.noconvert());
    module.def(
        "solve_many",
        [](Array<const Number, 3> cells, bool simple, std::size_t memory, int threads,
           Array<bool, 2> winners) {
            const int n = checked_size(cells.shape(1), cells.shape(2));
            if (winners.size() != cells.shape(0) * n)
                throw std::invalid_argument("the output has the wrong shape");
            run(INFINITY, nb::none(), [&](Control& control) {
                const Options options{simple ? Rule::ssv : Rule::sv, Method::automatic, memory,
                                      threads};
                solve_many(cells.data(), cells.shape(0), n, options, winners.data(), control);
            });
        },
        "margins"_a.noconvert(), "simple"_a, "memory"_a, "threads"_a, "winners"_a.noconvert());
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

NB_MODULE(_native, module) {
    bind_for<std::int64_t>(module);
    bind_for<double>(module);
    module.def("available_kernels", available_kernels);
    module.def("chosen_kernel", chosen_kernel);
    module.def("tally", [](Array<const std::uint16_t, 1> marks, Array<const std::int64_t, 1> starts,
                           Array<const std::int64_t, 1> weights, Array<std::int64_t, 2> support,
                           Array<std::int64_t, 1> ranked) {
        const int n = checked_size(support.shape(0), support.shape(1));
        if (starts.size() != weights.size() + 1 || ranked.size() != std::size_t(n))
            throw std::invalid_argument("the arrays do not match");
        run(INFINITY, nb::none(), [&](Control& control) {
            tally({marks.data(), marks.size()}, starts.data(), {weights.data(), weights.size()}, n,
                  support.data(), ranked.data(), control);
        });
    });

    nb::class_<CellCoder>(module, "CellCoder")
        .def(nb::init<char, std::size_t, std::vector<std::size_t>>())
        .def("feed",
             [](CellCoder& self, std::string_view text) -> std::optional<nb::bytes> {
                 std::vector<std::uint32_t> codes;
                 if (!self.feed(text, codes)) return std::nullopt;
                 return nb::bytes(codes.data(), codes.size() * sizeof(codes[0]));
             })
        .def(
            "texts",
            [](const CellCoder& self) { return std::vector(self.texts.begin(), self.texts.end()); })
        .def_ro("last_line", &CellCoder::last_line);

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
