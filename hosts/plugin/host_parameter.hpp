// What a host shows of a plug-in: the graph's panel, a few controls that every plug-in has, and the
// meters. Each value is in the parameter's listed unit, or is the place of a choice's word.
#pragma once

#include "engine/plan.hpp"
#include "hosts/plugin/travel.hpp"

namespace tapegraph::plugin {

/// The names of the controls that every plug-in has. A graph's own names have no dot.
namespace own {
constexpr std::string_view output = "host.output";
constexpr std::string_view bypass = "host.bypass";
constexpr std::string_view track = "host.track";
constexpr std::string_view meter = "meter.";  // and then the meter's name
}  // namespace own

struct HostParameter {
  enum class Source : std::uint8_t { panel, plugin, meter };

  std::string name;
  std::string label;
  std::string help;
  Source source = Source::panel;
  Param::Kind kind = Param::Kind::number;
  Range range{};
  double initial = 0;
  Travel travel{};
  std::vector<std::string> choices{};
  Role role = Role::none;
  bool shapes_plan = false;

  [[nodiscard]] bool is_stepped() const { return kind != Param::Kind::number; }
  [[nodiscard]] bool follows_tempo() const {
    return role == Role::tempo && range.unit.symbol == "bpm";
  }

  /// The nearest value that it can have.
  [[nodiscard]] double within(double value) const noexcept;
  /// The default comes back whole, so that it still follows the graph.
  [[nodiscard]] double value_at(double position) const noexcept;
  /// Without its unit, and short.
  [[nodiscard]] std::string text_of(double value) const;
  /// With its unit, and every digit.
  [[nodiscard]] std::string setting_of(double value) const;
  /// Takes any unit of the right dimension, or none.
  [[nodiscard]] std::optional<double> value_of(std::string_view text) const;
};

using HostParameters = std::vector<HostParameter>;

/// The panel's come first, with the plan's values as their defaults.
HostParameters parameters_of(const Plan& plan);

/// A number for hosts that depends on nothing but the name: 31 bits of its FNV-1a hash.
std::uint32_t id_of(std::string_view name) noexcept;

}  // namespace tapegraph::plugin
