// From a patch to a plan that runs.
#pragma once

#include <set>

#include "engine/errors.hpp"
#include "engine/patch.hpp"
#include "engine/plan.hpp"
#include "engine/statement.hpp"

namespace tapegraph {

/// A further input of a graph, such as `in.key`, that the host will feed.
struct SideInput {
  std::string name;
  std::size_t channels = 1;
};

/// What the host decides.
struct Target {
  /// As many channels as the graph states, or else two, or as many as its lists have values.
  static constexpr std::size_t as_stated = SIZE_MAX;

  double rate = 48000;
  std::size_t channels = as_stated;
  /// Parameters will be changed while audio plays. Bypassed parts then keep running, so that they
  /// can be switched in, and each change reaches every node together with the audio.
  bool live = false;
  /// Their channels follow the main input's in `Plan::process`, in this order.
  std::vector<SideInput> side_inputs{};
  /// Names each node's randomness by its type and its turn among that type, and not by its id. Two
  /// graphs that differ in their ids then have the same noise.
  bool seeds_by_type = false;
  /// Runs all passes of a new plan but the last. Without it, a live plan cannot have several.
  std::function<void(Plan&)> run_ahead{};
  bool lists_statements = false;
};

struct Compiled {
  std::unique_ptr<Plan> plan;  // null if there was an error
  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> files;         // every graph and preset file that the result depends on
  std::set<std::string> modules;          // and every module's file
  std::vector<YamlEntry> settings;        // from the preset and the patch; later ones win
  std::vector<std::string> bad_settings;  // the names of the typed ones that an error lies in
  std::vector<Statement> statements;      // if the target asks for them

  /// Only if there is no plan.
  [[nodiscard]] const Diagnostic& first_error() const;
};

Compiled compile(const Patch& patch, const Target& target);
/// The result has a plan. Throws `GraphError`.
Compiled compile_or_throw(const Patch& patch, const Target& target);

/// Every file that any choice of a patch can reach, as it is now.
struct Snapshot {
  explicit Snapshot(Patch original);

  Patch patch;        // its sources hold those files in memory
  std::string graph;  // the path of the patch's own
  std::map<std::string, SourcePtr>
      graphs;        // and the other files that they or the settings name; by path
  SourcePtr preset;  // as YAML, if there is one
  std::set<std::string> modules;
};

}  // namespace tapegraph
