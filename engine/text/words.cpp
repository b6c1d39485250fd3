#include "engine/text/words.hpp"

#include <algorithm>
#include <array>

namespace tapegraph {
namespace {

constexpr std::size_t longest_word = 60;
constexpr std::size_t longest_list = 12;

/// Insertions, deletions, substitutions and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::array<std::array<std::size_t, longest_word + 1>, 3> rows{};
  for (std::size_t j = 0; j <= b.size(); ++j) rows[0][j] = j;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i + 2) % 3];
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
      }
    }
  }
  return rows[a.size() % 3][b.size()];
}

std::string_view closest(std::string_view word, std::span<const std::string_view> known) {
  constexpr std::size_t most_candidates = 500;  // keeps a file of many errors quick
  if (word.size() > longest_word) return {};
  const std::string typed = lower(word);
  const std::size_t far = std::max<std::size_t>(1, typed.size() / 3) + 1;
  std::string_view best;
  std::size_t best_distance = far + 1;
  for (const std::string_view candidate : known.first(std::min(known.size(), most_candidates))) {
    if (candidate.size() > longest_word) continue;
    const std::string other = lower(candidate);
    std::size_t distance = edit_distance(typed, other);
    if (distance >= far) {
      const bool part = typed.size() >= 3 && other.find(typed) != std::string::npos;
      distance = part ? far : far + 1;
    }
    if (distance < best_distance) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blank);
  if (first == std::string_view::npos) return text.substr(text.size());
  return text.substr(first, text.find_last_not_of(blank) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> parts;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    parts.push_back(trim(text.substr(begin, end - begin)));
    begin = end + separator.size();
  }
  return parts;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::size_t at = text.find(from);
  if (at == std::string::npos) return;
  std::string result;
  std::size_t done = 0;
  for (; at != std::string::npos; at = text.find(from, done)) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  text = result.append(text, done);
}

std::string printable(std::string_view text) {
  std::string result(text);
  std::replace_if(
      result.begin(), result.end(), [](unsigned char byte) { return byte < ' ' || byte == 0x7F; },
      ' ');
  return result;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 200);
  while (length < text.size() && !starts_character(text[length])) ++length;
  return std::string("'")
      .append(printable(text.substr(0, length)))
      .append(length < text.size() ? "...'" : "'");
}

std::string counted(std::size_t count, std::string_view thing) {
  return std::to_string(count).append(" ").append(thing).append(count == 1 ? "" : "s");
}

std::string list_of(std::span<const std::string_view> words, std::string_view last) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0 && i + 1 < words.size()) result += ", ";
    if (i > 0 && i + 1 == words.size()) result.append(" ").append(last).append(" ");
    result += words[i];
  }
  return result;
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
  const std::string_view best = closest(word, known);
  if (!best.empty()) return "; did you mean " + quote(best) + "?";
  if (known.empty() || known.size() > longest_list) return {};
  return "; expected " + list_of(known);
}

}  // namespace tapegraph
