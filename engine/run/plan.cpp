#include "engine/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/run/denormals.hpp"
#include "engine/run/program.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

/// Copies samples with zero for each that is not finite, and returns how many those were.
std::uint32_t copy_finite(const float* from, float* to, std::size_t frames) {
  std::uint32_t bad = 0;
  for (std::size_t i = 0; i < frames; ++i) {
    const bool finite = std::abs(from[i]) <= std::numeric_limits<float>::max();
    to[i] = finite ? from[i] : 0.0F;
    bad += finite ? 0 : 1;
  }
  return bad;
}

void run_node(const Step& step, Block& block) {
  if (step.splice != nullptr) block.in = step.splice->pass(block);
  if (step.action == Step::Action::process) {
    step.node->process(block);
  } else if (step.action == Step::Action::emit) {
    static_cast<DelayingNode*>(step.node)->emit(block.out[0], block.frames);
  } else if (step.action == Step::Action::absorb) {
    static_cast<DelayingNode*>(step.node)->absorb(block.in[0], block.frames);
  }
}

void show(const Step& step, const Block& block, Probe& probe) {
  if (step.action == Step::Action::sleep) {
    for (const Output out : block.out) clear(out, block.output_frames);
  }
  probe.step_done(step.index, step.is_helper || block.out.empty() ? nullptr : &block);
}

}  // namespace

Plan::Plan(std::unique_ptr<Program> program) : program_(std::move(program)) { reset(); }
Plan::~Plan() = default;

double Plan::rate() const { return program_->rate; }
std::size_t Plan::input_channels() const { return program_->input_channels; }
std::size_t Plan::output_channels() const { return program_->output_channels; }
std::size_t Plan::latency() const { return program_->latency; }
const Outline& Plan::outline() const { return program_->outline; }

void Plan::process(const float* const* in, float* const* out, std::size_t frames,
                   Probe* probe) noexcept {
  const FlushDenormals flush;
  run(in, out, frames, probe);
}

void Plan::reset() noexcept {
  const FlushDenormals flush;
  program_->controls.seek(0, program_->rate);
  update_nodes(true);
  for (const Step& step : program_->steps) {
    if (step.node != nullptr && step.action != Step::Action::absorb) step.node->reset();
  }
  bad_output_ = 0;
  position_ = -program_->lead_in;
  run(nullptr, nullptr, static_cast<std::size_t>(program_->lead_in), nullptr);
}

void Plan::run(const float* const* in, float* const* out, std::size_t frames,
               Probe* probe) noexcept {
  for (std::size_t done = 0; done < frames;) {
    const std::size_t slice = begin_slice(frames - done);
    for (const Step& step : program_->steps) {
      Block block{step.in.all(), step.out.all(), slice * step.factor, slice * step.output_factor,
                  position_ * static_cast<std::int64_t>(step.output_factor) - step.latency};
      if (step.action == Step::Action::read && in == nullptr) {
        clear(block.out[0], slice);
      } else if (step.action == Step::Action::read) {
        for (std::size_t c = 0; c < block.out[0].size(); ++c) {
          copy_finite(in[c] + done, block.out[0][c], slice);
        }
      } else if (step.action == Step::Action::write && out != nullptr) {
        for (std::size_t c = 0; c < block.in[0].size(); ++c) {
          bad_output_ += copy_finite(block.in[0][c], out[c] + done, slice);
        }
      } else {
        run_node(step, block);
      }
      if (probe != nullptr) show(step, block, *probe);
    }
    done += slice;
    position_ += static_cast<std::int64_t>(slice);
  }
}

/// Moves the controls if this is a grid point, and returns how many frames can run in one piece.
std::size_t Plan::begin_slice(std::size_t most) noexcept {
  Program& program = *program_;
  std::size_t frames = std::min(most, program.slice);
  if (position_ < program.starts.back()) {
    const auto next = std::upper_bound(program.starts.begin(), program.starts.end(), position_);
    frames = std::min(frames, static_cast<std::size_t>(*next - position_));
  }
  if (position_ >= 0 && (program.controls.busy() || ticks_left_ > 0)) {
    const std::size_t phase = static_cast<std::size_t>(position_) % Controls::grid;
    if (phase == 0) {
      program.controls.tick((static_cast<double>(position_) + Controls::grid) / program.rate);
      ticks_left_ = program.controls.busy() ? program.longest_flight + 1
                                            : std::max<std::size_t>(ticks_left_, 1) - 1;
      update_nodes(false);
    }
    frames = std::min(frames, Controls::grid - phase);
  }
  for (const Step* step : program.loop_delays) {
    frames =
        std::min(frames, static_cast<DelayingNode*>(step->node)->frames_ahead() / step->factor);
  }
  return frames;
}

void Plan::update_nodes(bool at_once) noexcept {
  for (RunningNode& running : program_->running) {
    bool moved = at_once;
    for (std::size_t i = 0; i < running.controls.size(); ++i) {
      double smoothed = program_->controls[running.controls[i]].smoothed;
      if (at_once) {
        for (std::size_t at = i; at < running.in_flight.size(); at += running.controls.size())
          running.in_flight[at] = smoothed;
      } else if (!running.in_flight.empty()) {
        std::swap(smoothed, running.in_flight[running.next_in_flight + i]);
      }
      moved = std::exchange(running.values[i].number, smoothed) != smoothed || moved;
    }
    running.next_in_flight += running.controls.size();
    if (running.next_in_flight >= running.in_flight.size()) running.next_in_flight = 0;
    if (!moved) continue;
    const std::size_t glide = at_once ? 0 : Controls::grid * running.factor;
    running.node->update(Params(running.table, running.values, running.rate, glide));
  }
}

Result<Change> Plan::change(std::string_view name, std::string_view value) const {
  const Controls& controls = program_->controls;
  const std::optional<std::size_t> index = controls.find(name);
  if (!index) {
    std::vector<std::string_view> known;
    for (std::size_t i = 0; i < controls.size(); ++i) {
      if (controls[i].param != nullptr) known.emplace_back(controls[i].name);
    }
    return Failure{
        fmt::format("the graph has no parameter {}{}", quote(name), suggest(name, known))};
  }
  const Control& control = controls[*index];
  if (control.param->kind == Param::Kind::matrix) return Change{*index, 0, true};
  const Result<Value> parsed = parse_literal(*control.param, value);
  if (!parsed) return Failure{fmt::format("parameter {}: {}", quote(name), parsed.reason())};
  return Change{*index, parsed->number,
                control.fixed || parsed->dimension != control.value.dimension};
}

void Plan::apply(const Change& change) noexcept {
  if (!change.needs_new_plan) program_->controls.set(change.control, change.value);
}

std::vector<Incident> Plan::incidents() const {
  std::vector<Incident> result;
  for (const RunningNode& running : program_->running) {
    const Interventions found = running.node->interventions();
    if (found.count == 0) continue;
    result.push_back({outline().nodes[running.index].id, std::string(found.what), found.count});
  }
  for (std::size_t i = 0; i < program_->controls.size(); ++i) {
    const Control& control = program_->controls[i];
    if (control.held > 0)
      result.push_back({control.name, "was held within its range", control.held});
  }
  if (bad_output_ > 0) {
    result.push_back({"out", "a sample was not finite and became zero", bad_output_});
  }
  return result;
}

}  // namespace tapegraph
