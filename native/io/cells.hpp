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
    using Entry = std::pair<const std::string_view, std::uint32_t>;
    static constexpr int slot_bits = 12;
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
                if (at < line_end)
                    end = std::min(text.substr(0, line_end).find(delimiter_, at), line_end);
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
        Entry*& recent = recent_[slot(text)];
        if (recent && recent->first == text) return recent->second;
        auto known = codes_.find(text);
        if (known == codes_.end()) {
            const auto fresh = std::uint32_t(texts.size());
            known = codes_.emplace(texts.emplace_back(text), fresh).first;
        }
        recent = &*known;
        return known->second;
    }

    // A few names fill most cells. A glance at a text's length and ends mostly tells them apart,
    // which spares hashing all of it.
    static std::size_t slot(std::string_view text) {
        if (text.empty()) return 0;
        const std::size_t size = text.size();
        std::uint64_t mixed = size;
        for (std::size_t at : {std::size_t(0), size / 2, size - 1 - (size > 1), size - 1})
            mixed = mixed << 8 | static_cast<unsigned char>(text[at]);
        return (mixed * 0x9E3779B97F4A7C15) >> (64 - slot_bits);
    }

    const char delimiter_;
    const std::vector<std::size_t> columns_;
    std::vector<Cell> cells_;
    std::string waiting_;  // the start of a row whose quote is still open
    std::unordered_map<std::string_view, std::uint32_t> codes_;
    std::vector<Entry*> recent_ = std::vector<Entry*>(1 << slot_bits);  // into `codes_`
};

}  // namespace stablevote
