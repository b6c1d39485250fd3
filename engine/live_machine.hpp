// A patch that plays. It keeps the current values, and decides for every live host whether a change
// glides or needs a new plan.
//
// It has no thread. One thread at a time controls it and calls `service`, and another may run its
// audio meanwhile.
#pragma once

#include "engine/compile.hpp"
#include "engine/live_plan.hpp"

namespace tapegraph {

class LiveMachine : private LivePlan {
 public:
  /// The next state, compiled but not yet playing.
  struct Revision {
    Patch patch{};
    std::unique_ptr<Plan> plan{};        // null if nothing changes
    std::vector<Diagnostic> warnings{};  // of that plan
    std::vector<Diagnostic> errors{};    // of the changes that were left out
  };

  /// Throws `GraphError`.
  LiveMachine(const Patch& patch, const Target& target);

  using LivePlan::apply, LivePlan::process, LivePlan::reseed, LivePlan::reset;  // [audio]
  using LivePlan::change, LivePlan::newest, LivePlan::settled;                  // [control]
  using LivePlan::latency, LivePlan::output_channels;                           // [any]
  using LivePlan::meter;                                                        // [audio]
  /// [any] Whether `service` has work to do.
  [[nodiscard]] bool waits() const noexcept { return is_stuck() || stale_; }

  // The rest is for the controlling thread.

  /// With every value that is heard.
  const Patch& patch();
  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warnings_; }
  /// Those that the last compilation read, or looked for.
  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }

  /// Throws `UsageError` if the setting is wrong, as far as that shows without compiling.
  void check(const Setting& setting) const;
  /// Checks it, and glides to it if the newest plan can. Otherwise stages it.
  void set(const Setting& setting);
  /// Leaves it for the next compilation, in place of any other of its name.
  void stage(const Setting& setting) { edit({setting.name, setting}); }
  /// Gives a parameter back to the graph and the preset. Throws `UsageError` if it is not set.
  void unset(const std::string& name);
  /// The files have changed.
  void reload() { stale_ = reload_ = true; }

  /// Compiles all that waits, but leaves out a change that does not compile. An older setting that
  /// no longer fits the graph is dropped, with a warning. Call `adopt` next.
  Revision prepare();
  /// Fades to its plan. An empty revision gives up what was prepared.
  void adopt(Revision next);
  /// Prepares and adopts, if anything waits, and frees old plans. Returns the diagnostics.
  std::vector<Diagnostic> service();

 private:
  struct Edit {
    std::string name;
    std::optional<Setting> setting;  // none to unset it
  };

  LiveMachine(Patch patch, Target target, Compiled first);
  void edit(Edit next);
  void try_edits(Revision& good, std::span<const Edit> edits);

  Patch patch_;
  Target target_;
  std::vector<Diagnostic> warnings_;
  std::vector<std::string> files_;
  std::vector<Edit> edits_;
  bool reload_ = false;
  std::atomic<bool> stale_ = false;
};

}  // namespace tapegraph
