// For the project's own programs, which run the graphs of the source tree: the benchmark, the
// figures and the soak test.
#pragma once

#include <stdexcept>

#include "engine/compile.hpp"
#include "hosts/offline/in_memory.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph::tools {

/// `graph` is a shipped name, or a graph's text.
inline Request own_graph(const std::string& graph, std::size_t channels = Request::as_stated,
                         const std::vector<std::string>& settings = {}) {
  const bool text = graph.starts_with("tapegraph");
  return {.graph = text ? "graph" : graph,
          .graph_text = text ? graph : "",
          .folders = {TAPEGRAPH_GRAPHS},
          .settings = settings,
          .channels = channels};
}

inline std::unique_ptr<Plan> must_compile(const Request& request) {
  Compiled compiled = compile(request, builtin_nodes());
  if (!compiled.plan) throw std::runtime_error(compiled.first_error().text());
  return std::move(compiled.plan);
}

}  // namespace tapegraph::tools
