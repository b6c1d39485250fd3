#include "tools/suite/suite.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <mutex>

#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"
#include "tools/batch/fields.hpp"
#include "tools/compare/null_test.hpp"
#include "tools/measure/cost.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;
using Status = CaseResult::Status;

void check_bound(const Bound& bound, RenderedCase& tested, CaseResult& result) {
  std::string worst;
  double excess = 0;
  const Curve values = bound.measure(tested);
  if (!values.empty()) {
    const auto [least, most] = std::ranges::minmax(values, {}, &Point::y);
    const std::string range =
        values.size() > 1 ? fmt::format("{:.4g} to ", least.y / bound.unit.scale) : "";
    result.measured.emplace_back(
        bound.name,
        trim(fmt::format("{}{:.4g} {}", range, most.y / bound.unit.scale, bound.unit.symbol)));
  }
  for (const auto& [frequency, value] : values) {
    if (std::isnan(value))
      return result.problems.push_back(bound.name + " cannot be measured on this graph");
    const bool low = bound.min && value < *bound.min;
    if (!low && !(bound.max && value > *bound.max)) continue;
    const double limit = low ? *bound.min : *bound.max;
    if (std::abs(value - limit) <= excess) continue;
    excess = std::abs(value - limit);
    worst = fmt::format("{} is {:.4g}{}{}{}, {} {}", bound.name, value / bound.unit.scale,
                        bound.unit.symbol.empty() ? "" : " ", bound.unit.symbol,
                        frequency > 0 ? fmt::format(" at {:.0f} Hz", frequency) : "",
                        low ? "under the minimum of" : "over the maximum of",
                        format_quantity(limit, bound.unit));
  }
  if (!worst.empty()) result.problems.push_back(worst);
}

/// Returns what is wrong, or nothing. Turns `output` into the residual, or empties it if there is
/// none.
std::string null_against(const Case& test, Audio& output, NullTest& null) {
  null = {};
  std::error_code ignored;
  const bool exists = fs::exists(test.golden, ignored);
  const Audio golden = exists ? read_audio(test.golden) : Audio{};
  const auto format_of = [](const Audio& audio) {
    return AudioFormat{static_cast<int>(audio.rate), audio.channels.size(), 0, audio.frames()};
  };
  const std::string why_not =
      exists ? mismatch(format_of(output), format_of(golden)) : "it is missing; --update writes it";
  if (!why_not.empty()) {
    output = {};
    return fmt::format("against {}: {}", quote(test.golden), why_not);
  }
  null.subtract(output.outputs(), golden.inputs(), output.frames());
  if (to_db(null.peak) <= test.tolerance) return {};
  return fmt::format("against {}: {}; the tolerance is {:g} dBFS", quote(test.golden),
                     null.describe(output.rate), test.tolerance);
}

/// Where a failure leaves its files, without their endings.
fs::path failure_stem(const Case& test, const SuiteOptions& options) {
  const fs::path stem = fs::path(test.golden).replace_extension();
  return options.failure_folder.empty() ? stem : options.failure_folder / stem.filename();
}

void check_golden(const Case& test, const fs::path& stem, const Audio& output,
                  const SuiteOptions& options, CaseResult& result) {
  Audio residual = output;
  NullTest null;
  std::string problem = null_against(test, residual, null);
  // One that still holds is left alone, and so is its history.
  if (!problem.empty() && options.update) {
    make_folder_of(test.golden);
    write_audio(test.golden, output);
    result.status = Status::updated;
    problem = null_against(test, residual = output, null);
    if (!problem.empty()) problem += ". That format cannot hold this render; use .wav";
  }
  if (null.samples > 0)
    result.measured.emplace_back(
        "peak error", null.peak > 0 ? fmt::format("{:.1f} dBFS", to_db(null.peak)) : "none");
  result.worst_seconds = static_cast<double>(null.worst_frame) / output.rate;

  const std::string old = stem.string() + ".old" + fs::path(test.golden).extension().string();
  std::error_code ignored;
  for (const std::string& stale :
       {old, stem.string() + ".new.wav", stem.string() + ".residual.wav"})
    fs::remove(stale, ignored);
  const bool exists = fs::exists(test.golden, ignored);
  if (exists) result.files.emplace_back("golden", test.golden);
  if (problem.empty()) return;
  result.problems.push_back(problem);
  if (!exists) return;
  make_folder_of(old);
  if (!options.failure_folder.empty()) fs::copy_file(test.golden, old, ignored);
  for (const auto& [kind, audio] : {std::pair{"new", &output}, {"residual", &residual}}) {
    if (audio->channels.empty()) continue;
    result.files.emplace_back(kind, fmt::format("{}.{}.wav", stem.string(), kind));
    write_audio(result.files.back().second, *audio);
  }
}

void run(const Case& test, const fs::path& stem, const SuiteOptions& options, CaseResult& result) {
  RenderJob job = test.render;
  const Audio signal = job.input.path.empty() ? test.generate() : Audio();
  if (job.input.path.empty()) {
    job.input = signal;
  } else {
    result.files.emplace_back("input", job.input.path);
  }
  const auto render_with = [&](const Settings& more, Audio& output) {
    RenderJob changed = job;
    changed.patch = job.patch.with(more);
    changed.output = output;
    return render(changed);
  };
  Audio output;
  const RenderResult rendered = render_with({}, output);
  for (const Diagnostic& each : rendered.diagnostics) {
    if (each.severity == Diagnostic::Severity::warning)
      result.warnings.push_back(each.full_message());
  }
  if (options.strict && !result.warnings.empty())
    result.problems.push_back("with --strict: " + result.warnings.front());
  if (!test.golden.empty()) check_golden(test, stem, output, options, result);
  if (!test.bounds.empty()) {
    // The test bench has its own signals, and leaves the side inputs silent.
    const auto plan = compile_or_throw(job.patch, rendered.target).plan;
    RenderedCase tested{TestBench(*plan),
                        [&] { return MachineUnderTest(job.patch, rendered.target); }, *plan, output,
                        [&](const Setting& setting) {
                          Audio other;
                          render_with({setting}, other);
                          return other;
                        }};
    for (const Incident& incident : rendered.incidents) tested.interventions += incident.count;
    for (const Bound& bound : test.bounds) check_bound(bound, tested, result);
  }
  if (!result.problems.empty()) result.status = Status::failed;
}

CaseResult run_case(const Case& test, const fs::path& stem, const SuiteOptions& options) {
  CaseResult result{test.suite, test.name};
  const double start = platform::thread_seconds();
  try {
    run(test, stem, options, result);
  } catch (const std::runtime_error& failure) {
    result.problems.emplace_back(trim(failure.what()));
    result.status =
        dynamic_cast<const UsageError*>(&failure) != nullptr ? Status::bad_graph : Status::bad_file;
  }
  result.seconds = platform::thread_seconds() - start;
  return result;
}

}  // namespace

std::string CaseResult::file(std::string_view kind) const {
  const auto found = std::ranges::find(files, kind, &Facts::value_type::first);
  return found != files.end() ? found->second : "";
}

std::vector<CaseResult> run_cases(const std::vector<Case>& cases, const SuiteOptions& options,
                                  const std::function<void(const CaseResult&)>& done,
                                  const Progress& progress) {
  std::vector<fs::path> stems;
  std::map<fs::path, int> uses;
  bool shared = false;  // then one case may write a golden file that another reads
  for (const Case& test : cases) {
    const int use = ++uses[stems.emplace_back(failure_stem(test, options))];
    if (use > 1) stems.back() += fmt::format("-{}", use);
    shared = shared || (use > 1 && !test.golden.empty());
  }
  std::vector<CaseResult> results(cases.size());
  std::vector<bool> finished(cases.size());
  std::size_t reported = 0;
  std::mutex mutex;
  const auto work = [&](std::size_t i) {
    results[i] = run_case(cases[i], stems[i], options);
    const std::lock_guard lock(mutex);
    finished[i] = true;
    while (reported < cases.size() && finished[reported]) done(results[reported++]);
    progress(static_cast<std::size_t>(std::count(finished.begin(), finished.end(), true)),
             cases.size());
  };
  in_parallel(cases.size(), work, {}, shared && options.update ? 1 : platform::cores());
  return results;
}

}  // namespace tapegraph::tools
