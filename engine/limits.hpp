// The limits past which the engine refuses a graph. docs/graphs.md lists them for users.
#pragma once

#include <cstddef>
#include <cstdint>

#include "tapegraph/engine/param.hpp"

namespace tapegraph::limits {

constexpr std::size_t file_bytes = std::size_t{1} << 20;
constexpr std::size_t yaml_values = 1'000'000;  // with every alias written out
constexpr std::size_t depth = 32;               // of YAML nesting, and of sub-graphs
constexpr std::size_t nodes = 10'000;
constexpr std::size_t wires = 100'000;
constexpr std::size_t parameters = 200'000;
constexpr std::size_t module_list = 10'000;  // of a module's types, and of ports or parameters
constexpr std::size_t channels = 64;
constexpr std::size_t inputs = 64;  // of the graph that the host runs
constexpr std::size_t passes = 16;
constexpr std::size_t oversampling = 128;
constexpr double lowest_host_rate = 8'000;
constexpr double highest_host_rate = 384'000;
constexpr Range host_rates{unit::hz, lowest_host_rate, highest_host_rate};
constexpr double inner_rate = 12'288'000;
constexpr double delay_seconds = 60;
constexpr double tail_seconds = 600;  // that a module may state
constexpr std::size_t plan_bytes = std::size_t{2} << 30;
constexpr std::uint64_t highest_track = 0x7FFFFFFF;

}  // namespace tapegraph::limits
