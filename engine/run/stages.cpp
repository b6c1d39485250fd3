#include "engine/stages.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "engine/run/program.hpp"

namespace tapegraph {
namespace {

/// The buffers that pass from one stage to the next, each with its oversampling.
using Crossing = std::map<const float*, std::size_t>;

constexpr std::size_t widest_cut = 256;  // samples for each frame

/// What the steps before the cut have written, and those after it will read.
Crossing crossing(const std::vector<Step>& steps, std::size_t cut) {
  Crossing written;
  Crossing needed;
  for (std::size_t s = 0; s < steps.size(); ++s) {
    const Step& step = steps[s];
    if (step.action == Step::Action::pass || step.action == Step::Action::sleep) continue;
    for (const auto* ports : {&step.in, &step.signals}) {
      for (const Input port : ports->all()) {
        for (const float* buffer : port) {
          if (s >= cut && written.contains(buffer)) needed.insert(*written.find(buffer));
        }
      }
    }
    for (const Output port : step.out.all()) {
      for (const float* buffer : port) {
        if (s < cut) {
          written[buffer] = step.output_factor;
        } else {
          written.erase(buffer);
        }
      }
    }
  }
  return needed;
}

std::size_t width_of(const Crossing& signals) {
  return std::accumulate(signals.begin(), signals.end(), std::size_t{0},
                         [](std::size_t sum, const auto& each) { return sum + each.second; });
}

/// Each stage is at another place in the stream. So it moves a copy of the controls, for its own
/// nodes.
void share_controls(const Program& whole, Program& own) {
  own.controls = whole.controls;
  own.controls.detach();
  own.later_in = whole.later_in;
  own.later_out = whole.later_out;
  std::set<const RunningNode*> nodes;
  for (const Step& step : own.steps) {
    if (step.running != nullptr && nodes.insert(step.running).second) step.running->detach();
  }
  const auto keep_own = [&](std::vector<RunningNode*>& some) {
    std::erase_if(some, [&](const RunningNode* node) { return !nodes.contains(node); });
  };
  std::ranges::for_each(own.listeners = whole.listeners, keep_own);
  keep_own(own.awake = whole.awake);
  own.awake.reserve(nodes.size());
}

}  // namespace

/// Copies the signals at a cut between a stage's buffers and the parcel, slice by slice.
class Stages::Relay final : public Node {
 public:
  Relay(const Crossing& signals, const Program& whole, Program& own, bool stores)
      : stores_(stores), width_(width_of(signals)) {
    for (const auto& [buffer, factor] : signals)
      buffers_.emplace_back(own.start + (buffer - whole.start), factor);
  }

  void begin(std::vector<float>& parcel, std::size_t frames) {
    if (stores_) parcel.resize(std::max(parcel.size(), frames * width_));
    parcel_ = parcel.data();
    frames_ = frames;
    done_ = 0;
  }

  void process(const Block& block) noexcept override {
    float* signal = parcel_;
    for (const auto& [buffer, factor] : buffers_) {
      float* place = signal + done_ * factor;
      if (stores_) {
        std::copy_n(buffer, block.frames * factor, place);
      } else {
        std::copy_n(place, block.frames * factor, buffer);
      }
      signal += frames_ * factor;
    }
    done_ += block.frames;
  }

 private:
  bool stores_;
  std::size_t width_;
  std::vector<std::pair<float*, std::size_t>> buffers_;
  float* parcel_ = nullptr;
  std::size_t frames_ = 0;
  std::size_t done_ = 0;
};

struct Stages::Stage {
  std::unique_ptr<Relay> load;
  std::unique_ptr<Relay> store;
  std::unique_ptr<Plan> plan;
};

Stages::Timer::Timer(const Plan& plan) : seconds_(plan.program_->steps.size()) {}

void Stages::Timer::step_done(std::size_t /*node*/, const Block* /*block*/) noexcept {
  const auto now = std::chrono::steady_clock::now();
  seconds_[next_++ % seconds_.size()] += std::chrono::duration<double>(now - last_).count();
  last_ = now;
}

Stages::Stages(Plan& plan, const Timer& timer, std::size_t threads) : whole_(plan) {
  const Program& program = *plan.program_;
  // More stages than threads, so that a thread always finds one that is ready.
  const double most = std::accumulate(timer.seconds_.begin() + 1, timer.seconds_.end(), 0.0) /
                      (1.5 * static_cast<double>(threads));
  std::size_t first = 0;
  double seconds = 0;
  int open_loops = 0;
  for (std::size_t s = 1; s < program.steps.size(); ++s) {
    const Step::Action before = program.steps[s - 1].action;
    open_loops += before == Step::Action::emit ? 1 : before == Step::Action::absorb ? -1 : 0;
    if (open_loops == 0 && seconds > most / 8 && seconds + timer.seconds_[s] > most &&
        width_of(crossing(program.steps, s)) <= widest_cut) {
      add_stage(std::exchange(first, s), s);
      seconds = 0;
    }
    seconds += timer.seconds_[s];
  }
  if (first > 0) add_stage(first, program.steps.size());
}

void Stages::add_stage(std::size_t first, std::size_t end) {
  const Program& whole = *whole_.program_;
  auto own = std::make_unique<Program>();
  own->allocate(whole.memory.size());
  own->rate = whole.rate;
  own->slice_frames = whole.slice_frames;
  own->starts = whole.starts;
  own->outline.nodes = whole.outline.nodes;
  Stage& stage = stages_.emplace_back(
      Stage{std::make_unique<Relay>(crossing(whole.steps, first), whole, *own, false),
            std::make_unique<Relay>(crossing(whole.steps, end), whole, *own, true), nullptr});
  own->steps.reserve(end - first + 2);
  own->steps.emplace_back().node = stage.load.get();
  for (const Step& step : std::span(whole.steps).subspan(first, end - first)) {
    own->steps.push_back(step.moved(whole.start, own->start));
    if (step.action == Step::Action::emit) own->loop_delays.push_back(&own->steps.back());
  }
  own->steps.emplace_back().node = stage.store.get();
  share_controls(whole, *own);
  stage.plan.reset(new Plan(std::move(own), whole_.position_));
  stage.plan->automation_delay_ = whole_.automation_delay_;
}

Stages::~Stages() {
  if (stages_.empty()) return;
  Program& whole = *whole_.program_;
  whole.controls = std::move(stages_.back().plan->program_->controls);
  whole.awake.clear();
  for (const Stage& stage : stages_) {
    std::ranges::copy(stage.plan->program_->awake, std::back_inserter(whole.awake));
    whole_.bad_output_ += stage.plan->bad_output_;
    whole_.position_ = whole_.controls_position_ = stage.plan->position_;
  }
}

std::size_t Stages::size() const { return std::max<std::size_t>(stages_.size(), 1); }

const Plan& Stages::plan(std::size_t stage) const {
  return stages_.empty() ? whole_ : *stages_[stage].plan;
}

void Stages::process(std::size_t stage, const float* const* in, float* const* out,
                     std::size_t frames, Parcel& parcel) {
  if (stages_.empty()) return whole_.process(in, out, frames);
  stages_[stage].load->begin(parcel.signals[stage % 2], frames);
  stages_[stage].store->begin(parcel.signals[1 - stage % 2], frames);
  stages_[stage].plan->process(in, out, frames);
}

}  // namespace tapegraph
