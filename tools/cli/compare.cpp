#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "hosts/files/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/jobs/fields.hpp"
#include "tools/jobs/variants.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/reports.hpp"

namespace tapegraph::cli {
namespace {

using analysis::Variant;

struct CompareOptions {
  Request request;
  std::vector<std::string> arguments;  // the graphs, and then the input
  std::vector<std::string> varied;
  std::string folder;
};

std::string file_stem(std::size_t index, std::string label) {
  std::replace_if(
      label.begin(), label.end(),
      [](char letter) { return !is_name_letter(letter) && letter != '.' && letter != '-'; }, '_');
  return fmt::format("{:02}-{}", index + 1, label.substr(0, 100));
}

Json json_of_variant(const std::vector<Variant>& variants, std::size_t v) {
  const Variant& each = variants[v];
  Json json{{"label", each.label},
            {"baseline", variants[each.baseline].label},
            {"loudness_lufs", each.loudness},
            {"matching_gain_db", to_db(each.matching_gain)},
            {"aliasing_db", each.aliasing.y},
            {"cpu", each.cost},
            {"latency_frames", each.plan->latency()},
            {"interventions", each.interventions}};
  if (each.baseline == v) return json;
  json.update({{"null_db", floored(each.null)},
               {"fitted_null_db", floored(each.fitted_null)},
               {"fitted_gain", each.fitted.gain},
               {"fitted_delay_frames", each.fitted.delay},
               {"spectral_difference_db", each.spectral_difference}});
  return json;
}

int compare_command(const Context& context, const CompareOptions& options) {
  const std::vector<Recipe> recipes =
      recipes_of(std::span(options.arguments).first(options.arguments.size() - 1), options.varied);
  const std::string& path = options.arguments.back();
  const analysis::Audio input = analysis::read_audio(path);
  if (input.frames() == 0) throw FileError(quote(path) + " holds no audio");

  std::vector<Variant> variants;
  for (const Recipe& recipe : recipes) {
    Request request = options.request;
    request.graph = recipe.graph;
    request.rate = input.rate;
    request.channels = input.channels.size();
    request.settings.insert(request.settings.end(), recipe.settings.begin(), recipe.settings.end());
    Compiled compiled = compile(request, context.registry);
    if (!compiled.plan) return fail(context, compiled.diagnostics);
    print_diagnostics(compiled.diagnostics);
    const auto baseline =
        std::find(recipes.begin(), recipes.end(), on_reference(recipe).value_or(recipes[0]));
    const std::string label(
        trim((options.arguments.size() > 2 ? recipe.graph + " " : "") + label_of(recipe.settings)));
    variants.push_back(
        {label, std::move(compiled.plan), static_cast<std::size_t>(baseline - recipes.begin())});
    if (variants.back().plan->output_channels() != variants[0].plan->output_channels()) {
      throw UsageError(fmt::format("{} and {} give different numbers of channels",
                                   quote(variants[0].label), quote(label)));
    }
  }
  const std::string report = (std::filesystem::path(options.folder) / "report.html").string();
  std::optional<PendingFile> page;  // opened now, so that a bad folder shows before the work
  if (!options.folder.empty()) {
    jobs::make_folder_of(report);
    page.emplace(report);
  }

  ProgressBar bar;
  compare(variants, input, [&](std::size_t done) {
    bar.show(static_cast<double>(done), static_cast<double>(variants.size()), "variants");
  });
  bar.erase();

  Json list = Json::array();
  for (std::size_t v = 0; v < variants.size(); ++v) {
    list.push_back(json_of_variant(variants, v));
    if (!page) continue;
    const std::string stem =
        (std::filesystem::path(options.folder) / file_stem(v, variants[v].label)).string();
    write_audio(stem + ".wav", variants[v].output);
    if (variants[v].baseline != v) write_audio(stem + ".residual.wav", variants[v].fitted.residual);
    list.back()["file"] = stem + ".wav";
  }
  if (page) {
    page->write(comparison_page(variants, path));
    page->commit();
  }
  if (context.json) {
    print({{"ok", true}, {"input", path}, {"variants", list}});
  } else {
    fmt::print("{}{}", format_table(comparison_table(variants)),
               page ? "\nReport: " + report + "\n" : "");
  }
  return exit_done;
}

}  // namespace

void add_compare(CommandLine& line, const Context& context) {
  Command& command =
      line.add("compare", "Null-test graphs or settings against each other on one file",
               "  tapegraph compare tc260 song.flac --vary solver=field,rk4,stn -o ab\n"
               "  tapegraph compare old.yaml new.yaml song.flac");
  const auto options = std::make_shared<CompareOptions>();
  command.arguments("GRAPHS_AND_IN", options->arguments,
                    "One or more graphs, and then the audio file");
  command.settings(options->request);
  command.each("--vary", "NAME=A,B,C", "Compare these values; several make a grid",
               [options](const std::string& text) { options->varied.push_back(text); });
  command.text("-o,--output", options->folder, "DIR",
               "Also write each render, each residual and report.html");
  command.run = [options, &context] { return compare_command(context, *options); };
}

}  // namespace tapegraph::cli
