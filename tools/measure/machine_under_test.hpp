// A machine on the bench, with its knobs within reach: measurements that need several settings.
#pragma once

#include "engine/compile.hpp"
#include "tools/measure/test_bench.hpp"

namespace tapegraph::tools {

/// Works with noise, wobble, the dry signal and feedback off where the panel has them. Throws
/// `UsageError` if the graph does not compile with a setting.
class MachineUnderTest {
 public:
  MachineUnderTest(Patch patch, Target target);
  /// With the same settings, and a plan of its own.
  MachineUnderTest(const MachineUnderTest& other);
  MachineUnderTest& operator=(const MachineUnderTest&) = delete;

  /// What `read` gives for each x, on a copy of the machine each, and on all cores.
  std::vector<double> map(const std::vector<double>& xs,
                          const std::function<double(MachineUnderTest&, double)>& read);

  /// The machine as it stands.
  const Outline& outline() { return plan().outline(); }
  /// Whether the panel has it, in dB.
  bool has_level_knob(Role role);
  /// The panel's name for it, or else its usual one.
  std::string name_of(Role role);
  /// The nodes that have a parameter with that role, in the order in which they run.
  std::vector<const Outline::Node*> nodes_with(Role role);

  void set(const std::string& name, double value, const Unit& unit = unit::db);
  void set(Role role, double decibels) { set(name_of(role), decibels); }
  /// From now on the bench listens at this node, and not at `out`.
  void listen_at(std::string node) { point_ = std::move(node); }
  /// Good until the next `set`.
  TestBench bench() { return TestBench(plan(), point_); }

  // These sweep the bias, in dB, and leave it where the sweep ended.

  /// Where a tone at -20 dBFS comes out strongest; nothing if that is at an end of the sweep.
  std::optional<double> peak_bias(double frequency);
  /// Where, past `peak`, that tone has fallen by `fall` dB.
  std::optional<double> overbias(double frequency, double peak, double fall);
  /// How far that tone is under its peak at the present bias.
  std::optional<double> fall_from_peak(double frequency);
  /// That tone against 1 kHz.
  double tilt_at(double bias, double frequency);
  /// Where 1 kHz is least distorted for the same level on the tape, as data sheets plot it.
  std::optional<double> cleanest_bias();

 private:
  Plan& plan();
  std::optional<double> lowest(const std::function<double(MachineUnderTest&, double)>& read,
                               int step);
  double gain_at(double bias, double frequency);

  Patch patch_;
  Target target_;
  std::map<Role, std::string> names_;  // on the panel
  std::unique_ptr<Plan> plan_;
  bool quietened_ = false;
  std::string point_;
};

}  // namespace tapegraph::tools
