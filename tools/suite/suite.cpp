#include "tools/suite/suite.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <mutex>

#include "engine/text/words.hpp"
#include "hosts/files/audio_reader.hpp"
#include "hosts/offline/render.hpp"
#include "tools/batch/fields.hpp"
#include "tools/compare/null_test.hpp"
#include "tools/fit/real_replay.hpp"
#include "tools/measure/cost.hpp"
#include "tools/suite/golden_companion.hpp"

namespace tapegraph::tools {
namespace {

namespace fs = std::filesystem;
using Status = CaseResult::Status;

/// Returns what is wrong, or nothing. Turns `output` into the residual, or empties it if there is
/// none.
std::string null_against(const Audio& golden, const Case& test, Audio& output, NullTest& null) {
  null = {};
  const auto format_of = [](const Audio& audio) {
    return AudioFormat{static_cast<int>(audio.rate), audio.channels.size(), 0, audio.frames()};
  };
  const std::string why_not = mismatch(format_of(output), format_of(golden));
  if (!why_not.empty()) {
    output = {};
    return fmt::format("against {}: {}", quote(test.golden), why_not);
  }
  null.subtract(output.outputs(), golden.inputs(), output.frames());
  if (to_db(null.peak) <= test.tolerance) return {};
  return fmt::format("against {}: {}; the tolerance is {:g} dBFS", quote(test.golden),
                     null.describe(output.rate), test.tolerance);
}

/// What the cases of a run share.
struct Run {
  const std::vector<Case>& cases;
  const SuiteOptions& options;
  SuiteFiles& files;
};

/// Where a failure leaves its files, without their endings.
fs::path failure_stem(const Case& test, const SuiteOptions& options) {
  const fs::path stem = fs::path(test.golden).replace_extension();
  return options.failure_folder.empty() ? stem : options.failure_folder / stem.filename();
}

RenderResult render_case(const Case& test, const Settings& more, Audio& output) {
  RenderJob job = test.render;
  const Audio signal = job.input.path.empty() ? test.generate() : Audio();
  if (job.input.path.empty()) job.input = signal;
  job.patch = job.patch.with(more);
  job.output = output;
  return render(job);
}

/// The first case that has the same golden file, and would fail against this output.
const Case* rival_of(const Case& test, const Audio& output, const std::vector<Case>& cases) {
  const std::string golden = identity_of(test.golden);
  for (const Case& other : cases) {
    if (&other == &test || other.golden.empty() || identity_of(other.golden) != golden) continue;
    Audio own;
    render_case(other, {}, own);
    NullTest null;
    if (!null_against(output, other, own, null).empty()) return &other;
  }
  return nullptr;
}

/// Round the largest difference, as far as both go.
double worst_time(const Audio& golden, const Audio& output) {
  if (golden.rate != output.rate || golden.channels.size() != output.channels.size()) return 0;
  NullTest null;
  Audio shared = output;
  null.subtract(shared.outputs(), golden.inputs(), std::min(golden.frames(), output.frames()));
  const bool ends_first = golden.frames() != output.frames() && null.peak < 1e-3;
  return ends_first ? std::min(golden.seconds(), output.seconds())
                    : static_cast<double>(null.worst_frame) / output.rate;
}

void check_golden(const Case& test, const std::string& stem, const Target& target,
                  const Audio& output, const Run& run, CaseResult& result) {
  std::error_code ignored;
  Audio golden;
  Audio residual;
  NullTest null;
  const auto find_problem = [&] {
    if (fs::exists(test.golden, ignored))
      return null_against(golden = read_audio(test.golden), test, residual = output, null);
    return fmt::format("against {}: it is missing; --update writes it", quote(test.golden));
  };
  std::string problem = find_problem();
  std::optional<GoldenCompanion> companion;  // a case that passes has no need of it
  if (run.options.update || (!problem.empty() && !golden.channels.empty()))
    companion.emplace(test, target, output);
  if (companion && !problem.empty() && !golden.channels.empty()) {
    result.change = std::make_shared<Account>(companion->account(golden));
    result.worst_seconds = worst_time(golden, output);
  }
  // One that still holds is left alone, and so is its history.
  if (!problem.empty() && run.options.update) {
    if (const Case* rival = rival_of(test, output, run.cases)) {
      problem = fmt::format("{} was not updated: {} and {} share it, and their renders differ",
                            quote(test.golden), quote(test.name), quote(rival->name));
    } else {
      run.files.check_golden(test.golden);
      make_folder_of(test.golden);
      write_audio(test.golden, output);
      result.status = Status::updated;
      problem = find_problem();
      if (!problem.empty()) problem += ". That format cannot hold this render; use .wav";
    }
  }
  if (companion && problem.empty()) {
    if (const std::string failure = companion->update(); !failure.empty())
      result.warnings.push_back(failure);
  }
  if (null.samples > 0)
    result.measured.emplace_back(
        "peak error", null.peak > 0 ? fmt::format("{:.1f} dBFS", to_db(null.peak)) : "none");

  const std::string old = stem + ".old" + fs::path(test.golden).extension().string();
  for (const std::string& stale : {old, stem + ".new.wav", stem + ".residual.wav"})
    run.files.clear(stale);
  const bool exists = fs::exists(test.golden, ignored);
  if (exists) result.files.emplace_back("golden", test.golden);
  if (problem.empty()) return;
  result.problems.push_back(problem);
  if (!exists) return;
  if (!run.options.failure_folder.empty())
    run.files.leave(old, [&](const std::string& to) { fs::copy_file(test.golden, to, ignored); });
  for (const auto& [kind, audio] : {std::pair{"new", &output}, {"residual", &residual}}) {
    if (audio->channels.empty()) continue;
    const auto write = [sound = audio](const std::string& to) { write_audio(to, *sound); };
    result.files.emplace_back(kind, run.files.leave(fmt::format("{}.{}.wav", stem, kind), write));
  }
}

std::vector<Curve> measure_bounds(const Case& test, std::span<const Bound> bounds,
                                  const Audio& output, const RenderResult& rendered) {
  // The test bench has its own signals, and leaves the side inputs silent.
  const Patch& patch = test.render.patch;
  const auto plan = compile_or_throw(patch, rendered.target).plan;
  RenderedCase tested{test,
                      TestBench(*plan),
                      [&] { return MachineUnderTest(patch, rendered.target); },
                      *plan,
                      output,
                      [&](const Setting& setting) {
                        Audio other;
                        render_case(test, {setting}, other);
                        return other;
                      }};
  for (const Incident& incident : rendered.incidents) tested.interventions += incident.count;
  std::vector<Curve> all;
  for (const Bound& bound : bounds) all.push_back(bound.measure(tested));
  return all;
}

void check_bounds(const Case& test, const std::vector<Curve>& values, CaseResult& result) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Bound& bound = test.bounds[i];
    if (!values[i].empty()) result.measured.emplace_back(bound.name, bound.describe(values[i]));
    if (const std::string breach = bound.breach(values[i]); !breach.empty())
      result.problems.push_back(breach);
  }
  for (const auto& [name, value] : yardsticks_of(test)) result.measured.emplace_back(name, value);
}

void try_case(const Case& test, const fs::path& stem, const Run& run, CaseResult& result) {
  const RenderJob& job = test.render;
  if (!job.input.path.empty()) result.files.emplace_back("input", job.input.path);
  Audio output;
  const RenderResult rendered = render_case(test, {}, output);
  for (const Diagnostic& each : rendered.diagnostics) {
    if (each.severity == Diagnostic::Severity::warning)
      result.warnings.push_back(each.full_message());
  }
  if (run.options.strict && !result.warnings.empty())
    result.problems.push_back("with --strict: " + result.warnings.front());
  if (!test.golden.empty()) check_golden(test, stem.string(), rendered.target, output, run, result);
  if (!test.bounds.empty())
    check_bounds(test, measure_bounds(test, test.bounds, output, rendered), result);
  if (!result.problems.empty()) result.status = Status::failed;
}

CaseResult run_case(const Case& test, const fs::path& stem, const Run& run) {
  CaseResult result{test.suite, test.name};
  const double start = platform::thread_seconds();
  try {
    try_case(test, stem, run, result);
  } catch (const std::runtime_error& failure) {
    result.problems.emplace_back(trim(failure.what()));
    result.status =
        dynamic_cast<const UsageError*>(&failure) != nullptr ? Status::bad_graph : Status::bad_file;
  }
  result.seconds = platform::thread_seconds() - start;
  return result;
}

}  // namespace

Curve measure_bound(const Case& test, const Bound& bound) {
  Audio output;
  RenderResult rendered;
  if (bound.needs_input) {
    rendered = render_case(test, {}, output);
  } else {
    rendered.target = test.target();
  }
  return measure_bounds(test, {&bound, 1}, output, rendered)[0];
}

CaseResult::Facts yardsticks_of(const Case& test) {
  return test.real ? test.real().yardsticks() : CaseResult::Facts();
}

Target Case::target() const {
  if (render.input.path.empty()) {
    const Audio signal = generate();
    return {signal.rate, signal.channels.size()};
  }
  const AudioFormat format = AudioReader(render.input.path).format();
  return {static_cast<double>(format.rate), format.channels};
}

std::string CaseResult::file(std::string_view kind) const {
  const auto found = std::ranges::find(files, kind, &Facts::value_type::first);
  return found != files.end() ? found->second : "";
}

std::vector<CaseResult> run_cases(const std::vector<Case>& all, const SuiteOptions& options,
                                  SuiteFiles& files,
                                  const std::function<void(const CaseResult&)>& done,
                                  const Progress& progress) {
  std::vector<const Case*> cases;
  std::vector<fs::path> stems;
  std::map<fs::path, int> uses;
  bool shared = false;  // then one case may write a golden file that another reads
  std::set<std::string> goldens;
  for (const Case& test : all) {
    if (!test.is_chosen) continue;
    cases.push_back(&test);
    const int use = ++uses[stems.emplace_back(failure_stem(test, options))];
    if (use > 1) stems.back() += fmt::format("-{}", use);
    shared = shared || (!test.golden.empty() && !goldens.insert(identity_of(test.golden)).second);
  }
  std::vector<CaseResult> results(cases.size());
  std::vector<bool> finished(cases.size());
  std::size_t reported = 0;
  std::mutex mutex;
  const auto work = [&](std::size_t i) {
    results[i] = run_case(*cases[i], stems[i], {all, options, files});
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
