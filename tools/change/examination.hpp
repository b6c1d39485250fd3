// Renders again, and takes a fingerprint of every node's output.
#pragma once

#include "hosts/offline/render_job.hpp"
#include "tools/change/companion.hpp"

namespace tapegraph::tools {

class Examination {
 public:
  /// `given` is what the job gave for `sent`, and both must outlive this. Throws as `render`
  /// does.
  Examination(const RenderJob& job, const Target& target, const Audio& sent, const Audio& given);

  /// Records something that shapes the render and is no part of the graph.
  void add_option(const std::string& name, const std::string& text, const Place& place = {});

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  /// "deck.yaml:12", or the flag that gave a setting.
  [[nodiscard]] std::string where(const Place& place) const;
  /// The graph's own output, with these settings added. Nothing if it does not take them.
  [[nodiscard]] std::optional<Audio> render_with(const Settings& settings) const;

  /// A companion with only the noise, for the graph with these settings. Throws if they do not
  /// compile.
  [[nodiscard]] Companion noise_with(const Settings& settings) const;

  const Audio& input;
  const Audio& output;
  Companion companion;

 private:
  Audio run(Plan& plan, Probe* probe) const;

  RenderJob job_;  // without the options that act after the graph
  Target target_;
  std::unique_ptr<Plan> plan_;
};

}  // namespace tapegraph::tools
