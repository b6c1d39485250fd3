#include "tools/compare/variants.hpp"

#include "engine/compile.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::size_t most_variants = 256;

/// A comma in brackets ends no item.
std::vector<std::string> items_of(const std::string& list) {
  std::vector<std::string> items(1);
  int depth = 0;
  for (const char letter : list) {
    depth += letter == '[' || letter == '(' ? 1 : letter == ']' || letter == ')' ? -1 : 0;
    letter == ',' && depth <= 0 ? void(items.emplace_back()) : void(items.back() += letter);
  }
  for (std::string& item : items) item = trim(item);
  return items;
}

/// Its machine is empty if the list names none.
Entrant listed_entrant(const std::string& label, const std::string& list) {
  Entrant entrant{{}, {}, label, true};
  for (const std::string& item : items_of(list)) {
    if (item.find('=') != std::string::npos) {
      entrant.settings.push_back(Setting::parse(item, "--variant"));
    } else if (!item.empty() && !std::exchange(entrant.machine, item).empty()) {
      throw UsageError("--variant " + quote(list) +
                       " names two graphs; a setting is written NAME=VALUE");
    }
  }
  if (entrant.is_dry() && !entrant.settings.empty())
    throw UsageError("--variant " + quote(list) + ": the dry input takes no settings");
  return entrant;
}

std::string joined(const std::string& a, const std::string& b) {
  return std::string(trim(a + " " + b));
}

}  // namespace

std::vector<Settings> axes_of(const std::vector<std::string>& varied) {
  std::vector<Settings> axes;
  std::size_t variants = 1;
  for (const std::string& text : varied) {
    if (text.starts_with('=') || text.find('=') == std::string::npos)
      throw UsageError(quote(text) + " is not written as --vary NAME=A,B,C");
    const Setting all = Setting::parse(text, "--vary");
    if (std::ranges::any_of(axes, [&](const Settings& axis) { return axis[0].name == all.name; }))
      throw UsageError("--vary names " + quote(all.name) + " twice");
    Settings& axis = axes.emplace_back();
    for (std::string& value : items_of(all.value))
      axis.push_back({all.name, std::move(value), all.origin});
    variants *= axis.size();
    if (variants > most_variants)
      throw UsageError("--vary makes more than the limit of 256 variants");
  }
  return axes;
}

void CompareJob::list(std::string_view text) {
  const std::size_t colon = (std::string(text) + " ").find(": ");
  const bool has_label = colon < text.find('=');
  listed.emplace_back(has_label ? trim(text.substr(0, colon)) : "",
                      text.substr(has_label ? colon + 1 : 0));
}

Entrant Entrant::with(const Settings& more) const {
  Entrant result = *this;
  if (!is_dry()) result.settings = Patch{.settings = settings}.with(more).settings;
  return result;
}

Patch Entrant::patch(const CompareJob& job) const {
  const std::size_t index = index_of(job.machines, machine);
  Patch base = index < job.machines.size() ? job.machines[index].second : job.common;
  if (index == job.machines.size()) base.graph = machine;
  if (is_dry() && index == job.machines.size())
    return {base.sources, base.sources.folders.at(0) + "/parts/dry.yaml"};
  Patch result = base.with(settings);
  if (const std::size_t preset = index_of(settings, "preset"); preset < settings.size()) {
    const auto plan = compile(base, {}).plan;
    if (plan && plan->outline().find("preset") != nullptr) return result;
    result.unset("preset");
    result.preset = settings[preset].value;
  }
  return result;
}

std::vector<Entrant> entrants_of(const CompareJob& job) {
  std::vector<Entrant> rows;
  rows.reserve(job.machines.size() + job.listed.size());
  for (const auto& [name, patch] : job.machines) rows.push_back({name});
  for (const auto& [label, list] : job.listed) {
    Entrant entrant = listed_entrant(label, list);
    if (!entrant.machine.empty()) {
      rows.push_back(entrant);
      continue;
    }
    if (job.machines.empty())
      throw UsageError("--variant " + quote(list) +
                       " names no graph, and none comes before the input");
    for (const auto& [name, patch] : job.machines) {
      rows.push_back({name, entrant.settings,
                      job.machines.size() > 1 && !label.empty() ? joined(name, label) : label,
                      true});
    }
  }
  const bool names_machines = std::ranges::any_of(
      rows, [&](const Entrant& row) { return !row.is_dry() && row.machine != rows[0].machine; });

  std::vector<Entrant> all;
  for (const Entrant& row : rows) {
    for (const Settings& point :
         row.is_dry() ? std::vector<Settings>(1) : combinations(axes_of(job.varied))) {
      Entrant& entrant = all.emplace_back(row.with(point));
      entrant.label = row.label.empty()
                          ? joined(names_machines ? row.machine : "", label_of(entrant.settings))
                          : joined(row.label, label_of(point));
      if (entrant.label.empty()) entrant.label = row.machine;
      if (all.size() > most_variants && !job.listed.empty())
        throw UsageError("there are more than the limit of 256 variants");
    }
  }
  return all;
}

std::string label_of(const Settings& settings) {
  std::string label;
  for (const Setting& setting : settings) label += (label.empty() ? "" : " ") + setting.text();
  return label;
}

}  // namespace tapegraph::tools
