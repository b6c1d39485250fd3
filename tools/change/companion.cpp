#include "tools/change/companion.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/errors.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::array<std::string_view, 3> kind_words{"value", "node", "wire"};
constexpr std::string_view before_written = "  # ";
constexpr double lowest_octave = 31.25;  // Hz

/// The text before the first `separator`, and that after it.
std::pair<std::string_view, std::string_view> halves(std::string_view text,
                                                     std::string_view separator) {
  const std::size_t at = std::min(text.find(separator), text.size());
  return {trim(text.substr(0, at)),
          trim(text.substr(std::min(at + separator.size(), text.size())))};
}

class CompanionReader {
 public:
  /// Returns whether the line could be read.
  bool take(std::string_view line) {
    const auto [head, rest] = halves(line, ":");
    const auto [word, name] = halves(head, " ");
    if (const auto* kind = std::ranges::find(kind_words, word); kind != kind_words.end()) {
      const auto [text, written] = halves(rest, before_written);
      found.entries.push_back({{static_cast<Statement::Kind>(kind - kind_words.begin()),
                                std::string(name),
                                std::string(text),
                                {},
                                std::string(written)},
                               {}});
      // A merge of two branches can leave both their lines, and either might be the true one.
      return !name.empty() && stated_.try_emplace({word, name}, rest).first->second == rest;
    }
    if (word == "output" || word == "silence") {
      const std::size_t colon = line.rfind(':');  // a name may have one
      const std::optional<Fingerprint> print = Fingerprint::read(trim(line.substr(colon + 1)));
      if (print)
        (word == "silence"
             ? found.silence
             : found.outputs[std::string(halves(line.substr(0, colon), " ").second)]) = *print;
      return print.has_value();
    }
    if (word == "noise") return take_noise(rest);
    if (word == "lines") {
      for (const std::string_view item : split(rest, ",")) {
        const auto [what, number] = halves(item, "@");
        places[what] = fmt::format("{}:{}", name.substr(0, 255), number);
      }
      return true;
    }
    for (const auto& [key, field] : {std::pair{"version", &found.maker},
                                     {"processor", &found.processor},
                                     {"case", &found.case_name},
                                     {"golden", &found.checksum}}) {
      if (head != key) continue;
      *field = rest;
      return true;
    }
    return line.empty() || line.starts_with('#');
  }

  Companion found;
  std::map<std::string_view, std::string> places;

 private:
  bool take_noise(std::string_view levels) {
    found.noise.clear();
    for (const std::string_view word : split(levels, " ")) {
      const Result<Quantity> level = parse_quantity(word);
      if (!level || std::abs(level->number) > 1000 || found.noise.size() > 16) return false;
      found.noise.push_back(
          {lowest_octave * std::exp2(found.noise.size()), std::pow(10, level->number / 10)});
    }
    return true;
  }

  /// By kind and name.
  std::map<std::pair<std::string_view, std::string_view>, std::string_view> stated_;
};

}  // namespace

std::string Companion::text() const {
  std::string text = fmt::format(
      "{}{}\n# Written by 'tapegraph test --update'. With it, a failed case says what changed.\n"
      "version: {}\nprocessor: {}\ncase: {}\ngolden: {}\n",
      heading, version, maker, processor, printable(case_name), checksum);
  // The line numbers stand apart, since one new line in a graph moves them all.
  std::map<std::string, std::string> lines;
  for (const auto kind : {Statement::Kind::node, Statement::Kind::wire, Statement::Kind::value}) {
    text += "\n";
    for (const auto& [each, where] : entries) {
      if (each.kind != kind) continue;
      text += fmt::format("{} {}{}{}{}{}\n", kind_words[static_cast<std::size_t>(kind)], each.name,
                          each.text.empty() ? "" : ": ", each.text,
                          each.written.empty() ? "" : before_written, each.written);
      const std::size_t colon = where.rfind(':');
      if (kind == Statement::Kind::value || colon == std::string::npos) continue;
      std::string file =
          printable(std::filesystem::path(where.substr(0, colon)).filename().string());
      std::ranges::replace(file, ':', '_');
      lines[file] += fmt::format("{}{} @{}", lines[file].empty() ? "" : ", ", each.name,
                                 where.substr(colon + 1));
    }
  }
  text += "\n";
  for (const auto& [file, list] : lines) text += fmt::format("lines {}: {}\n", file, list);
  text += "\nnoise:";
  for (const Point& band : noise) text += fmt::format(" {:.2f}", power_db(band.y));
  text += "\nsilence: " + silence.text() + "\n";
  for (const auto& [name, print] : outputs)
    text += fmt::format("output {}: {}\n", name, print.text());
  return text;
}

Companion Companion::read(const Source& source) {
  const auto fail = [&](std::size_t line, const std::string& why) {
    throw FileError(fmt::format("{}:{}: {}", printable(source.name), line, why));
  };
  CompanionReader reader;
  std::size_t number = 0;
  for (const std::string_view line : split(source.text, "\n")) {
    ++number;
    if (number > 1) {
      if (!reader.take(line)) fail(number, "cannot read " + quote(line));
    } else if (!line.starts_with(heading)) {
      fail(1, "it is no companion of a golden file");
    } else if (line.substr(heading.size()) != std::to_string(version)) {
      fail(1, fmt::format("its version is {}, and this tapegraph reads {}",
                          quote(line.substr(heading.size())), version));
    }
  }
  if (reader.found.outputs.empty()) fail(1, "it ends before the fingerprints");
  for (auto& [statement, where] : reader.found.entries) {
    if (const auto place = reader.places.find(statement.name);
        place != reader.places.end() && statement.kind != Statement::Kind::value)
      where = place->second;
  }
  return std::move(reader.found);
}

}  // namespace tapegraph::tools
