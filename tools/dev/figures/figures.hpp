// What the manual's figures share.
#pragma once

#include "tools/dev/own_graphs.hpp"
#include "tools/report/plot.hpp"

namespace tapegraph::tools {

inline std::unique_ptr<Plan> plan_of(const std::string& graph,
                                     const std::vector<std::string>& settings,
                                     std::size_t channels = 1) {
  return must_compile(own_graph(graph, settings), {.channels = channels});
}

Plot spatial_dead_zone();
Plot spatial_output_against_bias();
Plot spatial_distortion_against_bias();

Plot real_treble_saturation();
Plot real_third_harmonic();

}  // namespace tapegraph::tools
