// The hot loop of reading a large table: numbers the different texts in some columns of a CSV file.
//
// It takes only regular lines, and reads them as Python's csv module does. On anything else it
// gives up, and that module reads the file or reports the fault.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace stablevote {

class CellCoder {
public:
    CellCoder(char delimiter, std::size_t width, std::vector<std::size_t> columns)
        : delimiter_(delimiter), columns_(std::move(columns)), cells_(width) {}

    // Appends the codes of the wanted cells of whole lines. False if a line is not regular.
    bool feed(std::string_view text, std::vector<std::uint32_t>& codes) {
        while (!text.empty()) {
            const std::string_view line = text.substr(0, text.find('\n'));
            text.remove_prefix(std::min(line.size() + 1, text.size()));
            bool filled = false;
            if (line.size() > longest_line || !split(line, filled)) return false;
            if (!filled) continue;
            last_line = line;
            for (std::size_t column : columns_) codes.push_back(code(cells_.at(column)));
        }
        return true;
    }

    std::deque<std::string> texts;  // by code
    std::string last_line;

private:
    struct Cell {
        std::string_view text;
        bool has_doubled_quotes = false;
    };
    static constexpr std::size_t longest_line = 131072;  // the csv module's limit for a cell

    bool split(std::string_view line, bool& filled) {
        std::size_t at = 0;
        for (Cell& cell : cells_) {
            cell = {};
            if (at > line.size()) continue;  // a short row is padded
            while (at < line.size() && line[at] == ' ') ++at;
            std::size_t end = at;
            if (at < line.size() && line[at] == '"') {
                for (end = at + 1;
                     (end = line.find('"', end)) != line.npos && line.substr(end, 2) == "\"\"";
                     end += 2)
                    cell.has_doubled_quotes = true;
                if (end == line.npos || (end + 1 < line.size() && line[end + 1] != delimiter_))
                    return false;
                cell.text = line.substr(at + 1, end++ - at - 1);
            } else {
                while (end < line.size() && line[end] != delimiter_) ++end;
                cell.text = line.substr(at, end - at);
            }
            filled |= !cell.text.empty();
            at = end + 1;
        }
        return at > line.size();
    }

    std::uint32_t code(const Cell& cell) {
        std::string_view text = cell.text;
        std::string single;
        if (cell.has_doubled_quotes) {
            for (std::size_t i = 0; i < text.size(); i += 1 + (text[i] == '"')) single += text[i];
            text = single;
        }
        if (const auto known = codes_.find(text); known != codes_.end()) return known->second;
        const auto fresh = std::uint32_t(texts.size());
        return codes_[texts.emplace_back(text)] = fresh;
    }

    const char delimiter_;
    const std::vector<std::size_t> columns_;
    std::vector<Cell> cells_;
    std::unordered_map<std::string_view, std::uint32_t> codes_;
};

}  // namespace stablevote
