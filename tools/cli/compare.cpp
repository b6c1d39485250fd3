#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "tools/batch/fields.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/compare/blind_test.hpp"
#include "tools/compare/ranking.hpp"
#include "tools/compare/report.hpp"
#include "tools/compare/scores.hpp"

namespace tapegraph::tools::cli {
namespace {

struct CompareOptions {
  CompareJob job;
  std::vector<std::string> arguments;  // the graphs, and then the input
  std::vector<SideFile> side_inputs;
  std::string blind;
};

std::string file_stem(std::size_t index, std::string label) {
  std::replace_if(
      label.begin(), label.end(),
      [](char letter) { return !is_name_letter(letter) && letter != '.' && letter != '-'; }, '_');
  return fmt::format("{:02}-{}", index + 1, label.substr(0, 100));
}

/// The input's channels, and then those of the side inputs.
Audio with_sides(Audio input, SideInputs& sides, const Target& target) {
  const std::size_t main = input.channels.size();
  for (const SideInput& side : target.side_inputs)
    input.channels.resize(input.channels.size() + side.channels, Samples(input.frames()));
  const std::vector<float*> all = input.outputs();
  sides.read(Output(all).subspan(main), input.frames());
  return input;
}

int rank_against_recording(const Context& context, const Command& command,
                           const CompareOptions& options) {
  const std::string& input = options.arguments.back();
  const std::string& recording = options.job.baseline;
  if (!options.side_inputs.empty())
    throw UsageError("--input cannot go with a --baseline that is a file");
  if (!options.blind.empty())
    throw UsageError("--blind cannot go with a --baseline that is a file");
  const std::string report = command.output.empty()
                                 ? ""
                                 : (std::filesystem::path(command.output) / "report.html").string();
  FileClaims claims = FileClaims().reads(input, "the input").reads(recording, "the baseline");
  for (const Entrant& each : entrants_of(options.job)) claims.reads(each.patch(options.job));
  claims.writes(report);

  std::vector<Diagnostic> diagnostics;
  const std::vector<NamedAudio> files = NamedAudio::read_all({input, recording}, diagnostics);
  print_diagnostics(diagnostics);
  ProgressBar bar;
  const Ranking ranking(options.job, files[0].audio, {files[0], files[1]},
                        bar.counting("variants"));
  bar.erase();
  std::vector<Row> facts{{"Input", input}, {"Baseline", recording}};
  std::ranges::move(context.provenance(), std::back_inserter(facts));
  if (!report.empty()) {
    make_folder_of(report);
    write_file(report, ranking.page(facts));
  }
  for (const std::string& caution : ranking.baseline.cautions())
    facts.push_back({"Beware", caution});
  Json found{{"input", input}, {"baseline", recording}, {"diagnostics", json_of(diagnostics)}};
  found.update(ranking.json());
  context.answer(found, fmt::format("{}\n{}{}", format_table(facts), format_table(ranking.table()),
                                    report.empty() ? "" : "\nReport: " + report + "\n"));
  return exit_done;
}

/// A graph, a label or a varied value of that name comes first.
bool names_a_recording(const CompareJob& job) {
  for (const Entrant& each : entrants_of(job)) {
    if (each.label == job.baseline ||
        std::ranges::count(each.settings, job.baseline, &Setting::value) > 0)
      return false;
  }
  std::error_code ignored;
  const std::string ending = std::filesystem::path(job.baseline).extension().string();
  return index_of(job.machines, job.baseline) == job.machines.size() && !ending.starts_with(".y") &&
         std::filesystem::is_regular_file(job.baseline, ignored);
}

std::string key_path_of(const std::string& page) {
  return std::filesystem::path(page).replace_extension(".key.json").string();
}

/// Returns what to say of it.
std::string write_blind_test(const Comparison& comparison, const std::string& path) {
  const BlindTest test(comparison);
  const std::string key_path = key_path_of(path);
  std::error_code ignored;
  if (const Result<SourcePtr> old = read_source(key_path);
      std::filesystem::exists(key_path, ignored) && (!old || (*old)->text != test.key))
    throw UsageError(
        quote(key_path) +
        " is the key of another test, whose answers may yet come back; give this one another name");
  make_folder_of(path);
  write_file(key_path, test.key);
  write_file(path, test.page);
  return fmt::format("\nSend {} to your listeners, and keep {} for 'tapegraph score'.\n", path,
                     key_path);
}

std::string changes_text(const Comparison& comparison) {
  std::string text;
  for (const Variant& each : comparison.variants) {
    if (each.change)
      text += "\n" + format_table({{title_of_change(comparison, each)}}) +
              format_table(each.change->rows(), "  ");
  }
  return text;
}

int compare_command(const Context& context, const Command& command, CompareOptions options) {
  const std::string& path = options.arguments.back();
  options.job.common = command.patch;
  if (options.arguments.size() < 2 && options.job.listed.empty())
    throw UsageError("there is nothing to compare: name a graph, and then a file");
  for (const std::string& graph : std::span(options.arguments).first(options.arguments.size() - 1))
    options.job.machines.emplace_back(graph, command.patch).second.graph = graph;
  if (names_a_recording(options.job)) return rank_against_recording(context, command, options);
  std::vector<Diagnostic> diagnostics;
  const Audio input = read_audio(path, 1e18, &diagnostics);
  if (input.frames() == 0) throw FileError(quote(path) + " holds no audio");

  Target target{input.rate, input.channels.size()};
  SideInputs sides(options.side_inputs, target);
  const Audio fed = with_sides(input, sides, target);
  add_new(diagnostics, sides.warnings());
  Comparison comparison = plan_comparison(options.job, target, diagnostics);
  const std::vector<Variant>& variants = comparison.variants;
  print_diagnostics(diagnostics);
  const std::string report = (std::filesystem::path(command.output) / "report.html").string();
  std::optional<PendingFile> page;  // opened now, so that a bad folder shows before the work
  const auto stem_of = [&](std::size_t v) {
    return (std::filesystem::path(command.output) / file_stem(v, variants[v].label)).string();
  };
  FileClaims claims = FileClaims().reads(path, "the input");
  for (const SideFile& side : options.side_inputs) claims.reads(side.path, "an input");
  for (const Variant& variant : variants) claims.reads(variant.patch);
  if (!options.blind.empty()) {
    BlindTest::check(comparison);
    claims.writes(options.blind).writes(key_path_of(options.blind));
  }
  if (!command.output.empty()) {
    claims.writes(report);
    for (std::size_t v = 0; v < variants.size(); ++v)
      claims.writes(stem_of(v) + ".wav")
          .writes(variants[v].baseline != v ? stem_of(v) + ".residual.wav" : "");
    make_folder_of(report);
    page.emplace(report);
  }

  ProgressBar bar;
  compare(comparison, fed, bar.counting("steps"));
  bar.erase();

  Json found{{"input", path}, {"diagnostics", json_of(diagnostics)}};
  found.update(json_of(comparison));
  for (std::size_t v = 0; page && v < variants.size(); ++v) {
    const std::string stem = stem_of(v);
    write_audio(stem + ".wav", variants[v].output);
    if (variants[v].baseline != v) write_audio(stem + ".residual.wav", variants[v].fitted.residual);
    found["variants"][v]["file"] = stem + ".wav";
  }
  std::vector<Row> facts = facts_of(options.job, path, input, context.provenance());
  const std::string heading = format_table(facts);
  if (page) {
    for (const Diagnostic& each : diagnostics) facts.push_back({"Note", each.full_message()});
    page->write(comparison_page(comparison, path, facts));
    page->commit();
  }
  std::string last = page ? "\nReport: " + report + "\n" : "";
  if (!options.blind.empty()) {
    last += write_blind_test(comparison, options.blind);
    found.update({{"blind_test", options.blind}, {"blind_key", key_path_of(options.blind)}});
  }
  context.answer(
      found,
      fmt::format("{}\n{}\n{}{}{}", heading, format_table(verdict_table(comparison)),
                  format_table(comparison_table(comparison)), changes_text(comparison), last));
  return exit_done;
}

}  // namespace

void add_compare(CommandLine& line, const Context& context) {
  Command& command = line.add(
      "compare", "Null-test graphs or settings against each other on one file",
      "  tapegraph compare tc260 song.flac --vary solver=field,rk4,stn -o ab\n"
      "  tapegraph compare tc260 song.flac --vary tape.type=hysteresis,mine --modules build\n"
      "  tapegraph compare old.yaml new.yaml song.flac\n"
      "  tapegraph compare revox song.flac --variant 'Hot: drive=6, bias=-2' --variant dry --blind "
      "test.html");
  auto& options = command.keep<CompareOptions>();
  command.arguments("GRAPHS_AND_IN", options.arguments,
                    "One or more graphs, and then the audio file");
  command.settings();
  command.each("--vary", "NAME=A,B,C",
               "Compare these values of a parameter; repeat it to compare every combination",
               [&](const std::string& text) { options.job.varied.push_back(text); });
  command.each("--variant", "'LABEL: LIST'",
               "One more variant; repeatable. The list has NAME=VALUE, preset=NAME or a graph, "
               "with commas between, or is 'dry'. The label is optional",
               [&](const std::string& text) { options.job.list(text); });
  command.side_inputs(options.side_inputs);
  command.text(
      "--baseline", options.job.baseline, "WHICH",
      "What the others are measured against: a graph, a label, a varied value, NAME=VALUE, "
      "or an audio file such as a real deck's replay of the input");
  command.writes("DIR", "Also write each render, each residual and report.html");
  command.text("--blind", options.blind, "FILE",
               "Also write a blind test as one page to send to listeners, and its key");
  command.run = [&] { return compare_command(context, command, options); };
}

void add_score(CommandLine& line, const Context& context) {
  Command& command = line.add("score", "Score the answers to a blind test from 'compare --blind'",
                              "  tapegraph score test.key.json answers-*.json");
  auto& key_path = command.keep<std::string>();
  auto& answers = command.keep<std::vector<std::string>>();
  command.argument("KEY", key_path, Need::required, "The key that was written with the test");
  command.arguments("ANSWERS", answers, "The files that the listeners saved");
  command.run = [&] {
    Scores scores(key_path);
    for (const std::string& path : answers) scores.add(path);
    context.answer(scores.json(), scores.text());
    return exit_done;
  };
}

}  // namespace tapegraph::tools::cli
