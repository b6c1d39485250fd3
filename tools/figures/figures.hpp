// What the manual's figures share.
#pragma once

#include <stdexcept>

#include "engine/compile.hpp"
#include "nodes/builtin.hpp"
#include "tools/report/plot.hpp"

namespace tapegraph::report {

/// `graph` is a shipped name, or a graph's text.
inline std::unique_ptr<Plan> plan_of(const std::string& graph,
                                     const std::vector<std::string>& settings,
                                     std::size_t channels = 1) {
  const bool text = graph.starts_with("tapegraph");
  Compiled compiled = compile({.graph = text ? "figure" : graph,
                               .graph_text = text ? graph : "",
                               .folders = {TAPEGRAPH_GRAPHS},
                               .settings = settings,
                               .channels = channels},
                              builtin_nodes());
  if (!compiled.plan) throw std::runtime_error(compiled.diagnostics.front().text());
  return std::move(compiled.plan);
}

Plot spatial_dead_zone();
Plot spatial_output_against_bias();
Plot spatial_distortion_against_bias();
Plot spatial_saturation();

}  // namespace tapegraph::report
