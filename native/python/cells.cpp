// The coder of CSV cells.
#include "io/cells.hpp"

#include "python/binding.hpp"

namespace stablevote {

void bind_cells(nb::module_& module) {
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
        .def_prop_ro("finished", &CellCoder::finished)
        .def_ro("last_line", &CellCoder::last_line);
}

}  // namespace stablevote
