#include "tools/report/table.hpp"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <numeric>

#include "engine/platform/process.hpp"
#include "engine/platform/terminal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

using Widths = std::vector<std::size_t>;

constexpr std::size_t gap = 2;

std::size_t width_of(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::size_t total_of(const Widths& widths) {
  return std::accumulate(widths.begin(), widths.end(), gap * (widths.size() - 1));
}

/// Takes off the words that fit, and at least one.
std::string_view take_line(std::string_view& text, std::size_t length) {
  std::size_t end = text.size();
  while (width_of(text.substr(0, end)) > length &&
         text.rfind(' ', end - 1) != std::string_view::npos && text.rfind(' ', end - 1) > 0)
    end = text.rfind(' ', end - 1);
  const std::string_view line = text.substr(0, end);
  text = trim(text.substr(end));
  return line;
}

/// A short cell, such as "-61.3 dB", is not broken. Longer text may be, down to its longest word.
std::size_t least_width_of(const std::string& cell) {
  constexpr std::size_t short_cell = 16;
  std::size_t length = std::min(width_of(cell), short_cell);
  for (const std::string_view word : split(cell, " ")) length = std::max(length, width_of(word));
  return length;
}

std::string format_columns(const std::vector<Row>& rows, const Widths& columns,
                           const Widths& widths, const std::string& indent) {
  std::string text;
  for (const Row& row : rows) {
    std::vector<std::string_view> rest;
    for (const std::size_t column : columns)
      rest.push_back(column < row.size() ? row[column] : std::string_view());
    do {
      std::string line = indent;
      for (std::size_t i = 0; i < rest.size(); ++i) {
        const std::string_view part = take_line(rest[i], widths[i]);
        line.append(part).append(std::max(widths[i], width_of(part)) - width_of(part) + gap, ' ');
      }
      line = printable(line);
      text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    } while (std::ranges::any_of(rest, [](std::string_view part) { return !part.empty(); }));
  }
  return text;
}

}  // namespace

std::size_t output_width() {
  const std::string stated = platform::variable("COLUMNS");
  if (const long columns = std::strtol(stated.c_str(), nullptr, 10); columns > 0)
    return static_cast<std::size_t>(columns);
  const std::size_t columns = platform::terminal_width(stdout, 0);
  return columns > 0 ? columns : std::numeric_limits<std::size_t>::max();
}

std::string format_table(const std::vector<Row>& rows, const std::string& indent) {
  Widths most;
  Widths least;
  for (const Row& row : rows) {
    most.resize(std::max(most.size(), row.size()));
    least.resize(most.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      most[i] = std::max(most[i], width_of(row[i]));
      least[i] = std::max(least[i], least_width_of(row[i]));
    }
  }
  const std::size_t room = std::max(output_width(), indent.size() + 20) - indent.size();
  std::string text;
  for (std::size_t next = 1; !most.empty() && (next < most.size() || text.empty());) {
    Widths columns{0};
    for (std::size_t used = least[0];
         next < most.size() && (columns.size() == 1 || used + gap + least[next] <= room); ++next) {
      columns.push_back(next);
      used += gap + least[next];
    }
    Widths widths;
    for (const std::size_t column : columns) widths.push_back(most[column]);
    while (total_of(widths) > room) {  // the widest that can gives way
      const auto spare = [&](std::size_t i) {
        return widths[i] > least[columns[i]] ? widths[i] : 0;
      };
      std::size_t widest = 0;
      for (std::size_t i = 1; i < widths.size(); ++i)
        widest = spare(i) > spare(widest) ? i : widest;
      if (spare(widest) == 0) break;
      --widths[widest];
    }
    text += (text.empty() ? "" : "\n") + format_columns(rows, columns, widths, indent);
  }
  return text;
}

std::string format_markdown_table(const std::vector<Row>& rows) {
  std::string text;
  for (const Row& row : rows) {
    for (std::string cell : row) {
      replace_all(cell, "|", "\\|");
      text += "| " + cell + " ";
    }
    text += "|\n";
    if (&row != &rows.front()) continue;
    for (std::size_t i = 0; i < row.size(); ++i) text += "|---";
    text += "|\n";
  }
  return text;
}

}  // namespace tapegraph::tools
