#include "hosts/offline/stream.hpp"

#include <cmath>
#include <mutex>

#include "engine/stages.hpp"
#include "hosts/offline/pipeline.hpp"

namespace tapegraph {
namespace {

struct Stretch {
  explicit Stretch(const Plan& plan)
      : in(plan.input_channels(), Stream::chunk), out(plan.output_channels(), Stream::chunk) {}

  Planar in;
  Planar out;
  std::uint64_t start = 0;  // in the plan's frames
  std::size_t frames = 0;
  std::optional<std::uint64_t> length;  // of the pass, if that was known by its end
  Stages::Parcel parcel;
};

class StreamRun {
 public:
  StreamRun(Plan& plan, std::size_t pass, const Stream& stream)
      : plan_(plan.pass(pass)), pass_(pass), stream_(stream) {}

  /// Returns the length of the pass. That of a replay shows only as it runs, so nothing can be read
  /// ahead of it, and it stays on one thread.
  std::uint64_t run() {
    constexpr std::size_t most_threads = 8;  // the slowest node limits the gain before this
    if (stream_.watch) stream_.watch({.pass = pass_});
    const bool may_split = pass_ == 0 && stream_.probe == nullptr && !stream_.is_over &&
                           stream_.block >= Stream::chunk;
    stream_.threads > 1 && may_split ? on_threads(std::min(stream_.threads, most_threads))
                                     : on_one_thread();
    return length_.value_or(at_);
  }

  Beginnings beginnings;

 private:
  void on_one_thread() {
    Stretch stretch(plan_);
    while (read(stretch)) {
      process(stretch, stream_.probe);
      if (pass_ > 0) stretch.length = length_ = plan_.replayed_length();
      write(stretch);
      if (stream_.is_over && stream_.is_over()) return;
    }
  }

  /// The first stretch shows where the time goes, and so where to cut the plan.
  void on_threads(std::size_t threads) {
    std::vector<Stretch> stretches(1, Stretch(plan_));
    if (!read(stretches[0])) return;
    Stages::Timer timer(plan_);
    process(stretches[0], &timer);
    write(stretches[0]);
    if (is_read()) return;

    Stages stages(plan_, timer, threads);
    stretches.resize(4 * threads, Stretch(plan_));
    std::vector<PipelineStage> row{[&](std::size_t slot) { return read(stretches[slot]); }};
    for (std::size_t s = 0; s < stages.size(); ++s) {
      row.emplace_back([&, s](std::size_t slot) {
        Stretch& stretch = stretches[slot];
        stages.process(s, stretch.in.from(0).data(), stretch.out.from(0).data(), stretch.frames,
                       stretch.parcel);
        log(stages.plan(s), stretch);
        return true;
      });
    }
    row.emplace_back([&](std::size_t slot) {
      write(stretches[slot]);
      return true;
    });
    run_pipeline(row, stretches.size(), threads);
  }

  /// The plan's frame at which the wanted output of a pass of that length ends.
  [[nodiscard]] std::uint64_t end_of(std::uint64_t length) const {
    return length + stream_.tail + plan_.latency();
  }
  [[nodiscard]] bool is_read() const {
    return length_ && at_ >= end_of(*length_) + stream_.overrun;
  }

  /// Returns false once there is no more to run.
  bool read(Stretch& stretch) {
    if (is_read()) return false;
    Cancellation::check();
    const bool has_sides = pass_ == 0 && stream_.read_sides;
    const std::size_t main = has_sides ? plan_.outline().input_channels : plan_.input_channels();
    std::size_t got = 0;
    if (pass_ == 0 && !length_) {
      got = stream_.read(stretch.in.from(0).first(main), Stream::chunk);
      if (got < Stream::chunk) length_ = at_ + got;
    }
    stretch.start = at_;
    stretch.length = length_;
    stretch.frames =
        length_ ? std::min<std::uint64_t>(Stream::chunk, end_of(*length_) + stream_.overrun - at_)
                : Stream::chunk;
    if (pass_ == 0) clear(stretch.in.from(got), stretch.frames - got);
    if (has_sides) stream_.read_sides(stretch.in.from(0).subspan(main), stretch.frames);
    at_ += stretch.frames;
    return true;
  }

  void process(Stretch& stretch, Probe* probe) {
    for (std::size_t done = 0; done < stretch.frames; done += stream_.block)
      plan_.process(stretch.in.from(done).data(), stretch.out.from(done).data(),
                    std::min(stream_.block, stretch.frames - done), probe);
    log(plan_, stretch);
  }

  void log(const Plan& plan, const Stretch& stretch) {
    const std::lock_guard lock(mutex_);
    for (const Incident& incident : plan.incidents())
      beginnings.try_emplace(incident.where, static_cast<double>(stretch.start) / plan.rate());
  }

  void write(Stretch& stretch) const {
    const std::uint64_t latency = plan_.latency();
    const std::uint64_t past = stretch.start + stretch.frames;
    const std::uint64_t first = std::clamp(latency, stretch.start, past);
    const std::uint64_t end =
        stretch.length ? std::clamp(end_of(*stretch.length), first, past) : past;
    if (stream_.watch)
      stream_.watch({pass_, first - std::min(first, latency), stretch.length, stream_.tail});
    stream_.write(as_input(stretch.out.from(first - stretch.start)), end - first);
  }

  Plan& plan_;
  std::size_t pass_;
  const Stream& stream_;
  std::mutex mutex_;  // for `beginnings`
  std::uint64_t at_ = 0;
  std::optional<std::uint64_t> length_;
};

}  // namespace

void for_each_cut(Plan& plan, const std::function<void(Cut&)>& visit) {
  for (std::size_t pass = 0; pass < plan.passes(); ++pass) {
    for (const auto& cut : plan.pass(pass).cuts()) visit(*cut);
  }
}

Beginnings run_earlier_passes(Plan& plan, const Stream& stream) {
  const auto frames_of = [&](double seconds) {
    return static_cast<std::uint64_t>(std::llround(seconds * plan.rate()));
  };
  Beginnings beginnings;
  for (std::size_t pass = 0; pass + 1 < plan.passes(); ++pass) {
    Stream own = stream;
    own.write = [](Input, std::size_t) {};
    own.is_over = {};
    own.tail = 0;
    for (const auto& cut : plan.pass(pass).cuts()) {
      cut->recording = stream.spool(cut->channels);
      own.tail = std::max(own.tail, frames_of(cut->tail.value_or(0)));
    }
    plan.pass(pass).reset();
    StreamRun run(plan, pass, own);
    const std::uint64_t length = run.run();
    beginnings.merge(run.beginnings);
    for (const auto& cut : plan.pass(pass).cuts()) {
      cut->recording->check();
      cut->recording->end_at((length + (cut->tail ? frames_of(*cut->tail) : own.tail)) *
                             cut->factor);
    }
  }
  if (plan.passes() > 1) plan.reset();
  return beginnings;
}

Beginnings run_stream(Plan& plan, const Stream& stream) {
  const auto forget = [](Plan* used) {
    for_each_cut(*used, [](Cut& cut) { cut.recording.reset(); });
  };
  const std::unique_ptr<Plan, decltype(forget)> recordings(&plan, forget);
  Beginnings beginnings = run_earlier_passes(plan, stream);
  StreamRun last(plan, plan.passes() - 1, stream);
  last.run();
  beginnings.merge(last.beginnings);
  for_each_cut(plan, [](Cut& cut) { cut.recording->check(); });
  return beginnings;
}

}  // namespace tapegraph
