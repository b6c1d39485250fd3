#include "engine/compile/extension.hpp"

#include <algorithm>

namespace tapegraph {

void start_from(GraphFile& file, const GraphFilePtr& base) {
  GraphFile copy = *base;
  copy.source = file.source;
  copy.root = file.root;
  copy.base = base;
  file = std::move(copy);
}

bool add_settings(GraphFile& file, const YamlEntry& entry) {
  const Yaml& body = *entry.value;
  const std::size_t n = index_of(file.nodes, entry.name);
  if (n == file.nodes.size() || body.kind != Yaml::Kind::map || is_table(body) ||
      body.find("type") != nullptr || body.find("graph") != nullptr)
    return false;
  for (const YamlEntry& setting : body.entries) put_by_name(file.nodes[n].settings, setting);
  return true;
}

void place_last_param(GraphFile& file, std::string_view written_before) {
  std::vector<PanelParam>& params = file.params;
  std::erase_if(file.lets, [&](const YamlEntry& let) { return let.name == params.back().name; });
  if (const std::size_t namesake = index_of(params, params.back().name);
      namesake + 1 < params.size()) {
    params[namesake] = std::move(params.back());
    params.pop_back();
  } else if (const std::size_t before = index_of(params, written_before);
             before + 1 < params.size()) {
    std::rotate(params.begin() + static_cast<std::ptrdiff_t>(before) + 1, params.end() - 1,
                params.end());
  }
}

void add_chain(GraphFile& file, std::span<const WireEntry> chain, Diagnostics& diagnostics) {
  const auto is_same = [](const WireEnd& a, const WireEnd& b) {
    return a.node == b.node && a.port == b.port;
  };
  std::vector<WireEntry> wires;
  bool replaced = false;
  for (const WireEntry& old : file.wires) {
    if (old.from.place.source == file.source || !is_same(old.from, chain.front().from) ||
        !is_same(old.to, chain.back().to)) {
      wires.push_back(old);
      continue;
    }
    for (const WireEntry& wire : chain) wires.push_back({wire.from, wire.to, old.chosen_by});
    replaced = true;
  }
  if (!replaced) {
    const WireEnd& from = chain.front().from;
    const WireEnd& to = chain.back().to;
    const auto feeder = std::ranges::find_if(
        file.base->wires, [&](const WireEntry& old) { return is_same(old.to, to); });
    if (chain.size() > 1 && feeder != file.base->wires.end() &&
        index_of(file.base->nodes, from.node) < file.base->nodes.size())
      diagnostics.note(to.place,
                       "this chain is added to what " + quote(feeder->from.node) +
                           " feeds in here; to take the place of that wire, start it there",
                       Code::wiring);
    wires.insert(wires.end(), chain.begin(), chain.end());
  }
  file.wires = std::move(wires);
}

}  // namespace tapegraph
