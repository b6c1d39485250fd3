// For the project's own programs, which run the graphs of the source tree.
#pragma once

#include "hosts/offline/render.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph::tools {

/// `graph` is a shipped name, or a graph's text. Each setting is "NAME=VALUE".
inline Patch own_graph(const std::string& graph, const std::vector<std::string>& settings = {}) {
  Patch patch{{builtin_nodes(), {TAPEGRAPH_GRAPHS}}, graph};
  if (graph.starts_with("tapegraph")) patch.sources.put_text(patch.graph = "graph", graph);
  for (const std::string& setting : settings) patch.set(Setting::parse(setting));
  return patch;
}

inline std::unique_ptr<Plan> must_compile(const Patch& patch, const Target& target = {}) {
  return compile_or_throw(patch, target).plan;
}

/// The shipped machines that can run on a stream.
inline std::vector<std::string> streaming_machines() {
  std::vector<std::string> names = own_graph({}).sources.list();
  std::erase_if(
      names, [](const std::string& name) { return must_compile(own_graph(name))->passes() > 1; });
  return names;
}

}  // namespace tapegraph::tools
