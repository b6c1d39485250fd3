// The graph algorithms that the passes share. Boost.Graph is heavy, so it stays behind this.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace tapegraph {

struct Digraph {
  std::size_t vertices = 0;
  std::vector<std::pair<std::size_t, std::size_t>> edges;
};

/// For each vertex, the number of its strongly connected component.
std::vector<std::size_t> strong_components(const Digraph& graph);

/// The vertices of a graph without cycles, each as shortly before its users as can be.
std::vector<std::size_t> topological_order(const Digraph& graph);

/// For each vertex, whether a path leads from it to one of `targets`.
std::vector<bool> reaches(const Digraph& graph, const std::vector<std::size_t>& targets);

}  // namespace tapegraph
