#include "tools/measure/measure.hpp"

#include <fmt/format.h>

#include <mutex>

#include "engine/text/words.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

/// From 1 kHz outwards, so that it is there that the phase is within half a turn. An echo's
/// delay would make hundreds of turns, and is taken out.
Curve unwrapped_phase(TestBench bench) {
  const double echo_seconds = bench.has_echo() ? bench.residual_delay() / bench.rate() : 0;
  Curve curve;
  for (int step = -20; step <= 15; ++step) {  // twelve to a decade, from 22 Hz to 18 kHz
    const double frequency = test_tone * std::pow(10, step / 12.0);
    if (frequency > 0.46 * bench.rate()) break;
    const double phase = bench.phase_at(frequency) + 360 * frequency * echo_seconds;
    curve.push_back(
        {frequency,
         curve.empty() ? phase : curve.back().y + std::remainder(phase - curve.back().y, 360)});
  }
  const double middle = std::ranges::lower_bound(curve, test_tone, {}, &Point::x)->y;
  for (Point& point : curve) point.y -= middle - std::remainder(middle, 360);
  return curve;
}

DataSheet::Row row_at(double bias, TestBench bench) {
  const auto output = [](const std::optional<Point>& point) {
    return point ? std::optional(point->y) : std::nullopt;
  };
  return {bias,
          output(maximum_output(bench)),
          output(saturation_output(bench, treble_tone)),
          bench.gain_at(test_tone),
          bench.gain_at(treble_tone),
          bench.distortion_at(reference_level).third};
}

using Tasks = std::vector<std::function<void()>>;

/// A row that the graph cannot be set for keeps no bias.
void add_sheet_tasks(MachineUnderTest machine, bool with_bias, DataSheet& sheet, Tasks& tasks) try {
  with_bias = machine.has_level_knob(Role::bias) && with_bias;
  tasks.emplace_back(
      [machine, &sheet]() mutable { sheet.phase = unwrapped_phase(machine.bench()); });
  for (int bias = -12; with_bias && bias <= 6; bias += 2) {
    tasks.emplace_back([machine, &sheet, bias, row = sheet.against_bias.size()]() mutable {
      try {
        machine.set(Role::bias, bias);
        sheet.against_bias[row] = row_at(bias, machine.bench());
      } catch (const UsageError&) {
        sheet.against_bias[row].bias = NAN;
      }
    });
    sheet.against_bias.emplace_back();
  }
} catch (const UsageError&) {  // it cannot be quietened
}

/// Lends each reading a plan. A bench resets it for every tone, so one can serve many readings.
class SparePlans {
 public:
  SparePlans(const Patch& patch, const Target& target) : patch_(patch), target_(target) {}

  void use(const std::function<void(TestBench&)>& read) {
    std::unique_ptr<Plan> plan = take();
    if (!plan) plan = compile_or_throw(patch_, target_).plan;
    TestBench bench(*plan);
    read(bench);
    const std::lock_guard lock(mutex_);
    spare_.push_back(std::move(plan));
  }

 private:
  std::unique_ptr<Plan> take() {
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) return nullptr;
    std::unique_ptr<Plan> plan = std::move(spare_.back());
    spare_.pop_back();
    return plan;
  }

  const Patch& patch_;
  const Target& target_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Plan>> spare_;
};

void add_doubts(const Measurements& found, std::vector<Diagnostic>& diagnostics) {
  if (found.reference.gain < -100) {
    diagnostics.push_back(warning(
        "1 kHz does not reach the first channel of the output, so these figures mean nothing"));
  } else if (found.loses_tone()) {
    diagnostics.push_back(warning(fmt::format(
        "only {:.0f} % of the output lies within 3 % of the test tone or its harmonics, so gain "
        "and distortion cannot be trusted; turn off what moves the pitch, or the noise",
        100 * found.share_in_tone)));
  }
  if (found.has_comb()) {
    diagnostics.push_back(
        warning(fmt::format("the gain rises and falls by {:.0f} dB between neighbouring tones, as "
                            "when several heads add up, so the figures marked "
                            "'comb' cannot be trusted; measure one head alone",
                            found.ripple)));
  }
}

}  // namespace

std::string leave_only_the_tape(Patch& patch, const Compiled& compiled) {
  std::string added;
  for (const Outline::Setting& knob : compiled.plan->outline().panel) {
    const auto [unit, min, max] = knob.param->range;
    const double wanted = knob.role() == Role::mix ? 1 : 0;
    const bool applies = (knob.role() == Role::mix || knob.role() == Role::feedback) &&
                         knob.param->kind == Param::Kind::number && unit.symbol.empty() &&
                         min <= wanted && max >= wanted && knob.value.number != wanted;
    if (!applies || index_of(compiled.settings, knob.name) < compiled.settings.size()) continue;
    patch.set({std::string(knob.name), fmt::to_string(wanted)});
    added += (added.empty() ? "" : " and ") + patch.settings.back().text();
  }
  return added;
}

MeasureResult measure(const MeasureJob& job) {
  MeasureResult result{job.patch, compile_or_throw(job.patch, job.target), {}};
  if (const std::string added = leave_only_the_tape(result.patch, result.compiled);
      !added.empty()) {
    result.compiled.plan = compile_or_throw(result.patch, job.target).plan;
    result.compiled.diagnostics.push_back(
        note("measured with " + added +
             ", so that only one pass over the tape is heard; --set overrules that"));
  }
  Plan& plan = *result.compiled.plan;
  TestBench(plan).refuse_a_crawl();
  if (const double pitch = TestBench(plan).pitch(); std::abs(pitch) != 1) {
    result.compiled.diagnostics.push_back(note(fmt::format(
        "the replay has {:.3g} times the pitch of the recording; each frequency is given as it was "
        "recorded, except those of the noise",
        std::abs(pitch))));
  }
  Measurements& found = result.found;
  found.level_of_response = job.level;

  Tasks tasks;
  SparePlans plans(result.patch, job.target);
  for (auto& reading : found.readings(plan.rate()))
    tasks.emplace_back([&plans, read = std::move(reading)] { plans.use(read); });
  add_sheet_tasks({result.patch, job.target}, job.with_bias, found.sheet, tasks);
  in_parallel(
      tasks.size(), [&](std::size_t i) { tasks[i](); }, job.progress);
  std::erase_if(found.sheet.against_bias,
                [](const DataSheet::Row& row) { return std::isnan(row.bias); });

  if (const Outline::Node* tape = first_hysteresis(plan.outline()))
    found.loop = measure_solver(*tape, job.patch.sources.types(), plan.rate()).loop;
  // Alone, as a busy neighbour slows a core down.
  found.costs = cost_by_node(plan, with_channels(music(4, plan.rate()), plan.input_channels()));
  add_doubts(found, result.compiled.diagnostics);
  return result;
}

}  // namespace tapegraph::tools
