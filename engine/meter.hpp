// A node whose readings a host shows.
#pragma once

#include "tapegraph/engine/node.hpp"
#include "tapegraph/meter.hpp"

namespace tapegraph {

/// The node of a type that `is_meter`.
class MeterNode : public Node {
 public:
  static constexpr double silence_db = -100;

  /// [any thread, also while audio runs] Since the last `reset`, and with no name.
  [[nodiscard]] virtual Meter reading() const = 0;
  /// [audio] Only its `now`.
  [[nodiscard]] virtual double now() const noexcept = 0;
};

}  // namespace tapegraph
