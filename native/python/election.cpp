// The solver of one election, and the types of its answers.
#include <nanobind/stl/map.h>

#include "graph/structure.hpp"
#include "python/binding.hpp"
#include "solver.hpp"

namespace stablevote {

namespace {

// Remembers what ended the latest call.
struct BoundSolver : Solver {
    using Solver::Solver;

    template <class Job>
    auto call(double seconds, nb::handle report, Job job) {
        std::invoke_result_t<Job, Control&> result;
        run(seconds, report, [&](Control& control) {
            result = job(control);
            stopped_by = control.stopped_by();
        });
        return result;
    }

    Limit stopped_by = Limit::none;
};

Members checked(const Solver& solver, Members set) {
    std::sort(set.begin(), set.end());
    if (set.empty() || set.front() < 0 || set.back() >= solver.size() ||
        std::adjacent_find(set.begin(), set.end()) != set.end())
        throw std::invalid_argument("not a set of candidates");
    return set;
}

// Least significant first.
nb::bytes as_bytes(const std::vector<std::uint64_t>& words) {
    std::string bytes;
    for (std::uint64_t word : words)
        for (int shift = 0; shift < 64; shift += 8) bytes.push_back(char(word >> shift));
    return nb::bytes(bytes.data(), bytes.size());
}

void bind_enums(nb::module_& module) {
    nb::enum_<Rule>(module, "Rule").value("sv", Rule::sv).value("ssv", Rule::ssv);
    nb::enum_<Method>(module, "Method")
        .value("auto", Method::automatic)
        .value("search", Method::search)
        .value("sweep", Method::sweep);
    nb::enum_<Means>(module, "Means")
        .value("condorcet", Means::condorcet)
        .value("viable", Means::viable)
        .value("search", Means::search)
        .value("sweep", Means::sweep);
    nb::enum_<Limit>(module, "Limit")
        .value("none", Limit::none)
        .value("time", Limit::time)
        .value("memory", Limit::memory)
        .value("steps", Limit::steps)
        .value("interrupt", Limit::interrupt);
    nb::enum_<Claim>(module, "Claim").value("only", Claim::only).value("some", Claim::some);
    nb::enum_<Inference>(module, "Inference")
        .value("leaf", Inference::leaf)
        .value("guard", Inference::guard)
        .value("grow", Inference::grow)
        .value("split", Inference::split);
}

void bind_results(nb::module_& module) {
    nb::class_<Answer>(module, "Answer")
        .def_ro("decided", &Answer::decided)
        .def_ro("possible", &Answer::possible)
        .def_ro("smith", &Answer::smith)
        .def_ro("undefeated", &Answer::undefeated)
        .def_ro("means", &Answer::means);
    nb::class_<Step>(module, "Step")
        .def_ro("rule", &Step::rule)
        .def_ro("claim", &Step::claim)
        .def_ro("pivot", &Step::pivot)
        .def_ro("uses", &Step::uses)
        .def_prop_ro("members", [](const Step& step) { return as_bytes(step.set); })
        .def_prop_ro("zone", [](const Step& step) { return as_bytes(step.zone); })
        .def_prop_ro("winners", [](const Step& step) { return as_bytes(step.winners); });
    nb::class_<Proof>(module, "Proof")
        .def_ro("winners", &Proof::winners)
        .def_ro("steps", &Proof::steps)
        .def_ro("conclusion", &Proof::conclusion);
}

void bind_effort(nb::class_<BoundSolver>& solver) {
    solver.def_prop_ro("steps", [](const BoundSolver& self) { return self.effort().steps; });
    solver.def_prop_ro("visited",
                       [](const BoundSolver& self) { return self.effort()[Event::visited]; });
    solver.def_prop_ro("swept",
                       [](const BoundSolver& self) { return self.effort()[Event::swept]; });
    solver.def("events", [](const BoundSolver& self) {
        std::map<std::string, std::uint64_t> counts;
        for (std::size_t i = 0; i < event_names.size(); ++i)
            counts[event_names[i]] = self.effort().events[i];
        return counts;
    });
}

}  // namespace

void bind_solver(nb::module_& module) {
    bind_enums(module);
    bind_results(module);
    nb::class_<BoundSolver> solver(module, "Solver");
    bind_effort(solver);
    solver.def(
        "__init__",
        [](BoundSolver* self, Array<const Margin, 2> cells, Rule rule, Method method,
           std::size_t memory, int threads, std::optional<Work> steps, bool eager) {
            const int n = checked_size(cells.shape(0), cells.shape(1));
            const Options options{rule,
                                  method,
                                  memory,
                                  std::max(threads, 1),
                                  std::min(steps.value_or(unlimited), unlimited),
                                  eager ? tuning::eager : tuning::Thresholds{}};
            new (self)
                BoundSolver(Margins(n, {cells.data(), cells.data() + cells.size()}), options);
        },
        "margins"_a, "rule"_a, "method"_a, "memory"_a, "threads"_a, "steps"_a.none(),
        "eager"_a = false);
    solver.def_ro("stopped_by", &BoundSolver::stopped_by);
    solver.def("answer", [](const BoundSolver& self) { return self.answer(); });
    solver.def("defeats", [](const BoundSolver& self, Members set, Array<bool, 2> found) {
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
        [](BoundSolver& self, double seconds, nb::handle report) {
            return self.call(seconds, report,
                             [&](Control& control) { return self.solve(control); });
        },
        "seconds"_a, "report"_a.none());
    solver.def(
        "winners",
        [](BoundSolver& self, Members set, double seconds, nb::handle report) {
            return self.call(seconds, report, [&](Control& control) {
                return self.winners(checked(self, set), control);
            });
        },
        "members"_a, "seconds"_a, "report"_a.none());
    solver.def(
        "elimination_order",
        [](BoundSolver& self, int winner, Members set, double seconds, nb::handle report) {
            if (std::find(set.begin(), set.end(), winner) == set.end())
                throw std::invalid_argument("not a member");
            return self.call(seconds, report, [&](Control& control) {
                return self.elimination_order(winner, checked(self, set), control);
            });
        },
        "winner"_a, "members"_a, "seconds"_a, "report"_a.none());
    solver.def(
        "proof",
        [](BoundSolver& self, std::size_t most_steps, double seconds, nb::handle report) {
            return self.call(seconds, report,
                             [&](Control& control) { return self.proof(most_steps, control); });
        },
        "most_steps"_a, "seconds"_a, "report"_a.none());
}

}  // namespace stablevote
