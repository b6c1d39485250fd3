// `NODE.type=OTHER`: another type takes a node's place, and the parameters that the two share.
#include <fmt/format.h>

#include "engine/compile/passes.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// Returns what is wrong, or nothing. An optional port may be missing, until a wire asks for it.
std::string compare_ports(std::span<const Port> old_ports, std::span<const Port> new_ports,
                          std::string_view side) {
  for (const Port& old : old_ports) {
    const std::size_t index = index_of(new_ports, old.name);
    if (index == new_ports.size() && old.optional) continue;
    if (index == new_ports.size()) return fmt::format("it has no {} '{}'", side, old.name);
    const Signal signal = new_ports[index].signal;
    if (signal != old.signal && signal != Signal::any && old.signal != Signal::any) {
      return fmt::format("its {} '{}' carries {}, and not {}", side, old.name, name_of(signal),
                         name_of(old.signal));
    }
  }
  return {};
}

/// The new type's parameter of that name, if it means the same.
const Param* counterpart(const Param& old, const NodeType& type) {
  const std::size_t index = index_of(type.params, old.name);
  if (index == type.params.size()) return nullptr;
  const Param& param = type.params[index];
  const bool alike = param.kind == old.kind && range_in(param, old.range.unit.dimension) != nullptr;
  const auto is_old = [&](std::string_view word) {
    return std::ranges::count(old.choices, word) > 0;
  };
  return alike && (old.choices.empty() || std::ranges::any_of(param.choices, is_old)) ? &param
                                                                                      : nullptr;
}

}  // namespace

bool swap_type(const std::string& id, const NodeType& old, const NodeType& type, const Place& place,
               std::size_t scope, std::vector<Assignment>& given, Diagnostics& diagnostics) {
  std::string fault = compare_ports(old.inputs, type.inputs, "input");
  if (fault.empty()) fault = compare_ports(old.outputs, type.outputs, "output");
  if (!fault.empty()) {
    diagnostics.error(place,
                      fmt::format("{} cannot take the place of {} ({}): {}", quote(type.name),
                                  quote(id), old.name, fault),
                      Code::mismatch);
    return false;
  }

  std::vector<std::string_view> dropped;
  std::vector<Assignment> old_defaults;
  for (const Param& param : old.params) {
    const Param* shared = counterpart(param, type);
    if (shared == nullptr) {
      dropped.push_back(param.name);
      const bool is_namesake = index_of(type.params, param.name) < type.params.size();
      std::erase_if(given, [&](const Assignment& each) {
        return each.entry.name == param.name &&
               (!is_namesake || each.entry.place.source != place.source);
      });
    } else if (!param.is_optional) {
      const std::string text = format_value(param, default_value(param));
      if (parse_literal(*shared, text) && text != format_value(*shared, default_value(*shared)))
        old_defaults.push_back({{std::string(param.name), place, made_scalar(text, place)}, scope});
    }
  }
  given.insert(given.begin(), old_defaults.begin(), old_defaults.end());

  std::vector<std::string_view> own;
  for (const Param& param : type.params) {
    const std::size_t index = index_of(old.params, param.name);
    const bool shared =
        index < old.params.size() && counterpart(old.params[index], type) != nullptr;
    if (!shared && last_for(given, param.name) == nullptr) own.push_back(param.name);
  }
  std::string rest;
  if (!dropped.empty()) rest += "; it does not get " + list_of(dropped);
  if (!own.empty()) rest += "; it keeps its default for " + list_of(own, "and");
  if (!rest.empty())
    diagnostics.note(
        {}, fmt::format("{} is {} in place of {}{}", quote(id), type.name, old.name, rest));
  return true;
}

}  // namespace tapegraph
