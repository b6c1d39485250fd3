#include "engine/compile/topology.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/graph/topological_sort.hpp>

namespace tapegraph {
namespace {

using BoostGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS>;

/// Every search here runs against the flow, from a user back to what it needs.
BoostGraph reversed(const Digraph& graph) {
  BoostGraph result(graph.vertices);
  for (const auto& [from, to] : graph.edges) boost::add_edge(to, from, result);
  return result;
}

}  // namespace

std::vector<std::size_t> strong_components(const Digraph& graph) {
  std::vector<std::size_t> component(graph.vertices);
  std::vector<boost::default_color_type> colours(graph.vertices);
  boost::strong_components(reversed(graph), component.data(), boost::color_map(colours.data()));
  return component;
}

std::vector<std::size_t> topological_order(const Digraph& graph) {
  std::vector<std::size_t> order;
  std::vector<boost::default_color_type> colours(graph.vertices);
  const BoostGraph needs = reversed(graph);
  boost::topological_sort(needs, std::back_inserter(order), boost::color_map(colours.data()));
  return order;
}

std::vector<bool> reaches(const Digraph& graph, const std::vector<std::size_t>& targets) {
  std::vector<boost::default_color_type> colours(graph.vertices, boost::white_color);
  boost::queue<std::size_t> queue;
  boost::breadth_first_visit(reversed(graph), targets.begin(), targets.end(), queue,
                             boost::default_bfs_visitor(), colours.data());
  std::vector<bool> result;
  result.reserve(colours.size());
  for (const auto colour : colours) result.push_back(colour != boost::white_color);
  return result;
}

}  // namespace tapegraph
