// One hysteresis solver alone: a sine of field at 2 kHz, of four times the coercivity and with no
// bias, and the magnetisation that it gives. The built-in `reference` does the same beside it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/compile.hpp"
#include "tools/measure/test_bench.hpp"

namespace tapegraph::tools {

/// Whether it turns field into magnetisation.
bool is_tape(const NodeType& type);
/// Whether it does so at one point of tape, as `hysteresis` does.
bool is_hysteresis(const NodeType& type);

/// The first such node to run, or null. One with an id among `preferred` comes before all others.
const Outline::Node* first_hysteresis(const Outline& outline,
                                      const std::vector<std::string>& preferred = {});

struct SolverFigures {
  std::string name;  // "rk4", or the type of a module's node
  Curve loop;        // M against H, in kA/m, at the node's own rate
  Curve loop_error;  // M less the reference's, against H
  /// The RMS of that error against that of M, in dB, by the multiple of 48 kHz.
  Curve convergence;
  /// The power of the step that the error goes with, if it falls steadily enough to have one.
  std::optional<double> order;
  double order_until = 0;              // the multiple up to which that holds
  std::vector<std::string> remarks{};  // why that curve turns where it does
};

/// "rk4" for the built-in node with that solver, and else the name of the type.
std::string solver_name(const Outline::Node& node);

/// What cannot be measured, as the node refuses a rate or has other inputs, is left empty.
SolverFigures measure_solver(const Outline::Node& node, const Registry& registry, double host_rate);

}  // namespace tapegraph::tools
