#include "tools/batch/preflight.hpp"

#include "hosts/offline/ring_out.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

bool hisses(Plan& plan) {
  const double seconds = 0.02 + total_delay(plan.outline());  // an echo's hiss comes late
  const auto silence_on = [&](std::uint64_t track) {
    plan.reseed(plan.seed(), track);
    plan.reset();
    return run(plan, Audio::of(silence(seconds, plan.rate()), plan.rate(), plan.input_channels()));
  };
  return silence_on(0) != silence_on(1);
}

}  // namespace

Compiled Preflight::try_patch(const Entry& from, const Patch& patch) {
  Target target;
  for (const YamlEntry& side : from.fields.side_inputs()) target.side_inputs.push_back({side.name});
  for (const std::string& input : from.inputs) {
    try {
      if (!formats_.contains(input)) formats_[input] = AudioReader(input, true).format();
      target.rate = formats_[input].rate;
      target.channels = formats_[input].channels;
      break;
    } catch (const Error&) {  // its own job will say so
    }
  }
  Compiled compiled = compile(patch, target);
  claims.reads(compiled);
  std::erase_if(compiled.diagnostics, [](const Diagnostic& each) { return !any_warning({each}); });
  if (!compiled.plan) add_new(graph_errors, compiled.diagnostics);
  if (compiled.plan && notes.empty() && from.fields.find("track") == nullptr)
    note_shared_hiss(from, patch.graph, *compiled.plan);
  return compiled;
}

/// The pieces of a gapless job are one tape, and so count as one input.
void Preflight::note_shared_hiss(const Entry& from, const std::string& graph, Plan& plan) {
  std::set<std::string>& inputs = inputs_by_hiss_[{graph, plan.seed(), plan.track()}];
  for (const std::string& input : from.inputs) inputs.insert(from.gapless ? from.inputs[0] : input);
  if (inputs.size() < 2 || !hisses(plan)) return;
  notes.emplace_back(Diagnostic::Severity::note,
                     "several inputs get the same hiss, which adds up if they are mixed; 'track: "
                     "auto' gives each its own",
                     from.fields.place());
}

void Preflight::check_outputs(const std::vector<BatchJob>& jobs, Diagnostics& diagnostics) {
  for (const BatchJob& job : jobs) {
    for (const RenderJob::Piece& piece : job.render.pieces())
      claims.reads(piece.input.path, "an input");
    for (const SideFile& side : job.render.side_inputs) claims.reads(side.path, "an input");
  }
  for (const BatchJob& job : jobs) {
    for (const RenderJob::Piece& piece : job.render.pieces()) {
      try {
        claims.writes(piece.output.path);
      } catch (const UsageError& clash) {
        const char* advice = claims.role_at(piece.output.path).empty()
                                 ? "; put {stem}, {graph} and each varied parameter in its name"
                                 : "; write to a folder that no pattern matches";
        return diagnostics.error(job.place, clash.what() + std::string(advice));
      }
    }
  }
}

}  // namespace tapegraph::tools
