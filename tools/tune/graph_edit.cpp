#include "tools/tune/graph_edit.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// Where a value's own text starts, after any anchor.
std::size_t start_of(std::string_view text, const Yaml& value) {
  const std::size_t at = value.place.offset;
  return text[at] != '&' ? at : text.find_first_not_of(" \n", text.find_first_of(" \n", at));
}

/// The closing bracket of the one at `open`.
std::size_t close_of(std::string_view text, std::size_t open) {
  int depth = 0;
  for (std::size_t at = open; at < text.size(); ++at) {
    const bool starts_word = at > open && std::string_view(" \n{[,").find(text[at - 1]) != nowhere;
    if (starts_word && (text[at] == '"' || text[at] == '\'' || text[at] == '#')) {
      at = std::min(text.find(text[at] == '#' ? '\n' : text[at], at + 1), text.size());
    } else if (text[at] == '{' || text[at] == '[') {
      ++depth;
    } else if ((text[at] == '}' || text[at] == ']') && --depth == 0) {
      return at;
    }
  }
  return text.size();
}

std::size_t column_of(std::string_view text, std::size_t at) {
  return at - (text.rfind('\n', at) + 1);
}

/// The end of the last line of the block that starts there.
std::size_t end_of_block(std::string_view text, std::size_t start) {
  std::size_t end = std::min(text.find('\n', start), text.size());
  for (std::size_t at = end; (at = text.find_first_not_of(" \n", at)) != nowhere;) {
    const bool is_comment = text[at] == '#';
    if (!is_comment && column_of(text, at) < column_of(text, start)) break;
    at = std::min(text.find('\n', at), text.size());
    if (!is_comment) end = at;
  }
  return end;
}

std::size_t end_of(std::string_view text, const Yaml& value) {
  if (value.kind == Yaml::Kind::scalar) return value.place.offset + value.place.length;
  const std::size_t start = start_of(text, value);
  return text[start] == '{' || text[start] == '[' ? close_of(text, start) + 1
                                                  : end_of_block(text, start);
}

/// An entry that is merged in from elsewhere is not the map's own.
const Yaml* own_value(const Yaml& map, std::string_view key) {
  const YamlEntry* entry = map.find(key);
  return entry != nullptr && entry->place.offset >= map.place.offset ? entry->value.get() : nullptr;
}

/// Sets the value under that path of keys. The maps on the way are made if they are missing.
std::string with_value(std::string text, const Yaml& map, std::span<const std::string> path,
                       const std::string& value) {
  if (const Yaml* old = own_value(map, path[0])) {
    if (path.size() > 1 && old->kind == Yaml::Kind::map)
      return with_value(text, *old, path.subspan(1), value);
    const std::size_t start = start_of(text, *old);
    return text.replace(start, end_of(text, *old) - start, value);
  }
  const std::size_t start = start_of(text, map);
  const bool is_flow = text[start] == '{';
  const std::string indent = "\n" + std::string(column_of(text, start), ' ');
  const bool is_section = !is_flow && indent.size() == 1 && path.size() > 1;
  std::string entry = value;
  for (std::size_t i = path.size() - 1; i > 0; --i)
    entry = i == 1 && is_section ? fmt::format("\n  {}: {}", path[i], entry)
                                 : fmt::format("{{{}: {}}}", path[i], entry);
  entry = path[0] + (is_section ? ":" : ": ") + entry;
  if (!is_flow)
    return text.insert(end_of_block(text, start), (is_section ? "\n" : "") + indent + entry);
  const std::size_t last = text.find_last_not_of(" \n", close_of(text, start) - 1);
  return text.insert(last + 1, (text[last] == '{' ? "" : text[last] == ',' ? " " : ", ") + entry);
}

std::string with_setting(const std::string& name, const std::string& text, const Setting& setting) {
  Diagnostics unused;
  const YamlPtr root = parse_yaml(std::make_shared<Source>(Source{name, text}), unused);
  if (!root || root->kind != Yaml::Kind::map) return text;
  if (const std::size_t dot = setting.name.find('.'); dot != nowhere) {
    const std::array<std::string, 3> path{"nodes", setting.name.substr(0, dot),
                                          setting.name.substr(dot + 1)};
    return with_value(text, *root, path, setting.value);
  }
  const std::array<std::string, 3> path{"params", setting.name, "default"};
  const Yaml* params = own_value(*root, "params");
  if (params != nullptr && own_value(*params, setting.name) != nullptr)
    return with_value(text, *root, path, setting.value);
  return with_value(
      text, *root, std::span(path).first(2),
      fmt::format("{{from: {}, default: {}}}", text_of(*root, "extends", unused), setting.value));
}

/// Every value of every node.
std::vector<std::string> values_of(const Compiled& compiled) {
  std::vector<std::string> values;
  if (!compiled.plan) return values;
  for (const Outline::Node& node : compiled.plan->outline().nodes) {
    for (const Outline::Setting& setting : node.settings)
      values.push_back(fmt::format("{}.{}={}", node.id, setting.name, setting.describe()));
  }
  return values;
}

}  // namespace

std::string graph_with(const Patch& patch, const Target& target, const Settings& settings,
                       const std::string& preset) {
  const std::string path = patch.sources.resolve(patch.graph, {});
  const Result<SourcePtr> source = patch.sources.read(path);
  if (!source) throw FileError(source.reason());
  std::string text = (*source)->text;
  for (const Setting& setting : settings) text = with_setting(path, text, setting);

  Patch edited = patch;
  edited.sources.put_text(path, text);
  Patch wanted = patch;
  wanted.sources.put_text(wanted.preset = "<tuned>.yaml", preset);
  if (values_of(compile(edited, target)) == values_of(compile_or_throw(wanted, target)))
    return text;
  throw UsageError(fmt::format(
      "{} is left as it is: there the values would not have the same effect, as happens if a "
      "preset sets one too, or an anchor shares its node",
      quote(patch.graph)));
}

}  // namespace tapegraph::tools
