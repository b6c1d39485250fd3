#include "engine/compile/part.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/text/words.hpp"

namespace tapegraph {

Result<Socket> Part::socket_for(const WireEnd& end, bool is_source) const {
  if (broken) return Socket{};
  const auto& sockets = is_source ? outputs : inputs;
  const auto& others = is_source ? inputs : outputs;
  const bool here = index_of(sockets, end.port) < sockets.size();
  const bool there = index_of(others, end.port) < others.size();
  const bool main = end.port.empty() || (end.mid_chain && there && !here);
  const std::string& port = !main ? end.port : is_source ? main_output : main_input;
  const std::size_t index = index_of(sockets, port);
  if (index < sockets.size()) return sockets[index].socket;

  const std::string_view side = is_source ? "output" : "input";
  if (main) return Failure{fmt::format("{} has no {}", title, side)};
  if (std::ranges::count(params, port) > 0)
    return Failure{fmt::format("{} is a parameter; a signal moves it as {}: \"= ... @id\"",
                               quote(port), port)};
  std::vector<std::string_view> known = names_of(sockets);
  if (!end.mid_chain)
    return Failure{
        fmt::format("{} has no {} {}{}", title, side, quote(port), suggest(port, known))};
  for (const NamedSocket& other : others) known.emplace_back(other.name);
  std::sort(known.begin(), known.end());  // so that both sides give one message
  return Failure{fmt::format("{} has no port {}{}", title, quote(port), suggest(port, known))};
}

Wiring::Wiring(const GraphFile& file, const Yaml* entry) : chosen(entry) {
  for (const WireEntry& wire : file.wires) {
    if (wire.chosen_by != nullptr)
      left_out.insert({std::string_view(wire.from.node), std::string_view(wire.to.node)});
  }
  left_out.erase("in");
  left_out.erase("out");
  for (const WireEntry& wire : file.wires) {
    if (wire.chosen_by == nullptr || wire.chosen_by != chosen) continue;
    left_out.erase(wire.from.node);
    left_out.erase(wire.to.node);
  }
}

bool Wiring::has(const WireEntry& wire) const {
  return wire.chosen_by != nullptr
             ? wire.chosen_by == chosen
             : !left_out.contains(wire.from.node) && !left_out.contains(wire.to.node);
}

}  // namespace tapegraph
