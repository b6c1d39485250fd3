#include "tools/studio/outputs.hpp"

#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "hosts/offline/ring_out.hpp"
#include "hosts/pending_file.hpp"
#include "hosts/plugin/export.hpp"
#include "tools/measure/measure.hpp"
#include "tools/measure/report.hpp"
#include "tools/report/markup.hpp"

namespace tapegraph::tools::studio {

namespace {

namespace fs = std::filesystem;

/// As a command in the workspace's folder would name it. A shipped file goes by its last name.
std::string typed(const std::string& path, const Workspace& workspace) {
  if (workspace.sources().is_shipped(path)) return fs::path(path).stem().string();
  const std::string relative = fs::proximate(path, workspace.folder()).string();
  return relative.starts_with('-') ? "./" + relative : relative;
}

std::vector<std::string> options_of(const Patch& patch, const Workspace& workspace) {
  std::vector<std::string> words;
  // A shipped preset goes by its name only with its own machine.
  const bool is_borrowed =
      patch.sources.is_shipped(patch.preset) && !patch.sources.is_shipped(patch.graph);
  if (!patch.preset.empty())
    words = {"--preset", is_borrowed ? patch.preset : typed(patch.preset, workspace)};
  for (const Setting& setting : patch.settings)
    words.insert(words.end(), {"--set", setting.text()});
  return words;
}

}  // namespace

Made make_output(const std::string& kind, const Patch& patch, const Clip& clip,
                 const Workspace& workspace, const Installation& installation) {
  const std::string machine = fs::path(patch.graph).stem().string();
  Made made;
  std::string verb = kind;
  const auto name_it = [&](const std::string& stem, const std::string& ending,
                           std::vector<std::string> before,
                           const std::vector<std::string>& after = {}) {
    made.path = workspace.free_path(stem, ending);
    before.insert(before.begin(), {verb, typed(patch.graph, workspace)});
    before.push_back(typed(made.path, workspace));
    for (const auto& more : {options_of(patch, workspace), after})
      before.insert(before.end(), more.begin(), more.end());
    made.command = command_line_of(before);
  };

  if (kind == "render") {
    const auto plan = compile_or_throw(patch, {clip.audio.rate, clip.audio.channels.size()}).plan;
    const std::string stem = fs::path(clip.name).stem().string();
    std::string input = clip.path;
    if (input.empty())
      write_audio(input = workspace.free_path(stem, ".wav"), clip.audio);  // for the command
    RenderJob job{.patch = patch, .input = clip.audio, .format = SampleFormat::float32};
    job.automatic_tail = total_delay(plan->outline()) > 0;
    std::vector<std::string> after{"--format", "float"};
    if (job.automatic_tail) after.insert(after.end(), {"--tail", "auto"});
    name_it(stem + "-" + machine, ".wav",
            {fs::path(input).is_absolute() ? typed(input, workspace) : input}, after);
    job.output = made.path;
    made.diagnostics = render(job).diagnostics;
  } else if (kind == "measure") {
    name_it(machine, ".html", {"-o"});
    const MeasureResult result = measure({patch});
    write_file(made.path, page_of(result, {version_row(), {"Command", made.command}}));
    made.diagnostics = result.compiled.diagnostics;
  } else if (kind == "vst3" || kind == "clap" || kind == "lv2") {
    verb = "export";
    name_it(machine, "." + kind, {"-o"});
    made.diagnostics = plugin::export_plugins(patch, {made.path}, installation).diagnostics;
  } else {
    throw UsageError("the studio cannot make " + quote(kind));
  }
  return made;
}

}  // namespace tapegraph::tools::studio
