// The hot loop of reading a large table: numbers the different texts in some columns of a CSV file.
//
// It takes only regular rows, and reads them as Python's csv module does. On anything else it
// gives up, and that module reads the file or reports the fault.
#pragma once

#include <algorithm>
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

    // Appends the codes of the wanted cells. `text` ends at the end of a line, but may end inside
    // a quoted cell: that row then waits for the next call. False if a row is not regular.
    bool feed(std::string_view text, std::vector<std::uint32_t>& codes) {
        std::string joined;
        if (!waiting_.empty()) {
            joined.swap(waiting_);
            text = joined.append(text);
        }
        std::string_view last;
        while (!text.empty()) {
            bool filled = false;
            const std::size_t length = split(text, filled);
            if (length == irregular) return false;
            if (length == unclosed) break;
            if (filled) {
                last = text.substr(0, length);
                for (std::size_t column : columns_) codes.push_back(code(cells_.at(column)));
            }
            text.remove_prefix(std::min(length + 1, text.size()));
        }
        if (!last.empty()) last_line = last;
        waiting_ = text;
        return waiting_.size() <= longest_row;
    }

    bool finished() const { return waiting_.empty(); }

    std::deque<std::string> texts;  // by code
    std::string last_line;

private:
    struct Cell {
        std::string_view text;
        bool has_doubled_quotes = false;
    };
    static constexpr std::size_t longest_row = 4 << 20;  // so a stray quote costs little
    static constexpr std::size_t irregular = std::size_t(-1), unclosed = std::size_t(-2);

    // Splits the row that `text` starts with. Gives its length, without the end of the line.
    std::size_t split(std::string_view text, bool& filled) {
        std::size_t at = 0;
        std::size_t line_end = std::min(text.find('\n'), text.size());
        for (Cell& cell : cells_) {
            cell = {};
            if (at > line_end) continue;  // a short row is padded
            while (at < line_end && text[at] == ' ') ++at;
            std::size_t end = at;
            if (at < line_end && text[at] == '"') {
                for (end = at + 1;
                     (end = text.find('"', end)) != text.npos && text.substr(end, 2) == "\"\"";
                     end += 2)
                    cell.has_doubled_quotes = true;
                if (end == text.npos) return unclosed;
                if (end > line_end) line_end = std::min(text.find('\n', end), text.size());
                if (end + 1 < line_end && text[end + 1] != delimiter_) return irregular;
                cell.text = text.substr(at + 1, end++ - at - 1);
            } else {
                while (end < line_end && text[end] != delimiter_) ++end;
                cell.text = text.substr(at, end - at);
            }
            filled |= !cell.text.empty();
            at = end + 1;
        }
        return at > line_end && line_end <= longest_row ? line_end : irregular;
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
    std::string waiting_;  // the start of a row whose quote is still open
    std::unordered_map<std::string_view, std::uint32_t> codes_;
};

}  // namespace stablevote
