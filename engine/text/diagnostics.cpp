#include "engine/text/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

constexpr std::size_t most_messages = 100;

std::size_t characters(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

void locate(Diagnostic& diagnostic) {
  const Place& place = diagnostic.place;
  const std::string_view text = place.source->text;
  const std::size_t at = std::min(place.offset, text.size());
  const std::string_view before = text.substr(0, at);
  std::size_t begin = before.rfind('\n') + 1;  // npos + 1 is 0
  diagnostic.file = place.source->name;
  diagnostic.line = 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
  diagnostic.column = 1 + characters(before.substr(begin));

  constexpr std::size_t reach = 120;  // of a very long line, show this much on each side
  begin = std::max(begin, at - std::min(at, reach));
  std::size_t end = std::min({text.find('\n', at), text.size(), at + reach});
  while (begin < at && !starts_character(text[begin])) ++begin;
  while (end < text.size() && !starts_character(text[end])) ++end;

  const std::string line = printable(text.substr(begin, end - begin));
  const std::size_t width = characters(text.substr(at, std::min(place.length, end - at)));
  diagnostic.excerpt = fmt::format("{:5} | {}\n      | {}^{}\n", diagnostic.line, line,
                                   std::string(characters(before.substr(begin)), ' '),
                                   std::string(std::max<std::size_t>(width, 1) - 1, '~'));
}

}  // namespace

Diagnostic::Diagnostic(Severity how_bad, const std::string& text, Place where, Code kind)
    : severity(how_bad),
      code(kind),
      message(text.substr(0, text.find("; "))),
      place(std::move(where)) {
  if (message.size() < text.size()) suggestion = text.substr(message.size() + 2);
  if (place.source) locate(*this);
}

void add_new(std::vector<Diagnostic>& all, const std::vector<Diagnostic>& more) {
  for (const Diagnostic& each : more) {
    const auto is_same = [&](const Diagnostic& known) { return known.text() == each.text(); };
    if (std::ranges::none_of(all, is_same)) all.push_back(each);
  }
}

std::string_view Diagnostic::severity_name() const {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "note";
}

std::string Diagnostic::text(bool coloured) const {
  const std::string where =
      file.empty() ? "tapegraph" : fmt::format("{}:{}:{}", file, line, column);
  if (coloured) {
    constexpr std::array colours{36, 35, 31};  // cyan, magenta and red
    const int colour = colours[static_cast<std::size_t>(severity)];
    const std::size_t marker = std::min(excerpt.rfind('^'), excerpt.size());
    return fmt::format("\033[1m{}: \033[{}m{}:\033[0m {}\n{}\033[{}m{}\033[0m", where, colour,
                       severity_name(), full_message(), excerpt.substr(0, marker), colour,
                       excerpt.substr(marker));
  }
  return fmt::format("{}: {}: {}\n{}", where, severity_name(), full_message(), excerpt);
}

void Diagnostics::error(const Place& place, const std::string& text, Code code) {
  blamed_.insert(place.source.get());
  if (!full()) add({Diagnostic::Severity::error, text, place, code});
}

void Diagnostics::warn(const Place& place, const std::string& text, Code code) {
  if (warnings_ < most_messages) add({Diagnostic::Severity::warning, text, place, code});
}

void Diagnostics::note(const Place& place, const std::string& text, Code code) {
  const bool known = std::any_of(all_.begin(), all_.end(), [&](const Diagnostic& other) {
    return other.full_message() == text;
  });
  if (!known && all_.size() < most_messages) add({Diagnostic::Severity::note, text, place, code});
}

bool Diagnostics::full() const { return errors_ >= most_messages; }

void Diagnostics::add(Diagnostic diagnostic) {
  const auto key = [](const Diagnostic& d) {
    return std::tie(d.line, d.column, d.file, d.message, d.suggestion);
  };
  for (const Diagnostic& other : all_) {
    if (key(other) == key(diagnostic)) return;  // a sub-graph that is used twice
  }
  if (diagnostic.severity == Diagnostic::Severity::error) ++errors_;
  if (diagnostic.severity == Diagnostic::Severity::warning) ++warnings_;
  all_.push_back(std::move(diagnostic));
}

SourcePtr or_report(const Result<SourcePtr>& source, std::string_view name,
                    Diagnostics& diagnostics, const Place& place) {
  if (!source)
    diagnostics.error(place, fmt::format("cannot read {}: {}", quote(name), source.reason()),
                      Code::file);
  return *source;
}

std::vector<Diagnostic> Diagnostics::sorted() const {
  std::map<std::string, std::size_t> file_order;
  for (const Diagnostic& diagnostic : all_) file_order.emplace(diagnostic.file, file_order.size());
  std::vector<Diagnostic> result = all_;
  std::stable_sort(result.begin(), result.end(), [&](const Diagnostic& a, const Diagnostic& b) {
    return std::tie(file_order[a.file], a.line, a.column) <
           std::tie(file_order[b.file], b.line, b.column);
  });
  if (full())
    result.push_back(tapegraph::error(fmt::format("stopped after {} errors", most_messages)));
  return result;
}

}  // namespace tapegraph
