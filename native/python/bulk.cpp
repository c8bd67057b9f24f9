// Work on whole arrays: conversion, tallying and many elections at once.
#include "io/tally.hpp"
#include "python/binding.hpp"
#include "sweep/many.hpp"

namespace stablevote {

namespace {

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

}  // namespace

void bind_bulk(nb::module_& module) {
    bind_for<std::int64_t>(module);
    bind_for<double>(module);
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
}

}  // namespace stablevote
