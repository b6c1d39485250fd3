#include "tools/report/json_value.hpp"

#include <cmath>

#include "engine/text/words.hpp"

namespace tapegraph::tools {

std::string quoted_if_needed(const std::string& text) {
  const auto is_plain = [](char letter) {
    return is_name_letter(letter) ||
           std::string_view(" .-+%/").find(letter) != std::string_view::npos;
  };
  const bool plain = !text.empty() && std::all_of(text.begin(), text.end(), is_plain) &&
                     !text.starts_with('%') && !text.starts_with("- ");
  return plain ? text : Json(text).dump();
}

Json parse_shallow(const std::string& text) {
  constexpr int deepest = 16;
  return Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
    if (depth > deepest) throw Json::other_error::create(0, "it is nested too deeply", nullptr);
    return true;
  });
}

Json json_of(const std::vector<Diagnostic>& diagnostics) {
  Json result = Json::array();
  for (const Diagnostic& each : diagnostics) {
    Json entry{{"severity", each.severity_name()}, {"message", each.full_message()}};
    if (!each.file.empty())
      entry.update({{"file", each.file}, {"line", each.line}, {"column", each.column}});
    result.push_back(std::move(entry));
  }
  return result;
}

Json json_of(const std::vector<Incident>& incidents) {
  Json result = Json::array();
  for (const Incident& each : incidents)
    result.push_back({{"where", each.where},
                      {"what", each.what},
                      {"count", each.count},
                      {"first_seconds", or_null(each.first)}});
  return result;
}

Json json_of(const std::vector<Meter>& meters) {
  Json result = Json::object();
  for (const Meter& each : meters)
    result[each.name] = {{"unit", each.unit},
                         {"loud", std::round(10 * each.loud) / 10},
                         {"peak", std::round(100 * each.peak) / 100}};
  return result;
}

}  // namespace tapegraph::tools
