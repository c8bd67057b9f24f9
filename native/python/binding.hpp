// What the files of the module stablevote._native share. Its types are in _native.pyi.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "graph/margins.hpp"
#include "run/control.hpp"

namespace stablevote {

namespace nb = nanobind;
using namespace nb::literals;

void bind_bulk(nb::module_& module);
void bind_cells(nb::module_& module);
void bind_resampling(nb::module_& module);
void bind_solver(nb::module_& module);
void bind_sweep(nb::module_& module);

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
                report(progress.done.load(), progress.total.load());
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

inline int checked_size(std::size_t rows, std::size_t columns) {
    if (rows != columns || rows == 0 || rows > max_candidates)
        throw std::invalid_argument("not a margin matrix");
    return int(rows);
}

}  // namespace stablevote
