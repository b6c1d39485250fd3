#include "engine/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/run/denormals.hpp"
#include "engine/run/input_fade.hpp"
#include "engine/run/program.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"
#include "engine/wide_loop.hpp"

namespace tapegraph {
namespace {

/// Copies samples with zero for each that is not finite, and returns how many those were.
std::uint32_t copy_finite(const float* from, float* to, std::size_t frames) {
  return widely([=] {
    std::uint32_t bad = 0;
    for (std::size_t i = 0; i < frames; ++i) {
      const bool finite = std::abs(from[i]) <= std::numeric_limits<float>::max();
      to[i] = finite ? from[i] : 0.0F;
      bad += finite ? 0 : 1;
    }
    return bad;
  });
}

void call_node(const Step& step, const Block& block) {
  if (step.action == Step::Action::process) {
    step.node->process(block);
  } else if (step.action == Step::Action::emit) {
    static_cast<DelayingNode*>(step.node)->take_side_inputs(block.in);
    static_cast<DelayingNode*>(step.node)->emit(block.out[0], block.frames);
  } else if (step.action == Step::Action::absorb) {
    static_cast<DelayingNode*>(step.node)->absorb(block.in[0], block.frames);
  }
}

/// Several nodes may have a copy of one control.
void add_held(const Controls& controls, std::vector<Incident>& incidents) {
  for (std::size_t i = 0; i < controls.size(); ++i) {
    const Control& control = controls[i];
    const auto is_same = [&](const Incident& known) { return known.where == control.name; };
    if (control.held == 0 || std::ranges::any_of(incidents, is_same)) continue;
    const std::string range = control.param != nullptr ? ", " + describe_range(*control.param) : "";
    incidents.push_back(
        {control.name,
         "was held within its range" + range + "; check its expression, and the units in it",
         control.held});
  }
}

void show(const Step& step, const Block& block, Probe& probe) {
  if (step.action == Step::Action::sleep) {
    for (const Output out : block.out) clear(out, block.output_frames);
  }
  probe.step_done(step.index, step.is_helper || block.out.empty() ? nullptr : &block);
}

}  // namespace

Plan::Plan(std::unique_ptr<Program> program) : program_(std::move(program)) {
  reseed(seed(), track());
  reset();
}
Plan::Plan(std::unique_ptr<Program> program, std::int64_t position)
    : program_(std::move(program)), position_(position), controls_position_(position) {}
Plan::~Plan() = default;

double Plan::rate() const { return program_->rate; }
std::size_t Plan::input_channels() const { return program_->input_channels; }
std::size_t Plan::output_channels() const { return program_->output_channels; }
std::size_t Plan::latency() const { return program_->latency_frames; }
const Outline& Plan::outline() const { return program_->outline; }

std::size_t Plan::passes() const { return program_->earlier.size() + 1; }
Plan& Plan::pass(std::size_t index) {
  return index + 1 < passes() ? *program_->earlier[index] : *this;
}
std::span<const std::shared_ptr<Cut>> Plan::cuts() const { return program_->cuts; }

std::optional<std::uint64_t> Plan::replayed_length() const noexcept {
  std::uint64_t longest = 0;
  for (const RunningNode& running : program_->running) {
    const RunningNode::Spec& spec = running.spec();
    if (!spec.type->replays) continue;
    const std::optional<std::uint64_t> length = static_cast<ReplayingNode*>(spec.node)->length();
    if (!length) return std::nullopt;
    longest = std::max(longest, (*length + spec.factor - 1) / spec.factor);
  }
  return longest;
}

void Plan::process(const float* const* in, float* const* out, std::size_t frames,
                   Probe* probe) noexcept {
  const FlushDenormals flush;
  run(in, out, frames, probe != nullptr ? probe : program_->probe.get());
}

void Plan::attach(std::shared_ptr<Probe> probe) { program_->probe = std::move(probe); }

std::uint64_t Plan::seed() const noexcept { return program_->seed; }
std::uint64_t Plan::track() const noexcept { return program_->track; }

void Plan::reseed(std::uint64_t seed, std::uint64_t track) noexcept {
  program_->seed = seed;
  program_->track = track;
  for (RunningNode& node : program_->running) node.reseed(seed, track);
  for (const auto& pass : program_->earlier) pass->reseed(seed, track);
}

void Plan::reset(std::size_t automation_delay) noexcept {
  automation_delay_ = static_cast<std::int64_t>(automation_delay);
  const FlushDenormals flush;
  program_->controls.reset(program_->rate);
  for (RunningNode& node : program_->running) node.jump(program_->controls);
  program_->awake.clear();
  for (const Step& step : program_->steps) {
    if (step.node != nullptr && step.action != Step::Action::absorb) step.node->reset();
  }
  bad_output_ = 0;
  position_ = controls_position_ = -program_->lead_in_frames;
  run(nullptr, nullptr, static_cast<std::size_t>(program_->lead_in_frames), nullptr);
}

void Plan::run(const float* const* in, float* const* out, std::size_t frames,
               Probe* probe) noexcept {
  for (std::size_t done = 0; done < frames;) {
    const std::size_t slice = begin_slice(frames - done);
    for (const Step& step : program_->steps) {
      Block block{step.in.all(),
                  step.out.all(),
                  slice * step.factor,
                  slice * step.output_factor,
                  position_ * static_cast<std::int64_t>(step.output_factor) - step.latency,
                  automation_delay_ * static_cast<std::int64_t>(step.output_factor)};
      if (step.action == Step::Action::read && (in == nullptr || !step.first_channel)) {
        clear(block.out[0], slice);
      } else if (step.action == Step::Action::read) {
        for (std::size_t c = 0; c < block.out[0].size(); ++c) {
          copy_finite(in[*step.first_channel + c] + done, block.out[0][c], slice);
        }
      } else if (step.action == Step::Action::write && out != nullptr) {
        for (std::size_t c = 0; c < block.in[0].size(); ++c) {
          bad_output_ += copy_finite(block.in[0][c], out[c] + done, slice);
        }
      } else {
        run_node(step, block, slice);
      }
      if (probe != nullptr) show(step, block, *probe);
    }
    done += slice;
    position_ += static_cast<std::int64_t>(slice);
  }
}

/// Returns how many frames run next. If the controls are not yet ahead, it moves them on a slice.
std::size_t Plan::begin_slice(std::size_t most) noexcept {
  constexpr auto grid = static_cast<std::int64_t>(Controls::grid);
  Program& program = *program_;
  if (controls_position_ <= position_) {
    controls_position_ =
        position_ + static_cast<std::int64_t>(std::min(most, program.slice_frames));
    std::int64_t at = (std::max<std::int64_t>(position_, 0) + grid - 1) / grid * grid;
    for (; at < controls_position_ && (program.controls.busy() || !program.awake.empty());
         at += grid)
      tick(at);
  }
  std::int64_t end = controls_position_;
  if (position_ < program.starts.back())
    end = std::min(end, *std::upper_bound(program.starts.begin(), program.starts.end(), position_));
  auto frames = static_cast<std::size_t>(end - position_);
  for (const Step* step : program.loop_delays)
    frames = step->running->frames_ahead(position_, frames);
  return frames;
}

void Plan::tick(std::int64_t position) noexcept {
  Program& program = *program_;
  const double time =
      std::max(static_cast<double>(position - automation_delay_) + Controls::grid, 0.0) /
      program.rate;
  const bool on_coarse_grid = position % static_cast<std::int64_t>(Controls::coarse_grid) == 0;
  for (const std::size_t control : program.controls.tick(time, on_coarse_grid)) {
    for (RunningNode* node : program.listeners[control]) {
      if (!node->awake()) program.awake.push_back(node);
      node->wake();
    }
  }
  for (RunningNode* node : program.awake) node->tick(program.controls, position);
  std::erase_if(program.awake, [](const RunningNode* node) { return !node->awake(); });
}

void Plan::run_node(const Step& step, Block& block, std::size_t slice) noexcept {
  if (step.fade != nullptr) block.in = step.fade->pass(block);
  if (step.running == nullptr) return call_node(step, block);
  std::size_t frames = step.running->advance_to(position_, slice);
  if (frames == slice) {  // as it mostly does, it runs in one piece
    call_node(step, block);
    return step.running->listen(step.signals.all(), slice);
  }
  Block piece = block;
  for (std::size_t done = 0;;) {
    piece.frames = frames * step.factor;
    piece.output_frames = frames * step.output_factor;
    call_node(step, piece);
    done += frames;
    step.running->listen(step.signals.all(), done);
    if (done == slice) return;
    piece.in = program_->later_in.from(block.in, done * step.factor);
    piece.out = program_->later_out.from(block.out, done * step.output_factor);
    piece.position += static_cast<std::int64_t>(piece.output_frames);
    frames = step.running->advance_to(position_ + static_cast<std::int64_t>(done), slice - done);
  }
}

/// For a plan that has not run yet: starts it at that host frame, with the values that hold there.
void Plan::skip_to(std::int64_t position) noexcept {
  Program& program = *program_;
  position_ = controls_position_ = position;
  for (const std::size_t control :
       program.controls.skip_to(static_cast<double>(position) / program.rate)) {
    for (RunningNode* node : program.listeners[control]) node->jump(program.controls);
  }
}

Result<Change> Plan::change(std::string_view name, std::string_view value) const {
  const Controls& controls = program_->controls;
  const std::optional<std::size_t> index = controls.find(name);
  if (!index) {
    const std::string_view key = name.substr(std::min(name.rfind('.'), name.size()));
    if (key == ".bypass" || key == ".type" || key == ".seed_name" || name == "seed" ||
        name == "track")
      return Change{controls.size(), 0, true};  // these are no parameters, but can be set
    std::vector<std::string_view> known;
    for (std::size_t i = 0; i < controls.size(); ++i) {
      if (controls[i].param != nullptr) known.emplace_back(controls[i].name);
    }
    return Failure{
        fmt::format("the graph has no parameter {}{}", quote(name), suggest(name, known))};
  }
  const Control& control = controls[*index];
  const Param::Kind kind = control.param->kind;
  const bool is_plain = trim(value).find_first_of("[=@$") != 0 &&
                        !(kind == Param::Kind::choice && is_preset_path(trim(value)));
  if (kind == Param::Kind::matrix || kind == Param::Kind::function || !is_plain)
    return Change{*index, 0, true};
  const Result<Value> parsed = parse_literal(*control.param, value);
  if (!parsed) return Failure{fmt::format("parameter {}: {}", quote(name), parsed.reason())};
  return Change{*index, parsed->number,
                !control.glides() || parsed->dimension != control.value.dimension};
}

void Plan::apply(const Change& change) noexcept {
  Controls& controls = program_->controls;
  if (change.needs_new_plan || change.control >= controls.size() || controls[change.control].fixed)
    return;
  controls.set(change.control, change.value);
}

std::vector<Meter> Plan::meters() const {
  std::vector<Meter> all;
  for (const auto& [name, node] : program_->meters) {
    const Meter reading = node->reading();
    const std::size_t known = index_of(all, name);  // a list makes a copy for each channel
    if (known == all.size()) all.emplace_back(reading).name = name;
    for (double Meter::*level : {&Meter::now, &Meter::peak, &Meter::loud})
      all[known].*level = std::max(all[known].*level, reading.*level);
  }
  return all;
}

double Plan::meter(std::string_view name) const noexcept {
  double level = MeterNode::silence_db;
  for (const auto& [own_name, node] : program_->meters) {
    if (own_name == name) level = std::max(level, node->now());
  }
  return level;
}

std::vector<Incident> Plan::incidents() const {
  std::vector<Incident> result;
  for (const auto& pass : program_->earlier)
    std::ranges::move(pass->incidents(), std::back_inserter(result));
  for (const Step& step : program_->steps) {
    const Interventions found =
        step.running != nullptr ? step.node->interventions() : Interventions{};
    if (found.count > 0)
      result.push_back({outline().nodes[step.index].id, std::string(found.what), found.count});
  }
  add_held(program_->controls, result);
  for (const Step& step : program_->steps) {
    if (step.running != nullptr && step.running->modulation())
      add_held(step.running->modulation()->controls(), result);
  }
  if (bad_output_ > 0) {
    result.push_back(
        {"out",
         "a sample was not finite and became zero; tap the nodes to find the one that overflows",
         bad_output_});
  }
  return result;
}

}  // namespace tapegraph
