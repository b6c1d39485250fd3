// A node or a sub-graph, as the wires around it see it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/compile/flat_graph.hpp"

namespace tapegraph {

struct NamedSocket {
  std::string name;
  Socket socket;
};

struct Part {
  std::string title;
  std::vector<NamedSocket> inputs;
  std::vector<NamedSocket> outputs;
  std::string main_input;
  std::string main_output;
  bool broken = false;
  std::vector<std::string_view> params{};
  bool is_empty = false;  // a table's `{}`

  /// Stands for a part whose error has been reported, so that its wires add no more.
  static Part in_error() { return {{}, {}, {}, {}, {}, true}; }

  /// Where a wire starts, or ends. A broken part gives a socket that leads nowhere.
  [[nodiscard]] Result<Socket> socket_for(const WireEnd& end, bool is_source) const;
};

/// What an entry of a table of wires keeps of a graph. A node that only the other entries name is
/// left out, with its wires.
struct Wiring {
  Wiring() = default;
  Wiring(const GraphFile& file, const Yaml* entry);

  [[nodiscard]] bool has(const WireEntry& wire) const;

  const Yaml* chosen = nullptr;
  std::set<std::string_view> left_out;
};

}  // namespace tapegraph
