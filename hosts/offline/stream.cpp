#include "hosts/offline/stream.hpp"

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
  std::size_t first_wanted = 0;  // of the output
  std::size_t wanted = 0;
  Stages::Parcel parcel;
};

class StreamRun {
 public:
  StreamRun(Plan& plan, const Stream& stream) : plan_(plan), stream_(stream) {}

  void on_one_thread() {
    Stretch stretch(plan_);
    while (read(stretch)) {
      process(stretch, stream_.probe);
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

  std::map<std::string, double> beginnings;

 private:
  [[nodiscard]] bool is_read() const { return end_ && at_ >= *end_ + stream_.overrun; }

  /// Returns false once there is no more to run.
  bool read(Stretch& stretch) {
    if (is_read()) return false;
    Cancellation::check();
    const std::uint64_t latency = plan_.latency();
    const std::size_t main =
        stream_.read_sides ? plan_.outline().input_channels : plan_.input_channels();
    const std::size_t got = end_ ? 0 : stream_.read(stretch.in.from(0).first(main), Stream::chunk);
    std::size_t frames = Stream::chunk;
    if (got < frames) {
      if (!end_) end_ = at_ + got + stream_.tail + latency;
      frames = std::min<std::uint64_t>(frames, *end_ + stream_.overrun - at_);
      clear(stretch.in.from(got), frames - got);
    }
    if (stream_.read_sides) stream_.read_sides(stretch.in.from(0).subspan(main), frames);
    const std::uint64_t first = std::clamp(latency, at_, at_ + frames);
    stretch.start = at_;
    stretch.frames = frames;
    stretch.first_wanted = first - at_;
    stretch.wanted = std::clamp(end_.value_or(at_ + frames), first, at_ + frames) - first;
    at_ += frames;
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
    stream_.write(as_input(stretch.out.from(stretch.first_wanted)), stretch.wanted);
  }

  Plan& plan_;
  const Stream& stream_;
  std::mutex mutex_;  // for `beginnings`
  std::uint64_t at_ = 0;
  std::optional<std::uint64_t> end_;  // of the wanted output, once the input's length is known
};

}  // namespace

std::map<std::string, double> run_stream(Plan& plan, const Stream& stream) {
  constexpr std::size_t most_threads = 8;  // the dearest node sets a limit long before
  StreamRun run(plan, stream);
  const bool may_split =
      stream.probe == nullptr && !stream.is_over && stream.block >= Stream::chunk;
  stream.threads > 1 && may_split ? run.on_threads(std::min(stream.threads, most_threads))
                                  : run.on_one_thread();
  return run.beginnings;
}

}  // namespace tapegraph
